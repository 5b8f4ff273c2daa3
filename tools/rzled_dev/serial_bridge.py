"""Puts the emulated board behind a loopback socket, for real mpremote to connect to."""

import select
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from .pico import Pico

_IDLE_WAIT_S = 0.02  # spares the host's CPU while the board sleeps


class SerialBridge:
    """Give `url` to mpremote or `rzled deploy` as the port.

    Make the board with `raw_repl=False`; the bridge becomes its only serial input. It runs inside
    `run()`, on the caller's thread, so between calls it can be inspected or stepped directly.
    """

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self._server = socket.create_server(("127.0.0.1", 0))
        self._client: socket.socket | None = None
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self.bytes_to_board = 0
        self._unsent = bytearray()
        self._open_read: tuple[int, int] | None = None  # USB endpoint, size in bytes
        self._usb: Any = pico.mcu.usb_ctrl
        self._answer_read: Any = self._usb.on_endpoint_read
        self._usb.on_endpoint_read = self._hold_read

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
        limit_s: float = 240,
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

    def _hold_read(self, endpoint: int, size: int) -> None:
        """rp2040py answers idle reads with an empty packet every 10 us, which keeps the CPU in its
        USB handler for half the time. A real host stays silent until it has data."""
        if endpoint == 0:
            self._answer_read(endpoint, size)
        else:
            self._open_read = endpoint, size
            self._send_packet()

    def _send_packet(self) -> None:
        if self._open_read and self._unsent:
            (endpoint, size), self._open_read = self._open_read, None
            self._usb.endpoint_read_done(endpoint, bytes(self._unsent[:size]))
            del self._unsent[:size]

    def _exchange(self) -> None:
        pico = self._pico
        wait_s = _IDLE_WAIT_S if pico.mcu.core.waiting and not self._unsent else 0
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
            self._unsent += received
            self.bytes_to_board += len(received)
            self._send_packet()
            if not received:
                self._hang_up()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None


def _readable(endpoint: socket.socket, wait_s: float) -> bool:
    return bool(select.select([endpoint], [], [], wait_s)[0])
