"""Notes the strips, lanes and NeoPixels that a script makes, by their public interface alone."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from rzled import Chip, Lanes, Strip

from ..sim.modules._pin import gpio_number
from ..sim.modules.neopixel import NeoPixel as StockNeoPixel

_DROP_IN = "rzled.neopixel"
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
def watching(kind: type, on_made: Callable[..., None]) -> Iterator[None]:
    """Calls `on_made` with each new object of this class, and then its arguments."""
    construct = kind.__init__  # type: ignore[misc]

    def construct_and_note(made: object, *args: Any, **options: Any) -> None:
        construct(made, *args, **options)
        on_made(made, *args, **options)

    kind.__init__ = construct_and_note  # type: ignore[misc]
    try:
        yield
    finally:
        kind.__init__ = construct  # type: ignore[misc]


@contextmanager
def watching_drivers(on_driver: Callable[[int, Driver], None]) -> Iterator[None]:
    def note(leds: object, *args: Any, **options: Any) -> None:
        pin = args[0] if args else options.get("pin", options.get("first_pin"))
        with suppress(ValueError):  # no GPIO, as write() will say
            on_driver(gpio_number(pin), Driver(leds))

    with ExitStack() as stack:

        def watch(kind: type) -> None:
            stack.enter_context(watching(kind, note))

        for kind in Strip, Lanes, StockNeoPixel:
            watch(kind)
        finder = _AfterImport(_DROP_IN, lambda module: watch(module.NeoPixel))
        sys.meta_path.insert(0, finder)
        stack.callback(sys.meta_path.remove, finder)
        yield


class _AfterImport:
    """For a module that loads only on an open board, and afresh after each reset."""

    def __init__(self, name: str, on_module: Callable[[ModuleType], None]) -> None:
        self._name, self._on_module = name, on_module

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == self._name else None
        if spec and spec.loader:
            load = spec.loader.exec_module

            def load_and_note(module: ModuleType) -> None:
                load(module)
                self._on_module(module)

            spec.loader.exec_module = load_and_note  # type: ignore[method-assign]
        return spec
