"""Arranges the latched pixels as pictures: a row a strip or lane, and each layout as it is."""

import sys
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..wire.pulses import Floats
from .layout import NO_PIN, Layout
from .output import Output, Pixels

UNLIT = 38  # the grey of a dark LED, so that it can still be seen
# An LED's light is in proportion to its value, and a screen's is not.
_TO_SCREEN = np.round(255 * (np.arange(256) / 255) ** (1 / 2.2)).astype(np.uint8)


class Panel(NamedTuple):
    key: tuple[int, ...]  # the same from frame to frame
    title: str
    rows: list[Pixels]  # R, G, B for the screen; black only where there is no LED
    is_grid: bool
    spots: Floats | None = None  # where the LEDs of a free shape's one row lie


def pins_text(pins: list[int]) -> str:
    if len(pins) > 1 and pins == list(range(pins[0], pins[-1] + 1)):
        return f"GP{pins[0]}-{pins[-1]}"
    return ", ".join(f"GP{pin}" for pin in pins)


def arrange(
    shown: Mapping[int, tuple[Output, Pixels]], layouts: Mapping[tuple[int, int], Layout]
) -> list[Panel]:
    """`layouts` go by their first pixel."""
    lit = {pin: _for_screen(pixels) for pin, (_, pixels) in sorted(shown.items())}
    covered = {pin: np.zeros(len(pixels), np.bool_) for pin, pixels in lit.items()}
    panels = []
    for key, grid in layouts.items():
        picture = np.full((*grid.pins.shape, 3), UNLIT, np.uint8)
        picture[grid.pins == NO_PIN] = 0
        pins = [pin for pin in np.unique(grid.pins).tolist() if pin in lit]
        for pin in pins:
            cells = (grid.pins == pin) & (grid.places < len(lit[pin]))
            picture[cells] = lit[pin][grid.places[cells]]
            covered[pin][grid.places[cells]] = True
        if pins:
            height, width = grid.pins.shape
            size = f"{width}x{height}" if grid.spots is None else width
            title = f"{pins_text(pins)}  {size} {shown[pins[0]][0].name}"
            panels.append(Panel(key, title, list(picture), True, grid.spots))

    groups: dict[object, list[int]] = {}
    for pin in lit:
        if not covered[pin].all():
            groups.setdefault(shown[pin][0].wiring.pins or pin, []).append(pin)
    for pins in groups.values():
        rows = [lit[pin][~covered[pin]] for pin in pins]
        size = f"{sum(map(len, rows))} {shown[pins[0]][0].name}"
        panels.append(Panel((pins[0], sys.maxsize), f"{pins_text(pins)}  {size}", rows, False))
    return sorted(panels, key=lambda panel: panel.key)


def _for_screen(pixels: Pixels) -> Pixels:
    light = pixels[:, :3] + pixels[:, 3:].sum(axis=1, dtype=np.int64, keepdims=True)
    colours = _TO_SCREEN[np.minimum(light, 255)]
    grey = UNLIT - np.minimum(colours.max(axis=1, keepdims=True), UNLIT)  # gone once it is lit
    return np.asarray(colours + grey, np.uint8)
