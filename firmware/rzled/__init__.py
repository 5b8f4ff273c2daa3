"""Single-wire addressable LEDs on the RP2040 and RP2350, within their datasheets."""

import sys

if False:
    from typing import Any

    from . import chips as chips
    from ._demo import demo as demo
    from ._effects import hsv as hsv
    from ._lanes import Lanes as Lanes
    from ._matrix import Matrix as Matrix
    from ._strip import Strip as Strip
    from .chips import Chip as Chip


_HOMES = {
    "Chip": "rzled.chips",
    "Lanes": "rzled._lanes",
    "Matrix": "rzled._matrix",
    "Strip": "rzled._strip",
    "demo": "rzled._demo",
    "hsv": "rzled._effects",
}


def __getattr__(name: str) -> "Any":
    # Names load on first use, so that a program pays RAM only for what it touches.
    if name in ("chips", "neopixel"):
        return _load("rzled." + name)
    if name in _HOMES:
        return getattr(_load(_HOMES[name]), name)
    raise AttributeError(name)


def _load(name: str) -> "Any":
    """Unlike an import statement, this allocates nothing after the first time."""
    if name not in sys.modules:
        __import__(name)
    return sys.modules[name]


def _forget(*names: str) -> None:
    """Let the garbage collector have these modules of ours; they load again when needed."""
    for name in names:
        sys.modules.pop("rzled." + name, None)
        globals().pop(name, None)
