"""Animations, and the parts that they are made of. Each loads on first use.

An effect is a generator function. Each next() draws one frame on its first argument.
"""

import sys as _sys

from .._loading import load as _load

if False:
    from typing import Any

    from .._drawing.axis import Axis
    from .._drawing.beat import TURN, Beat
    from .._drawing.blurring import blur
    from .._drawing.field import Field
    from .._drawing.layers import Layer, offscreen
    from .._drawing.palettes import RAMP, SINE, Palette, curve
    from .._drawing.shape import Shape, rings
    from ._breathe import breathe
    from ._chase import chase
    from ._comet import comet
    from ._fire import fire
    from ._ocean import ocean
    from ._plasma import plasma
    from ._rainbow import rainbow
    from ._sequence import sequence
    from ._twinkle import twinkle
    from ._waves import waves
    from ._wipe import wipe

# A list, whose strings MicroPython interns: dir() and tab completion find only such names.
__all__ = [
    "RAMP",
    "SINE",
    "TURN",
    "Axis",
    "Beat",
    "Field",
    "Layer",
    "Palette",
    "Shape",
    "blur",
    "breathe",
    "chase",
    "comet",
    "curve",
    "fire",
    "ocean",
    "offscreen",
    "plasma",
    "rainbow",
    "rings",
    "sequence",
    "twinkle",
    "waves",
    "wipe",
]

# Modules of _drawing, and after a colon the names that each provides. Each stands after those
# that it imports, so that no import nests. Any other name is an effect, in a module of its own.
_CORE = """repeat_thumb pixels beat:TURN:Beat palettes:RAMP:SINE:Palette:curve targets plane
    axis:Axis field_kernels_thumb mix_kernels_thumb field:Field """
_EXTRAS = "lane_pixels layers:Layer:offscreen", "blurring:blur", "shape:Shape:rings"


def __getattr__(name: str) -> "Any":
    if name not in __all__:
        raise AttributeError(name)
    wanted = ":Layer" if name == "sequence" else ":" + name
    rows = _CORE + "".join([extra for extra in _EXTRAS if wanted in extra])
    _load("_viper", "_checks")
    for row in rows.split():
        part, *keys = row.split(":")
        module = _load("_drawing." + part)
        for key in keys:
            globals()[key] = getattr(module, key)
    if ":" + name not in rows:
        globals()[name] = getattr(_load("effects._" + name), name)
    return globals()[name]


def __dir__() -> "list[str]":
    return __all__


# A dict is briefly empty while it grows, which the other core could see. So this one grows now.
# Before MicroPython 1.27, help() prints rubbish for a module that has had a name deleted.
if _sys.implementation.version >= (1, 27):
    for _name in __all__:
        globals()[_name] = globals()[_name + "_"] = None
    for _name in __all__:
        del globals()[_name], globals()[_name + "_"]

if _sys.implementation.version < (1, 26):
    # There, `import *` ignores __all__ and takes only what the module holds. So the parts load
    # now, and each effect has a stand-in that loads it.
    for _name in "Layer", "blur", "Shape":
        __getattr__(_name)
    for _name in __all__:
        if _name not in globals():
            globals()[_name] = lambda *args, _name=_name, **kw: __getattr__(_name)(*args, **kw)
