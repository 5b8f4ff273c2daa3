"""Asks the running driver what is wired to each pin. No other file here knows its insides."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rzled import Chip, Lanes, Matrix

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
            order = getattr(port.output, "order", port.chip.order)
            pins = port.pins if len(port.pins) > 1 else None
            return Wiring(port.chip, order, port.invert, port.options.get("skew_ns", 0), pins)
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
    offsets = np.array(pixels._places)[np.array(matrix._map)].reshape(matrix.height, matrix.width)
    addresses = ram.address_of(pixels.buf) + offsets
    grid = Grid(np.full_like(addresses, -1), np.zeros_like(addresses))
    for port in _ports():
        if output := port.output:
            strips = output if isinstance(output, Lanes) else [output]
            for pin, strip in zip(port.pins, strips, strict=True):
                places = (addresses - ram.address_of(strip.buf)) // len(output.order)
                here = (places >= 0) & (places < len(strip))
                grid.pins[here], grid.places[here] = pin, places[here]
    return grid


def _ports() -> list[Any]:
    """Those that send; the self-test has one that only listens."""
    ports = getattr(sys.modules.get("rzled._port"), "ports", ())
    return [port for port in ports if hasattr(port, "chip")]
