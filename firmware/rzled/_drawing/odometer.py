"""Time as a count of whole steps, by a Beat, so that a Light can lend its clock."""

from .._viper import const
from .beat import Beat

_STEP_BITS = const(6)  # of the phase: a beat is 1024 steps
_WRAP = const(0x3FFFF)  # after 256 beats


class Odometer:
    def __init__(self, steps_per_s: float, speed: float) -> None:
        self._beat, self._steps = Beat(steps_per_s * 60 / 1024, speed), 0

    def read(self) -> int:
        """The steps since it was last read."""
        steps = self._beat.phase() >> _STEP_BITS
        passed, self._steps = steps - self._steps & _WRAP, steps
        return passed
