"""A Light's page and enough of WLED's JSON API, served from a board with Wi-Fi."""

import sys

from .. import _loading

if False:
    from ._server import Server

_HOMES = {"Server": "web._server"}


def _import_first(name: str) -> None:
    try:
        import network
    except ImportError:
        raise OSError("this MicroPython has no network: rzled.web needs a board such as the Pico W")
    if sys.implementation.version < (1, 26):  # which has to load much more, and runs out of RAM
        raise OSError(
            "rzled.web needs MicroPython 1.26 or later, not %d.%d" % sys.implementation.version[:2]
        )
    try:
        with _loading.Packing():
            from microdot.websocket import WebSocket
    except ImportError:
        raise ImportError(
            "rzled.web needs Microdot with its websocket module. Run `rzled deploy main.py` with a"
            " script that imports rzled.web, or copy Microdot's package to /lib/microdot"
        )
    with _loading.Packing():
        from .._kernels import strip
        from .._pixels import pixels, white
        from .._fields import palettes
        from .._outputs import player
        from .._light import light
        from ._wled import Wled
        from ._connection import Connection
        from ._routes import Routes


__getattr__ = _loading.on_first_use(globals(), _HOMES, _import_first)
_loading.prepare_for_star(__name__, _HOMES)
