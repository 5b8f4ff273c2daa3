"""Where frames come from. These hold settings only; each loads the code that it needs.

`open()` returns a port: its `receive()` hands a parser what has come, and is true if more may
follow at once.
"""

from .._checks import check_int
from .._loading import load

if False:
    from typing import Protocol

    from machine import UART

    from ._canvas import Canvas
    from ._stats import Stats

    class Port(Protocol):
        def receive(self) -> bool: ...
        def close(self) -> None: ...


class Source:
    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        raise NotImplementedError


class Usb(Source):
    """Adalight, AWA or TPM2 on the REPL's USB port, or on a second, faster one."""

    def __init__(self, second_port: bool = False) -> None:
        if second_port not in (False, True):
            raise TypeError("second_port must be True or False, not %r" % (second_port,))
        self._second_port = second_port
        if second_port:
            load("stream._serial", "stream._cdc", "stream._second_port")
        else:
            load("stream._serial", "stream._repl_port")

    def __repr__(self) -> str:
        return "Usb(second_port=True)" if self._second_port else "Usb()"

    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        from ._serial import SerialParser

        if self._second_port:
            from ._second_port import SecondPort

            return SecondPort(SerialParser(canvas, stats))
        from ._repl_port import ReplPort

        return ReplPort(SerialParser(canvas, stats))


class Uart(Source):
    """Adalight, AWA or TPM2 on a machine.UART that you have set up."""

    def __init__(self, uart: "UART") -> None:
        if not (hasattr(uart, "any") and hasattr(uart, "readinto")):
            raise TypeError("uart must be a machine.UART, not %r" % (uart,))
        self._uart = uart
        load("stream._serial", "stream._uart_port")

    def __repr__(self) -> str:
        return "Uart(%r)" % self._uart

    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        from ._serial import SerialParser
        from ._uart_port import UartPort

        return UartPort(SerialParser(canvas, stats), self._uart)


class _Udp(Source):
    def __init__(self, port: int) -> None:
        self._port = check_int("port", port, 1, 65535)
        load("stream._assembler", "stream._udp_port")

    def __repr__(self) -> str:
        return "%s on UDP port %d" % (type(self).__name__, self._port)

    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        from ._udp_port import UdpPort

        return UdpPort(self._parser(canvas, stats), stats, self._port)

    def _parser(self, canvas: "Canvas", stats: "Stats") -> object:
        raise NotImplementedError


class Ddp(_Udp):
    """DDP. The first pixel is `offset` bytes into the sender's."""

    def __init__(self, offset: int = 0, *, port: int = 4048) -> None:
        super().__init__(port)
        self._offset = check_int("offset", offset, 0, 0x3FFFFFFF)
        load("stream._ddp")

    def _parser(self, canvas: "Canvas", stats: "Stats") -> object:
        from ._ddp import DdpParser

        return DdpParser(canvas, stats, self._offset)


class E131(_Udp):
    """E1.31 from `universe` on, with so many `channels` of each. `sync` is a universe to join."""

    def __init__(
        self, universe: int = 1, channels: int = 510, *, port: int = 5568, sync: "int | None" = None
    ) -> None:
        super().__init__(port)
        self._universe = check_int("universe", universe, 1, 63999)
        self._channels = check_int("channels", channels, 1, 512)
        self._sync = None if sync is None else check_int("sync", sync, 1, 63999)
        load("stream._universes", "stream._e131")

    def _parser(self, canvas: "Canvas", stats: "Stats") -> object:
        from ._e131 import E131Parser

        return E131Parser(canvas, stats, self._universe, self._channels, self._sync)


class ArtNet(_Udp):
    """Art-Net from `universe` on, with so many `channels` of each."""

    def __init__(self, universe: int = 0, channels: int = 510, *, port: int = 6454) -> None:
        super().__init__(port)
        self._universe = check_int("universe", universe, 0, 32767)
        self._channels = check_int("channels", channels, 1, 512)
        load("stream._universes", "stream._artnet")

    def _parser(self, canvas: "Canvas", stats: "Stats") -> object:
        from ._artnet import ArtNetParser

        return ArtNetParser(canvas, stats, self._universe, self._channels)
