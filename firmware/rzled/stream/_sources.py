"""Where frames come from. These hold settings only; each loads the code that it needs.

`open()` returns a port: its `receive()` hands a parser what has come, and is true if more may
follow at once.
"""

from .._checks import brief, check_int
from .._loading import load

if False:
    from typing import Any, Protocol

    from machine import UART

    from ._canvas import Canvas
    from ._stats import Stats

    class Port(Protocol):
        def receive(self) -> bool: ...
        def close(self) -> None: ...


class Source:
    def __init__(self, port_type: "Any", parser_type: "Any", *settings: object) -> None:
        self._port_type, self._parser_type, self._settings = port_type, parser_type, settings

    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        return self._port_type(self._parser_type(canvas, stats), *self._settings)


class Usb(Source):
    """Adalight, AWA or TPM2 on the REPL's USB port, or on a second, faster one."""

    def __init__(self, second_port: bool = False) -> None:
        if second_port not in (False, True):
            raise TypeError("second_port must be True or False, not " + brief(second_port))
        self._second_port = second_port
        parser = load(_import_serial)
        super().__init__(load(_import_second_port if second_port else _import_repl_port), parser)

    def __repr__(self) -> str:
        return "Usb(second_port=True)" if self._second_port else "Usb()"


class Uart(Source):
    """Adalight, AWA or TPM2 on a machine.UART that you have set up."""

    def __init__(self, uart: "UART") -> None:
        if not (hasattr(uart, "any") and hasattr(uart, "readinto")):
            raise TypeError("uart must be a machine.UART, not " + brief(uart))
        super().__init__(load(_import_uart_port), load(_import_serial), uart)

    def __repr__(self) -> str:
        return "Uart(%r)" % self._settings


class _Udp(Source):
    def __init__(self, port: int, port_type: "Any", parser_type: "Any", *settings: object) -> None:
        super().__init__(port_type, parser_type, *settings)
        self._port = check_int("port", port, 1, 65535)

    def __repr__(self) -> str:
        return "%s on UDP port %d" % (type(self).__name__, self._port)

    def open(self, canvas: "Canvas", stats: "Stats") -> "Port":
        # Here the settings are the parser's; a serial source's are its port's.
        return self._port_type(self._parser_type(canvas, stats, *self._settings), stats, self._port)


class Ddp(_Udp):
    """DDP. The first pixel is `offset` bytes into the sender's."""

    def __init__(self, offset: int = 0, *, port: int = 4048) -> None:
        check_int("offset", offset, 0, 0x3FFFFFFF)
        super().__init__(port, load(_import_udp_port), load(_import_ddp), offset)


class E131(_Udp):
    """E1.31 from `universe` on, with so many `channels` of each. `sync` is a universe to join."""

    def __init__(
        self, universe: int = 1, channels: int = 510, *, port: int = 5568, sync: "int | None" = None
    ) -> None:
        check_int("universe", universe, 1, 63999)
        check_int("channels", channels, 1, 512)
        if sync is not None:
            check_int("sync", sync, 1, 63999)
        super().__init__(port, load(_import_udp_port), load(_import_e131), universe, channels, sync)


class ArtNet(_Udp):
    """Art-Net from `universe` on, with so many `channels` of each."""

    def __init__(self, universe: int = 0, channels: int = 510, *, port: int = 6454) -> None:
        check_int("universe", universe, 0, 32767)
        check_int("channels", channels, 1, 512)
        super().__init__(port, load(_import_udp_port), load(_import_artnet), universe, channels)


def _import_serial() -> "Any":
    from ._serial import SerialParser

    return SerialParser


def _import_repl_port() -> "Any":
    from ._repl_port import ReplPort

    return ReplPort


def _import_second_port() -> "Any":
    from ._cdc import SerialFunction
    from ._second_port import SecondPort

    return SecondPort


def _import_uart_port() -> "Any":
    from ._uart_port import UartPort

    return UartPort


def _import_udp_port() -> "Any":
    try:
        import usocket
    except ImportError:
        raise OSError("this MicroPython has no network: UDP needs a board such as the Pico W")
    from ._assembler import Assembler
    from ._udp_port import UdpPort

    return UdpPort


def _import_ddp() -> "Any":
    from ._ddp import DdpParser

    return DdpParser


def _import_e131() -> "Any":
    from ._padding import PaddingWatch
    from ._universes import Universes
    from ._e131 import E131Parser

    return E131Parser


def _import_artnet() -> "Any":
    from ._padding import PaddingWatch
    from ._universes import Universes
    from ._artnet import ArtNetParser

    return ArtNetParser
