"""Pixels with no pin, and blending them onto others."""

from .._checks import check_int
from .._viper import const, micropython, object
from .pixels import Pixels, output_of
from .targets import lengths_of, run_of, spans_of, step_of

try:
    from .mix_kernels_thumb import add, blend
except (ImportError, SyntaxError):
    from .mix_kernels import add, blend

if False:
    from typing import Any

    from .targets import Target

_MAX_PIXELS = const(0x10000)


def offscreen(like: "Target | int", channels: int = 3) -> "Any":
    """Dark pixels on no pin: in the same layout as `like`, or so many with `channels` each."""
    if isinstance(like, int):
        size = check_int("n", like, 1, _MAX_PIXELS) * check_int("channels", channels, 3, 4)
        return Pixels(memoryview(bytearray(size)), channels)
    run = run_of(like)
    step = step_of(run)
    buf = memoryview(bytearray(len(run.buf)))
    if not isinstance(run, Pixels):
        from .lane_pixels import LanePixels  # which those lanes have loaded

        return LanePixels(buf, step, lengths_of(run), output_of(run[0]))
    pixels = Pixels(buf, abs(step), step < 0, output_of(run))
    return like.over(pixels) if hasattr(like, "over") else pixels


class Layer:
    """`pixels` lie off screen, in the layout of `target`. Draw on them, then lay them over it."""

    def __init__(self, target: "Target") -> None:
        run = run_of(target)
        channels = abs(step_of(run))
        self.pixels = offscreen(target)
        below, above = run.buf, run_of(self.pixels).buf
        self._spans = []
        for _, place, count in spans_of(target):
            start = place if step_of(run) > 0 else place - (count - 1) * channels
            stop = start + count * channels
            self._spans.append((below[start:stop], above[start:stop], stop - start))

    def blend(self, amount: int = 256) -> None:
        """Move the target so many 256ths of the way to the layer."""
        self._mix(blend, check_int("amount", amount, 0, 256))

    def add(self, amount: int = 256) -> None:
        """Add so many 256ths of the layer to the target, or subtract them."""
        self._mix(add, check_int("amount", amount, -4096, 4096))

    @micropython.viper  # or its frame would come from the heap
    def _mix(self, kernel: object, amount: int) -> object:
        for below, above, size in self._spans:
            kernel(below, above, size, amount)
