"""What hangs on a pin: the LEDs, and the level shifter before them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from rzled import Chip

from ..printable import printable
from .pulses import Flags

MOST_PIXELS = 1 << 15


@dataclass(frozen=True)
class Wiring:
    chip: Chip
    order: str
    invert: bool = False
    skew_ns: int = 0
    pins: range | None = None  # of the Lanes that this is one of
    most_pixels: int = MOST_PIXELS  # a longer frame is taken for a lack of resets

    @cached_property
    def leds(self) -> Chip:
        """The chip in the order that it is wired in, with a name that is safe to print."""
        return self.chip.replace(order=self.order, name=printable(self.chip.name))

    def at_leds(
        self, times_ns: NDArray[np.int64 | np.float64], levels: NDArray[np.uint8 | np.bool_]
    ) -> tuple[NDArray[np.float64], Flags]:
        """The pin's edges as they leave the level shifter."""
        high = levels != self.invert
        return np.asarray(times_ns + np.where(high, 0, self.skew_ns), np.float64), high
