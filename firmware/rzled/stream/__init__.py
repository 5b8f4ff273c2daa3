"""Lets a PC drive the LEDs: Adalight, AWA and TPM2 by serial; DDP, E1.31 and Art-Net by UDP."""

from .._loading import load as _load

if False:
    from typing import Any

    from ._receiver import Receiver
    from ._sources import E131, ArtNet, Ddp, Uart, Usb

__all__ = ["E131", "ArtNet", "Ddp", "Receiver", "Uart", "Usb"]


def __getattr__(name: str) -> "Any":
    if name not in __all__:
        raise AttributeError(name)
    _load("_checks", "stream._kernels_thumb", "stream._buffers", "stream._stats", "stream._canvas")
    sources, receiver = _load("stream._sources"), _load("stream._receiver")
    for public in __all__:
        globals()[public] = getattr(receiver if public == "Receiver" else sources, public)
    return globals()[name]


try:
    __getattr__("Receiver")  # for help(), and for `import *` before MicroPython 1.26
except RuntimeError:
    pass  # a thread's stack has no room for imports within this one, so they wait for first use
