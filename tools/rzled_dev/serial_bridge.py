"""Puts the emulated board behind a loopback socket, for real mpremote to connect to."""

import select
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from .pico import Pico

_IDLE_WAIT_S = 0.02  # spares the host's CPU while the board sleeps


class SerialBridge:
    """Give `url` to mpremote or `rzled deploy` as the port.

    Make the board with `raw_repl=False`. It runs inside `run()`, on the caller's thread, so
    between calls it can be inspected or stepped directly.
    """

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self._server = socket.create_server(("127.0.0.1", 0))
        self._client: socket.socket | None = None
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self.sent = bytearray()  # all that clients have sent to the board

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._hang_up()
        self._server.close()

    def run(
        self,
        command: Sequence[str | Path],
        cwd: Path | None = None,
        kill_when: Callable[[], bool] = lambda: False,
        limit_s: float = 600,
    ) -> subprocess.CompletedProcess[str]:
        """Serve the board, not cycle-exactly, until `command` ends. Its stdout includes stderr."""
        deadline_s = time.monotonic() + limit_s
        with tempfile.TemporaryFile("w+") as output:
            process = subprocess.Popen(
                command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
            try:
                while process.poll() is None and not kill_when():
                    if time.monotonic() > deadline_s:
                        raise TimeoutError(f"{command} still runs after {limit_s} s")
                    self._exchange()
                    self._pico.step(exact=False)
            finally:
                process.kill()
                process.wait()
            self._exchange()  # the command's last words
            self._hang_up()
            output.seek(0)
            return subprocess.CompletedProcess(command, process.returncode, output.read())

    def _exchange(self) -> None:
        pico = self._pico
        wait_s = _IDLE_WAIT_S if pico.mcu.core.waiting and not pico.to_board else 0
        if self._client is None and _readable(self._server, wait_s):
            self._client = self._server.accept()[0]
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self._client is None:
            pico.from_board.clear()  # as on a port that nobody has open
            return
        with suppress(ConnectionError):
            self._client.sendall(pico.from_board)
        pico.from_board.clear()
        if _readable(self._client, wait_s):
            received = b""
            with suppress(ConnectionError):
                received = self._client.recv(1 << 16)
            pico.to_board += received
            self.sent += received
            if not received:
                self._hang_up()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None


def _readable(endpoint: socket.socket, wait_s: float) -> bool:
    return bool(select.select([endpoint], [], [], wait_s)[0])
