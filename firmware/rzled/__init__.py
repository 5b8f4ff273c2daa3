"""Single-wire addressable LEDs on the RP2040 and RP2350, within their datasheets."""

import sys as _sys

from ._loading import public as _public

if False:
    from typing import Any

    from . import chips as chips
    from . import stream as stream
    from ._drawing.colours import hsv as hsv
    from ._drawing.matrix import Matrix as Matrix
    from ._outputs.demo import demo as demo
    from ._outputs.lanes import Lanes as Lanes
    from ._outputs.strip import Strip as Strip
    from .chips import Chip as Chip

__all__ = ("Chip", "Lanes", "Matrix", "Strip", "chips", "demo", "hsv")


def __getattr__(name: str) -> "Any":
    # Names load on first use, so that a program pays RAM only for what it touches.
    value = globals()[name] = _public(name)
    return value


def __dir__() -> "tuple[str, ...]":
    return __all__


# A dict is briefly empty while it grows, which the other core could see. So this one grows now.
for _name in "abcdefghijklmnop":
    globals()[_name] = None
for _name in "abcdefghijklmnop":
    del globals()[_name]

if _sys.implementation.version < (1, 26):
    # There, `from rzled import *` ignores __all__ and takes only what has been loaded.
    for _name in "Strip", "Chip", "Lanes", "Matrix", "demo", "hsv":
        globals()[_name] = _public(_name)
del _name, _sys
