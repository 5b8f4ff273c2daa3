"""The viper twin of repeat_thumb, for RISC-V and CPython."""

from .._viper import micropython, object, ptr8


@micropython.viper
def repeat(pixels: ptr8, size: int, channels: int) -> object:
    """Copy the first pixel to the rest of `size` bytes."""
    at = channels
    while at < size:
        pixels[at] = pixels[at - channels]
        at += 1
