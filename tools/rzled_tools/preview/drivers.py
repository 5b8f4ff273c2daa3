"""Notes the strips, lanes and NeoPixels that a script makes, by their public interface alone."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from rzled import Chip, Lanes, Strip

from ..sim.modules._pin import gpio_number
from ..sim.modules.neopixel import NeoPixel as StockNeoPixel
from .watching import watching

_STOCK_CHIPS = {(400, 850, 800, 450): "COMMON", (800, 1700, 1600, 900): "WS2811_400K"}


class Driver:
    """The object that a script draws on, for one pin or for lanes from that pin on."""

    def __init__(self, leds: Any) -> None:
        self._leds = leds
        self.is_neopixel = not isinstance(leds, Strip | Lanes)
        self.is_stock = isinstance(leds, StockNeoPixel)
        self.pin_count = len(leds) if isinstance(leds, Lanes) else 1

    @property
    def is_drawn_on(self) -> bool:
        return any(self._leds.buf)

    @property
    def pixels(self) -> int:
        """On its longest line."""
        leds = self._leds
        if self.is_neopixel:  # scripts that receive frames often replace the buffer
            return max(len(leds), len(leds.buf) // int(leds.bpp))
        return max(map(len, leds)) if isinstance(leds, Lanes) else len(leds)

    def order_on(self, named: Chip | None) -> str | None:
        """What a NeoPixel's bpp and ORDER come to. A default ORDER yields to a named chip's."""
        if not self.is_neopixel:
            return None
        places = list(self._leds.ORDER[: self._leds.bpp])
        if named and places == [1, 0, 2, 3][: len(places)] and len(places) <= len(named.order):
            return named.order
        if sorted(places) not in ([0, 1, 2], [0, 1, 2, 3]):
            return None
        return "".join("RGBW"[places.index(place)] for place in range(len(places)))

    @property
    def stock_chip(self) -> str | None:
        """The table that stock neopixel's `timing` aims at; None for times of the script's own."""
        return _STOCK_CHIPS.get(tuple(self._leds.timing)) if self.is_stock else None


@contextmanager
def watching_drivers(on_driver: Callable[[int, Driver], None]) -> Iterator[None]:
    def note(leds: object, *args: Any, **options: Any) -> None:
        pin = args[0] if args else options.get("pin", options.get("first_pin"))
        with suppress(ValueError):  # no GPIO, as write() will say
            on_driver(gpio_number(pin), Driver(leds))

    with ExitStack() as stack:
        for kind in Strip, Lanes, StockNeoPixel:
            stack.enter_context(watching(kind.__module__, kind.__name__, note))
        stack.enter_context(watching("rzled.neopixel", "NeoPixel", note))
        yield
