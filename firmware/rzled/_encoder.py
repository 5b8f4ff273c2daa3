"""Pixels to the word stream that a strip's PIO program reads: order, brightness and gamma.

A channel goes out as (curve[value] * scale + rounding) >> 24, where the gamma curve is 8.8
fixed point and the scale, of brightness and white balance, is 0.16.

Kernels take at most four arguments, so the rest travel in a `job` array of words:
first pixel, end pixel, channels, offset into the target; for each of four wire channels its
place in a pixel; for each its scale; the dither threshold of pixel 0.
"""

from array import array

from ._program import strip_program
from ._viper import const, micropython, ptr8, ptr16, ptr32

try:
    from ._kernels_thumb import encode, repeat
except (ImportError, SyntaxError):
    from ._kernels import encode, repeat  # noqa: F401

if False:
    from typing import Any

    from ._solver import Timing

_START = const(0)
_STOP = const(1)
_CHANNELS = const(2)
_SCALES = const(8)
_HEADER_BYTES = const(4)


class Encoder:
    """Owns the wire buffer. A row is what goes out in one pixel's time: here, one pixel."""

    slot_bits = 1

    def __init__(self, pixels: "Any", order: "list[int]") -> None:
        self.pixels = pixels
        self.channels = len(order)
        self.count = self.rows = len(pixels) // self.channels
        self.job = array("I", [0, 0, len(order), _HEADER_BYTES] + (order + [0] * 9)[:9])
        self.curve = array("H", range(0, 0x10000, 0x100))
        self.scales = [0x10000] * len(order)
        self.dither: Any = None
        self.limiter: Any = None
        self.stale = True  # whether the scales have changed since prepare()
        self.allocate()

    def allocate(self) -> None:
        size = len(self.pixels)
        self.tables: Any = bytearray(self.channels << 8)
        self.wire = bytearray(_HEADER_BYTES + (size + 4 & ~3) + 4)
        self.wire[:_HEADER_BYTES] = (size * 8 - 1).to_bytes(4, "big")

    def program(self, timing: "Timing", invert: bool) -> "list[int]":
        """The program for `timing`, whose reset this also writes into the stream."""
        self.wire[-4:] = (timing._reset_cycles - 1).to_bytes(4, "big")
        return strip_program(timing, invert)

    def set_gamma(self, gamma: float) -> None:
        curve = self.curve
        for value in range(1, 255):
            curve[value] = int(0xFF00 * (value / 255) ** gamma + 0.5)
        self.stale = True

    def set_scales(self, brightness: float, white: "Any") -> None:
        scale = int(brightness * 0x10000)
        for channel in range(self.channels):
            self.scales[channel] = scale * white[self.job[4 + channel]] // 255
        self.stale = True

    def prepare(self) -> None:
        """Settle what holds for the whole of the next frame."""
        if self.dither:
            self.dither.advance()
        if self.limiter:
            self.limiter.limit()
        elif self.stale:
            for channel in range(self.channels):
                self.job[_SCALES + channel] = self.scales[channel]
        else:
            return
        if not self.dither:
            self.build_tables()
        self.stale = False

    def build_tables(self) -> None:
        _build_tables(self.tables, self.curve, self.job)

    def encode(self, start: int, stop: int) -> None:
        job = self.job
        job[_START] = start
        job[_STOP] = stop
        if self.dither:
            self.dither.apply(self.wire, self.pixels, self.curve, job)
        else:
            encode(self.wire, self.pixels, self.tables, job)

    def sent_total(self) -> int:
        """The sum of all channel values in the wire buffer."""
        return sum(memoryview(self.wire)[_HEADER_BYTES:-4])


@micropython.viper
def _build_tables(tables: ptr8, curve: ptr16, job: ptr32):
    for channel in range(job[_CHANNELS]):
        scale = job[_SCALES + channel]
        table = channel << 8
        value = 0
        while value < 256:
            tables[table + value] = (curve[value] * scale + 0x800000) >> 24 & 255
            value += 1
