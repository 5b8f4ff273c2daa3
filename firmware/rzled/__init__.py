"""Single-wire addressable LEDs on the RP2040 and RP2350, within their datasheets."""

import sys as _sys

from ._loading import load_row as _load_row
from ._turns import exclusively as _exclusively

if False:
    from typing import Any

    from . import chips as chips
    from . import effects as effects
    from . import stream as stream
    from ._drawing.colours import hsv as hsv
    from ._drawing.matrix import Matrix as Matrix
    from ._outputs.demo import demo as demo
    from ._outputs.lanes import Lanes as Lanes
    from ._outputs.playing import play as play
    from ._outputs.playing import play_async as play_async
    from ._outputs.strip import Strip as Strip
    from .chips import Chip as Chip

# Lists, since dir() and tab completion find only interned strings, which a tuple's are not.
__all__ = [
    "Chip",
    "Lanes",
    "Matrix",
    "Strip",
    "chips",
    "demo",
    "effects",
    "hsv",
    "play",
    "play_async",
]
_NAMES = __all__ + ["neopixel", "stream"]  # these two only if they are asked for by name


def __getattr__(name: str) -> "Any":
    # Names load on first use, so that a program pays RAM only for what it touches.
    if name not in _NAMES:
        raise AttributeError(name)
    module = _load_row(name)
    value = module if module.__name__ == "rzled." + name else getattr(module, name)
    _exclusively(globals().update, {name: value})
    return value


def __dir__() -> "list[str]":
    return __all__


# A dict is briefly empty while it grows, which the other core could see. So this one grows now.
# Before MicroPython 1.27, help() prints rubbish for a module that has had a name deleted.
if _sys.implementation.version >= (1, 27):
    for _name in _NAMES:
        globals()[_name] = None
    for _name in _NAMES:
        del globals()[_name]

if _sys.implementation.version < (1, 26):
    # There, `from rzled import *` ignores __all__ and takes only what has been loaded.
    for _name in "Strip", "Chip", "Lanes", "Matrix", "demo", "hsv":
        __getattr__(_name)
