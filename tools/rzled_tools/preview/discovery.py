"""Asks the running driver what is wired to each pin. No other file here knows its insides."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rzled import Chip, Matrix
from rzled._drawing.pixels import places_of

from ..sim.hardware.ram import Ram


@dataclass(frozen=True)
class Wiring:
    chip: Chip
    order: str
    invert: bool = False
    skew_ns: int = 0
    pins: range | None = None  # of the Lanes that this is one of


class Grid(NamedTuple):
    """For each row and column of a matrix, the pin and the place in its chain."""

    pins: NDArray[np.int64]
    places: NDArray[np.int64]

    @property
    def first_pixel(self) -> tuple[int, int]:
        pin = self.pins.min()
        return int(pin), int(self.places[self.pins == pin].min())


def rzled_wiring(pin: int) -> Wiring | None:
    for port in _ports():
        if pin in port.pins:
            if not hasattr(port.owner, "wiring"):  # the line that serves rzled.neopixel
                return Wiring(port.owner.chip, port.owner.chip.order)
            wiring = port.owner.wiring
            pins = port.pins if len(port.pins) > 1 else None
            return Wiring(wiring.chip, wiring.order, wiring.invert, wiring.skew_ns, pins)
    return None


@contextmanager
def watching_matrices(ram: Ram, on_grid: Callable[[Grid], None]) -> Iterator[None]:
    """The driver keeps no list of its matrices, so they are noted as they are made."""
    construct = Matrix.__init__

    def construct_and_note(matrix: Matrix, *args: Any, **options: Any) -> None:
        construct(matrix, *args, **options)
        on_grid(_grid_of(matrix, ram))

    Matrix.__init__ = construct_and_note  # type: ignore[method-assign, assignment]
    try:
        yield
    finally:
        Matrix.__init__ = construct  # type: ignore[method-assign]


def _grid_of(matrix: Matrix, ram: Ram) -> Grid:
    """A matrix may lie on any part of a strip or of lanes; where shows in its pixels' addresses."""
    pixels = matrix._pixels
    offsets = np.array(places_of(pixels))[np.array(matrix._map)].reshape(
        matrix.height, matrix.width
    )
    addresses = ram.address_of(pixels.buf) + offsets
    grid = Grid(np.full_like(addresses, -1), np.zeros_like(addresses))
    for port in _ports():
        if encoder := getattr(port.owner, "encoder", None):
            places = (addresses - ram.address_of(encoder.pixels)) // encoder.channels
            for pin, n in zip(port.pins, encoder.lengths, strict=False):
                here = (places >= 0) & (places < n)
                grid.pins[here], grid.places[here] = pin, places[here]
                places = places - n
    return grid


def _ports() -> list[Any]:
    return getattr(sys.modules.get("rzled._hardware.port"), "ports", [])
