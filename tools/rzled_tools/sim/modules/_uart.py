"""`machine.UART`. The host is at the other end, and what it sends is there at once."""

from typing import Any

from ..runtime import Runtime, call, current, stand_in
from ._buses import check_wiring
from ._support import KEEP, Irq, Readable, bytes_of, irq, to_int
from .select import POLLIN, POLLOUT

_KEPT_BYTES = 1 << 16  # of output that the host has not read


class Line:
    def __init__(self) -> None:
        self.to_board, self.from_board = bytearray(), bytearray()
        self.is_fresh = False  # something has come since the interrupt last looked


def line_of(runtime: Runtime, id: int) -> Line:
    if id not in (0, 1):
        raise ValueError(f"uart must be 0 or 1, not {id!r}")
    line: Line = runtime.state.setdefault(f"uart {id}", Line())
    return line


class UART(Readable):
    INV_TX, INV_RX = CTS, RTS = 1, 2
    IRQ_TXIDLE, IRQ_RXIDLE, IRQ_BREAK = 0x20, 0x40, 0x200

    def __init__(self, id: int = 0, /, *args: Any, **options: Any) -> None:
        self._id, self._timeout_ns = id, 0
        self.init(*args, **options)
        self._line = line_of(current(), id)

    def init(self, baudrate: int = 0, *_: Any, **options: Any) -> None:
        spare = stand_in("UART").mcu.name == "RP2350"  # which has TX and RX on CTS and RTS too
        tx, rx = (options.get("tx"), (0, 2 * spare)), (options.get("rx"), (1, 1 + 2 * spare))
        check_wiring("UART", self._id, lambda pin: pin + 4 >> 3 & 1, TX=tx, RX=rx)
        if "timeout" in options:
            self._timeout_ns = to_int(options["timeout"]) * 1_000_000

    def deinit(self) -> None:
        call()

    flush = sendbreak = deinit

    def txdone(self) -> bool:
        call()
        return True

    def any(self) -> int:
        call()
        return len(self._line.to_board)

    def read(self, size: int = -1, /) -> bytes | None:
        runtime, unread = call(), self._line.to_board
        end_ns = runtime.soc.clock.now_ns + self._timeout_ns
        runtime.cpu.sleep_until(end_ns, lambda: bool(unread), "UART.read()")
        if size and not unread:
            return None
        data = bytes(unread if size < 0 else unread[:size])
        del unread[: len(data)]
        return data

    def write(self, data: Any, /) -> int:
        sent, output = bytes_of(data), self._line.from_board
        call()
        output += sent
        del output[:-_KEPT_BYTES]
        return len(sent)

    def irq(self, handler: Any = KEEP, trigger: int = 0, hard: bool = False) -> Irq:
        def take() -> int:
            fresh, self._line.is_fresh = self._line.is_fresh, False
            return trigger & UART.IRQ_RXIDLE * fresh

        return irq(("uart", self._id), self, take, handler, hard)

    def poll_events(self) -> int:
        return POLLOUT | (POLLIN if self._line.to_board else 0)
