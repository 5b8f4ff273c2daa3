"""Temporal dither: a channel rounds up in as many frames of 16 as its fraction asks for."""

from ._viper import const

try:
    from ._level_kernels_thumb import dither
except (ImportError, SyntaxError):
    from ._level_kernels import dither

if False:
    from typing import Any

_PIXEL_STEP = const(13)
_GOLDEN_RATIO = const(0x9E3779)  # keeps the thresholds of neighbours far apart


def kernel_for(job: "Any") -> "Any":
    job[_PIXEL_STEP] = _GOLDEN_RATIO
    return dither
