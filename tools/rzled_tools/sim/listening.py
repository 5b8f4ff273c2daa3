"""Lets programs on this computer reach the simulated board, and holds it to real time.

Its serial port is a pty, and each port that the script binds is bound on 127.0.0.1. No other
address is bound, called or sent to, and no multicast group is joined.
"""

import os
import select
import time
from collections.abc import Callable
from typing import Self

from .modules._stdin import repl_port_of
from .modules._usb_device import second_port_of
from .runtime import Runtime
from .tcp_relay import TcpRelay
from .udp_relay import UdpRelay

_LOOK_NS = 1_000_000
_LONGEST_CATCH_UP_NS = 100_000_000
_SERIAL_BYTES = 4096  # with so many unread, the sender is held off


class Listener:
    """A context, inside the board's own. `announce` is told of each port as it opens."""

    def __init__(self, runtime: Runtime, announce: Callable[[str], object]) -> None:
        self._runtime, self._announce = runtime, announce
        self.serial_path: str | None = None
        self._pty: tuple[int, ...] = ()  # our end and the sender's
        self._udp = UdpRelay(runtime, announce, _LOOK_NS)
        self._tcp = TcpRelay(runtime, announce)
        self._behind_ns = 0  # the host's clock, less the board's

    def __enter__(self) -> Self:
        if hasattr(os, "openpty"):
            import tty

            # Holding the sender's end too keeps the pty alive from one sender to the next.
            self._pty = os.openpty()
            tty.setraw(self._pty[1])
            self.serial_path = os.ttyname(self._pty[1])
            self._announce(f"Serial port: {self.serial_path}")
        else:
            self._announce("This system has no ptys, so the board gets no serial port")
        self._behind_ns = time.monotonic_ns() - self._now_ns
        self._runtime.call_host = self._tcp.call
        self._runtime.cpu.outside.add(self._now_ns, self._look)
        return self

    def __exit__(self, *_: object) -> None:
        self._runtime.cpu.outside.cancel(self._look)
        self._runtime.call_host = None
        self._tcp.close()
        self._udp.close()
        for end in self._pty:
            os.close(end)

    @property
    def _now_ns(self) -> int:
        return self._runtime.soc.clock.now_ns

    def _look(self) -> None:
        self._runtime.cpu.outside.add(self._now_ns + _LOOK_NS, self._look)
        self._keep_real_time()
        self._udp.look()
        self._tcp.look()
        if self._pty:
            self._take_serial()

    def _keep_real_time(self) -> None:
        ahead_ns = self._now_ns + self._behind_ns - time.monotonic_ns()
        if ahead_ns > 0:
            time.sleep(ahead_ns / 1e9)
        elif ahead_ns < -_LONGEST_CATCH_UP_NS:  # racing to catch up would look like silence
            self._behind_ns -= ahead_ns + _LONGEST_CATCH_UP_NS

    def _take_serial(self) -> None:
        repl, second = repl_port_of(self._runtime), second_port_of(self._runtime)
        backlog = second.unsent if second else len(repl.unread)
        if backlog < _SERIAL_BYTES and select.select(self._pty[:1], [], [], 0)[0]:
            (second or repl).deliver(os.read(self._pty[0], _SERIAL_BYTES))
