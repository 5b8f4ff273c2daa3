"""Single-wire addressable LEDs on the RP2040 and RP2350, within their datasheets."""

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
    "Chip": "chips",
    "Lanes": "_lanes",
    "Matrix": "_matrix",
    "Strip": "_strip",
    "chips": "chips",
    "demo": "_demo",
    "hsv": "_effects",
    "neopixel": "neopixel",
}


def __getattr__(name: str) -> "Any":
    # Names load on first use, so that a program pays RAM only for what it touches.
    if name not in _HOMES:
        raise AttributeError("module 'rzled' has no attribute '%s'" % name)
    module = __import__("rzled." + _HOMES[name], None, None, ("__name__",))
    value = globals()[name] = module if name == _HOMES[name] else getattr(module, name)
    return value
