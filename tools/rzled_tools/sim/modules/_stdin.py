"""What comes in on the REPL's port: `sys.stdin`, `micropython.kbd_intr` and `os.dupterm`."""

from typing import Any

from ..cpu import Cpu
from ..runtime import Runtime, call, current
from ._support import buffer_of, to_int
from .select import POLLIN

_CTRL_C = 3
_BYTE_NS = 7_000  # MicroPython moves them one at a time


class ReplPort:
    def __init__(self, cpu: Cpu) -> None:
        self._cpu = cpu
        self.unread = bytearray()
        self.interrupt_byte = _CTRL_C
        self.terminal: Any = None  # dupterm's stream

    def deliver(self, data: bytes) -> None:
        if self.interrupt_byte in range(256) and self.interrupt_byte in data:
            self.unread[:] = data.rpartition(bytes([self.interrupt_byte]))[2]
            self._cpu.press_ctrl_c()
        else:
            self.unread += data

    def read(self, size: int) -> bytes:
        """Waits for all `size` bytes, however long it takes."""
        data = bytearray()
        while len(data) < size:
            self._cpu.sleep_until(None, self._has_input, "reading stdin")
            part = self.unread[: size - len(data)]
            del self.unread[: len(part)]
            data += part
            self._cpu.spend(len(part) * _BYTE_NS)
        return bytes(data)

    def take_from_terminal(self) -> bool:
        byte = bytearray(1)
        if self.terminal is None or not self.terminal.readinto(byte):
            return False
        self.deliver(bytes(byte))
        return True

    def _has_input(self) -> bool:
        return bool(self.unread) or self.take_from_terminal()


def repl_port_of(runtime: Runtime) -> ReplPort:
    if "repl port" not in runtime.state:
        runtime.state["repl port"] = ReplPort(runtime.cpu)
    port: ReplPort = runtime.state["repl port"]
    return port


class _Bytes:
    def read(self, size: int, /) -> Any:
        return self._cooked(repl_port_of(call()).read(to_int(size)))

    def readinto(self, buffer: Any, size: int | None = None, /) -> int:
        view = buffer_of(buffer, writable=True).cast("B")
        size = len(view) if size is None else min(size, len(view))
        data = self.read(size)
        view[:size] = data.encode("latin-1") if isinstance(data, str) else data
        return size

    def readline(self) -> Any:
        line = self.read(1)
        while line[-1:] != self._cooked(b"\n"):
            line += self.read(1)
        return line

    def poll_events(self) -> int:
        return POLLIN if repl_port_of(current()).unread else 0

    def _cooked(self, data: bytes) -> Any:
        return data


class _Text(_Bytes):
    buffer = _Bytes()

    def _cooked(self, data: bytes) -> str:
        return data.replace(b"\r", b"\n").decode("latin-1")


stdin = _Text()


def kbd_intr(byte: int, /) -> None:
    repl_port_of(current()).interrupt_byte = to_int(byte)


def dupterm(stream: Any, index: int = 0, /) -> Any:
    """The stream's input joins stdin. It is not given what the script prints."""
    if index:
        raise ValueError("invalid dupterm index")
    port = repl_port_of(current())
    before, port.terminal = port.terminal, stream
    return before


def dupterm_notify(stream: Any, /) -> None:
    port = repl_port_of(current())
    while port.take_from_terminal():
        pass
