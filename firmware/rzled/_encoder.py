"""Pixels to the word stream that a strip's PIO program reads: order, brightness and gamma.

A channel goes out as (curve[value] * scale + rounding) >> 24, where the gamma curve is 8.8
fixed point and the scale, of brightness and white balance, is 0.16.

Kernels take at most four arguments, so the rest travel in a `job` array of words:
first pixel, end pixel, channels, offset into the target; for each of four wire channels its
place in a pixel; for each its scale; the dither threshold of pixel 0, and its step a pixel.
"""

from array import array

from . import _load
from ._viper import const

try:
    from ._kernels_thumb import encode, repeat, tabulate
except (ImportError, SyntaxError):
    from ._kernels import encode, repeat, tabulate  # noqa: F401

if False:
    from typing import Any

_START = const(0)
_STOP = const(1)
_ORDER = const(4)
_SCALES = const(8)
_THRESHOLD = const(12)
_FRAME_STEP = const(7 << 20)  # 7/16 visits all 16 thresholds, and keeps the flicker fast
_HEADER_BYTES = const(4)


class Encoder:
    """Owns the wire buffer. A row is what goes out in one pixel's time: here, one pixel."""

    slot_bits = 1

    def __init__(self, pixels: "Any", order: "list[int]", dither: bool = False) -> None:
        self.pixels = pixels
        self.channels = len(order)
        self.n = self.rows = len(pixels) // len(order)
        self.job = array("I", [0, 0, len(order), _HEADER_BYTES] + (order + [0] * 10)[:10])
        self.curve = array("H", range(0, 0x10000, 0x100))
        self.scales = array("I", order)
        self.dither = _load("rzled._dither").kernel_for(self.job) if dither else None
        self.limiter: Any = None
        self.allocate()

    def allocate(self) -> None:
        size = len(self.pixels)
        self.tables: Any = bytearray(self.channels << 8)
        self.wire = bytearray(_HEADER_BYTES + (size + 4 & ~3) + 4)
        self.wire[:_HEADER_BYTES] = (size * 8 - 1).to_bytes(4, "big")

    def scale(self, brightness: float, white: "Any") -> None:
        level = int(brightness * 0x10000)
        job = self.job
        for at in range(self.channels):
            self.scales[at] = level * white[job[_ORDER + at]] // 255
            if not self.limiter:  # which scales each frame itself
                job[_SCALES + at] = self.scales[at]
        self.tabulate()

    def tabulate(self) -> None:
        tabulate(self.tables, self.curve, self.job)

    def prepare(self, target: "Any") -> int:
        """Settle what holds for the whole of the next frame; return the rows that this encodes.

        `target` is the wire buffer, or None while DMA still reads that.
        """
        if self.dither:
            job = self.job
            job[_THRESHOLD] = (job[_THRESHOLD] + _FRAME_STEP) & 0xFFFFFF
        if self.limiter:
            self.limiter.limit(target)
            if self.dither and target:
                return self.rows
        return 0

    def encode(self, start: int, stop: int) -> None:
        job = self.job
        job[_START] = start
        job[_STOP] = stop
        if self.dither:
            self.dither(self.wire, self.pixels, self.curve, job)
        else:
            encode(self.wire, self.pixels, self.tables, job)

    def sum(self) -> int:
        """Of all channel values in the wire buffer."""
        return sum(memoryview(self.wire)[_HEADER_BYTES:-4])
