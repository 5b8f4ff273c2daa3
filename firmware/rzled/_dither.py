"""Temporal dither: a channel rounds up in as many frames of 16 as its fraction asks for."""

from ._viper import const

try:
    from ._level_kernels_thumb import dither
except (ImportError, SyntaxError):
    from ._level_kernels import dither

if False:
    from typing import Any

_THRESHOLD = const(12)
_PIXEL_STEP = const(13)
_FRAME_STEP = const(7 << 20)  # 7/16 visits all 16 thresholds, and keeps the flicker fast
_GOLDEN_RATIO = const(0x9E3779)  # keeps the thresholds of neighbours far apart


class Dither:
    def __init__(self, job: "Any") -> None:
        self.job = job
        self.job[_PIXEL_STEP] = _GOLDEN_RATIO
        self.encode = dither

    def advance(self) -> None:
        self.job[_THRESHOLD] = (self.job[_THRESHOLD] + _FRAME_STEP) & 0xFFFFFF
