"""Animations, and the parts that they are made of. Each loads on first use.

An effect is a generator function. Each next() draws one frame on its first argument.
"""

from .. import _names

if False:
    from .._drawing.blurring import blur
    from .._drawing.layers import Layer, offscreen
    from .._drawing.shape import Shape, rings
    from ._breathe import breathe
    from ._chase import chase
    from ._comet import comet
    from ._fire import fire
    from ._ocean import ocean
    from ._parts import RAMP, SINE, TURN, Axis, Beat, Field, Palette, curve
    from ._picture import picture
    from ._plasma import plasma
    from ._rainbow import rainbow
    from ._scroll import scroll
    from ._sequence import sequence
    from ._solid import solid
    from ._twinkle import twinkle
    from ._waves import waves
    from ._wipe import wipe

_HOMES = {
    "Layer": "_drawing.layers",
    "Shape": "_drawing.shape",
    "blur": "_drawing.blurring",
    "offscreen": "_drawing.layers",
    "rings": "_drawing.shape",
    "breathe": "effects._breathe",
    "chase": "effects._chase",
    "comet": "effects._comet",
    "fire": "effects._fire",
    "ocean": "effects._ocean",
    "picture": "effects._picture",
    "plasma": "effects._plasma",
    "rainbow": "effects._rainbow",
    "scroll": "effects._scroll",
    "sequence": "effects._sequence",
    "solid": "effects._solid",
    "twinkle": "effects._twinkle",
    "waves": "effects._waves",
    "wipe": "effects._wipe",
}
for _name in ["RAMP", "SINE", "TURN", "Axis", "Beat", "Field", "Palette", "curve"]:
    _HOMES[_name] = "effects._parts"


def _import_first(name: str) -> None:
    try:
        from .._drawing import repeat_thumb
    except (ImportError, SyntaxError):
        from .._drawing import repeat
    from .._drawing import pixels, beat, targets

    if name == "scroll":
        from .._drawing import odometer, utf8, fonts, lettering
    elif name == "picture":
        from .._drawing import odometer, ppm, pasting
    elif name == "solid":
        from .._drawing import white
    else:
        try:
            from .._drawing import mix_kernels_thumb
        except (ImportError, SyntaxError):
            from .._drawing import mix_kernels
    if name in ("Layer", "offscreen", "sequence"):
        from .._drawing import layers
    elif name not in ("picture", "scroll", "solid"):
        try:
            from .._drawing import field_kernels_thumb
        except (ImportError, SyntaxError):
            from .._drawing import field_kernels
        from .._drawing import palettes, axis, field
        from ._parts import Field

        # Axes need this for a matrix. Whichever comes second loads it, they or rzled.Matrix.
        if name in ("Shape", "rings") or _names.is_loaded("_drawing.matrix"):
            from .._drawing import plane
    if name == "blur":
        try:
            from .._drawing import blur_kernels_thumb
        except (ImportError, SyntaxError):
            from .._drawing import blur_kernels


__getattr__ = _names.on_first_use(globals(), _HOMES, _import_first)
if _names.STAR_NEEDS_NAMES:
    # Each effect has a stand-in that loads it when called. Loading all would take 12 kB and 0.2 s.
    for _name, _home in _HOMES.items():
        if _home == "effects._" + _name:
            globals()[_name] = lambda *args, _name=_name, **kw: __getattr__(_name)(*args, **kw)
_names.prepare_for_star(__name__, _HOMES)
