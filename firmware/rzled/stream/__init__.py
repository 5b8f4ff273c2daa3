"""Lets a PC drive the LEDs: Adalight, AWA and TPM2 by serial; DDP, E1.31 and Art-Net by UDP."""

from .._loading import load as _load

_load(
    "_checks",
    "stream._kernels_thumb",
    "stream._buffers",
    "stream._stats",
    "stream._canvas",
    "stream._sources",
    "stream._receiver",
)

from ._receiver import Receiver  # noqa: E402
from ._sources import E131, ArtNet, Ddp, Uart, Usb  # noqa: E402

__all__ = ("E131", "ArtNet", "Ddp", "Receiver", "Uart", "Usb")
