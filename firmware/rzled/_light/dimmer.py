"""From a Light's level, in steps that look even, to its output's brightness and its own pixels."""

from .._kernels.effects import blend
from .._pixels.layers import over_spans
from .._viper import const, micropython, object, ptr8

if False:
    from typing import Any

_EYE_GAMMA = 2.2
_BRIGHT = const(128)  # at the lowest level, the output sends this value as one step
_SHARE_BITS = const(13)
_WHOLE = const(1 << _SHARE_BITS)
_PATIENCE = const(8)  # a light that has missed more frames is no longer being played


class Dimmer:
    """One light's level on one output. Brightnesses count 65536ths, and gains 256ths.

    The output's brightness has the finest steps, so it follows the brightest of its lights. The
    others make up the difference with a gain on their own pixels.
    """

    def __init__(self, output: "Any") -> None:
        self.output, self.curve = output, None
        self._share = self._on_share = self._full = 0
        self._wanted = 0  # the brightness that this light asks of the output
        self.brightness = -1  # and the one that the output has in this frame
        self._missed_frames = 1
        self._is_stale = True
        self._gain = 256
        self._least_peak = 0  # a picture whose brightest value is lower would not show

    def set_level(self, level: float, on_share: float) -> None:
        """`on_share` fades from 0 to 1 as the light comes on, and back as it goes off.

        A light that is on never goes below the brightness that still shows something. While it
        comes on or goes off, that floor is scaled by `on_share`, so that the fade reaches black.
        """
        self._share = int(level**_EYE_GAMMA * _WHOLE) if level > 0 else 0
        self._on_share, self._is_stale = int(on_share * _WHOLE), True

    def update(self) -> bool:
        """Call once a frame, before copy(). Returns whether the LEDs will look different."""
        output = self.output
        is_stale = self._is_stale or output.full_level != self._full
        if is_stale or output.gamma_curve is not self.curve:
            self._ask(output.full_level, output.gamma_curve)
            is_stale = True
        brightness = self._settle_output()
        if not is_stale and brightness == self.brightness:
            return False
        self.brightness = brightness
        self._work_out_gain(1 / output.gamma)
        return True

    def copy(self, spans: "Any", peak: int) -> bool:
        """From each span's source to its target, dimmed. Returns whether that changed a value.

        A picture that is too dark to show at this brightness is raised until its `peak` does.
        """
        gain = self._gain
        if peak and peak * gain < self._least_peak << 8:
            gain = (self._least_peak << 8) // peak
        return over_spans(_copy if gain == 256 else _scale, spans, gain) > 0

    def _ask(self, full: int, curve: "Any") -> None:
        self._is_stale, self._full, self.curve = False, full, curve
        lowest = min(0x1000000 // curve[_BRIGHT], full)
        self._wanted = lowest * self._on_share + (full - lowest) * self._share >> _SHARE_BITS

    def _settle_output(self) -> int:
        """The output's brightness for this frame.

        Only the first light that draws in a frame may change it: the later ones would spoil the
        pixels that are already drawn. So a later one's new level reaches the output a frame late.
        """
        output = self.output
        if self not in output.dimmers:
            output.dimmers += (self,)  # a new tuple, as the other core may be going through it
        if not self._missed_frames or len(output.dimmers) == 1:  # it has drawn in the last frame
            self._begin_frame(output.dimmers)
        self._missed_frames = 0
        return output.dimmed_level()

    def _begin_frame(self, dimmers: "Any") -> None:
        brightest = self
        for other in dimmers:
            if other is not self and other._is_played() and other._wanted > brightest._wanted:
                brightest = other
        self.output.dim(brightest._wanted, 256 - (brightest._share >> _SHARE_BITS - 8))

    def _is_played(self) -> bool:
        """Call once for each frame that another light begins."""
        self._missed_frames += 1
        if self._missed_frames > _PATIENCE:
            self.output.dimmers = tuple(set(self.output.dimmers).difference((self,)))
        return self._missed_frames <= _PATIENCE

    def _work_out_gain(self, power: float) -> None:
        self._gain, self._least_peak = 256, 0
        if self._wanted < self.brightness:
            self._gain = round(256 * (self._wanted / self.brightness) ** power)
        if self._on_share == _WHOLE and self.brightness:
            # The value that is sent as 15/16 of a step, which rounds to one
            least = 255 * (0xF000 / 255 / self.brightness) ** power
            self._least_peak = min(int(least) + 1, _BRIGHT)


def peak_of(spans: "Any", known: int) -> int:
    """The brightest value in the spans' sources, or `known`. It stops looking at _BRIGHT."""
    return known if known >= _BRIGHT else over_spans(_peak, spans, known)


def _copy(target: memoryview, source: memoryview, size: int, _: int) -> bool:
    differs = target != source
    if differs:
        blend(target, source, size, 256)
    return differs


@micropython.viper
def _scale(target: ptr8, source: ptr8, size: int, gain: int) -> int:
    differences = 0
    while size:
        size -= 1
        value = source[size] * gain + 128 >> 8
        if value > 255:
            value = 255
        differences |= target[size] ^ value
        target[size] = value
    return differences


@micropython.viper
def _peak(target: object, source: ptr8, size: int, peak: int) -> int:
    while size and peak < _BRIGHT:
        size -= 1
        if source[size] > peak:
            peak = source[size]
    return peak
