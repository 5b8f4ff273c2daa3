"""Single-wire addressable LEDs on the RP2040 and RP2350, within their datasheets."""

# Here and in _import_first, each module stands after those that it imports.
from . import _checks, _turns, _viper, _loading, _names, _chips, chips

if False:
    from . import effects, stream, web
    from ._drawing.colours import hsv
    from ._drawing.matrix import Matrix
    from ._drawing.white import kelvin
    from ._light.light import Light
    from ._outputs.demo import demo
    from ._outputs.lanes import Lanes
    from ._outputs.playing import play, play_async
    from ._outputs.strip import Strip
    from .chips import Chip

_HOMES = {
    "Chip": "chips",
    "Lanes": "_outputs.lanes",
    "Light": "_light.light",
    "Matrix": "_drawing.matrix",
    "Strip": "_outputs.strip",
    "chips": "chips",
    "demo": "_outputs.demo",
    "effects": "effects",
    "hsv": "_drawing.colours",
    "kelvin": "_drawing.white",
    "neopixel": "neopixel",
    "play": "_outputs.playing",
    "play_async": "_outputs.playing",
    "stream": "stream",
    "web": "web",
}


def _import_first(name: str) -> None:
    if name in ("Lanes", "Matrix", "Strip", "demo"):
        try:
            from ._encoding import kernels_thumb
            from ._drawing import repeat_thumb
        except (ImportError, SyntaxError):
            from ._encoding import kernels
            from ._drawing import repeat
        from ._drawing import pixels
        from ._encoding import encoder
        from ._outputs import output
    if name == "Matrix":
        from ._drawing import wirings

        if _names.is_loaded("_drawing.axis"):
            from ._drawing import plane
    if name == "Lanes":
        from ._drawing import lane_pixels
    if name == "demo":
        from ._outputs import strip


__getattr__ = _names.on_first_use(globals(), _HOMES, _import_first, "neopixel", "stream", "web")
_names.prepare_for_star(__name__, ("Strip", "Chip", "Lanes", "Matrix", "demo", "hsv"))
