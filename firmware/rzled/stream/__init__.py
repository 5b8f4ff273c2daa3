"""Lets a PC drive the LEDs: Adalight, AWA and TPM2 by serial; DDP, E1.31 and Art-Net by UDP."""

from .. import _names

if False:
    from ._receiver import Receiver
    from ._sources import E131, ArtNet, Ddp, Uart, Usb

_HOMES = dict.fromkeys(["E131", "ArtNet", "Ddp", "Uart", "Usb"], "stream._sources")
_HOMES["Receiver"] = "stream._receiver"


def _import_first(name: str) -> None:
    try:
        from ._kernels_thumb import move
    except (ImportError, SyntaxError):
        from ._kernels import add_to_sums
    from ._buffers import copy
    from ._stats import Stats
    from ._canvas import Canvas
    from ._sources import Source


__getattr__ = _names.on_first_use(globals(), _HOMES, _import_first)
_names.prepare_for_star(__name__, _HOMES)
