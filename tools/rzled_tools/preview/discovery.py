"""Asks the running driver what is wired to each pin. No other file here knows its insides."""

import sys
from dataclasses import dataclass

from rzled.chips import Chip


@dataclass(frozen=True)
class Wiring:
    chip: Chip
    order: str
    invert: bool = False
    skew_ns: int = 0
    pins: range | None = None  # of the Lanes that this is one of


def rzled_wiring(pin: int) -> Wiring | None:
    for port in getattr(sys.modules.get("rzled._port"), "ports", ()):
        if pin in port.pins and hasattr(port, "chip"):
            order = getattr(port.output, "order", port.chip.order)
            pins = port.pins if len(port.pins) > 1 else None
            return Wiring(port.chip, order, port.invert, port.options.get("skew_ns", 0), pins)
    return None


def rzled_grids() -> list:  # type: ignore[type-arg]
    return []
