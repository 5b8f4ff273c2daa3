"""Where LEDs lie: in a grid that may have holes, or at free positions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..wire.pulses import Floats

NO_PIN = -1


class Layout(NamedTuple):
    """The pin and the place in its chain, for each row and column. A hole has NO_PIN.

    A free shape is one row, with an x and y for each LED in `spots`. Neighbours are 1 apart.
    """

    pins: NDArray[np.int64]
    places: NDArray[np.int64]
    spots: Floats | None = None

    @property
    def first_pixel(self) -> tuple[int, int] | None:
        """None for a picture that is off screen."""
        wired = self.pins != NO_PIN
        return min(
            zip(self.pins[wired].tolist(), self.places[wired].tolist(), strict=True), default=None
        )


def plain_grid(pin: int, width: int, height: int, serpentine: bool) -> Layout:
    places = np.arange(width * height).reshape(height, width)
    if serpentine:
        places[1::2] = places[1::2, ::-1]
    return Layout(np.full_like(places, pin), places)
