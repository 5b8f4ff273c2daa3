"""From a Light's level, in steps that look even, to an output's brightness."""

from .._viper import const, micropython, ptr8

if False:
    from typing import Any

_EYE_GAMMA = 2.2
_BRIGHT = const(128)  # values from here up are all to show at the lowest level
_SHARE_BITS = const(13)


class Dimmer:
    """The lowest level is where the picture's brightest value is still sent as one step.

    That can change in any frame, so it is worked out in ints, which allocate nothing.
    Brightnesses count 65536ths.
    """

    def __init__(self, output: "Any") -> None:
        self._output, self._buf, self._size = output, output.buf, len(output.buf)
        self._peak = 0  # the brightest value since the picture began, up to _BRIGHT
        self._share = self._lit = self._full = 0
        self._has_moved = False  # since the last apply()
        self._gamma, self._one_step_by_peak = 0.0, [0]

    def set_level(self, level: float, lit: float) -> None:
        """`lit` is 1 for any level above 0, and fades with it. It brings the lowest level in."""
        self._share = int(level**_EYE_GAMMA * (1 << _SHARE_BITS)) if level > 0 else 0
        self._lit = int(lit * (1 << _SHARE_BITS))
        self._has_moved = True

    def apply(self, is_new_picture: bool) -> bool:
        """Whether it has set the output's brightness."""
        peak = _peak(self._buf, self._size, 0 if is_new_picture else self._peak)
        if self._output.dimmer is not self:  # someone else has set the brightness
            self._read_output()
        elif peak == self._peak and not self._has_moved:
            return False
        elif self._output.gamma != self._gamma:
            self._read_output()
        self._peak, self._has_moved = peak, False
        self._output.dim(self, self._brightness(), 256 - (self._share >> _SHARE_BITS - 8))
        return True

    def _brightness(self) -> int:
        lowest = self._one_step_by_peak[self._peak]
        if lowest > self._full:
            lowest = self._full
        return lowest * self._lit + (self._full - lowest) * self._share >> _SHARE_BITS

    def _read_output(self) -> None:
        self._full, gamma = int(self._output.undimmed * 0x10000), self._output.gamma
        if gamma != self._gamma:
            sent = (255 * (peak / 255) ** gamma for peak in range(_BRIGHT + 1))
            self._one_step_by_peak = [int(0x10000 / max(steps, 1)) for steps in sent]
            self._gamma = gamma


@micropython.viper
def _peak(values: ptr8, size: int, peak: int) -> int:
    while size and peak < _BRIGHT:
        size -= 1
        if values[size] > peak:
            peak = values[size]
    return peak if peak < _BRIGHT else _BRIGHT
