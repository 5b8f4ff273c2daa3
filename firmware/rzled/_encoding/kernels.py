"""Viper twins of kernels_thumb, for RISC-V and CPython. encoder.py defines the job."""

from .._viper import const, micropython, object, ptr8, ptr16, ptr32

_START = const(0)
_STOP = const(1)
_CHANNELS = const(2)
_OFFSET = const(3)
_ORDER = const(4)
_SCALES = const(8)


@micropython.viper
def encode(wire: ptr8, pixels: ptr8, tables: ptr8, job: ptr32) -> object:
    """Put the job's pixels, at least one, into wire order, each channel through its table."""
    channels = job[_CHANNELS]
    end = job[_STOP] * channels
    for channel in range(channels):
        source = job[_ORDER + channel]
        target = job[_OFFSET] + channel
        table = channel << 8
        at = job[_START] * channels
        while at < end:
            wire[target + at] = tables[table + pixels[source + at]]
            at += channels


@micropython.viper
def tabulate(tables: ptr8, curve: ptr16, job: ptr32) -> object:
    """For each wire channel, the 256 bytes that its values go out as."""
    for channel in range(job[_CHANNELS]):
        scale = job[_SCALES + channel]
        for value in range(256):
            tables[(channel << 8) + value] = (curve[value] * scale + 0x800000) >> 24 & 255
