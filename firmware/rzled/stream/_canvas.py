"""The outputs' pixels, joined end to start. Parsers hand it whole frames, and nothing else."""

from .._viper import const, micropython
from ._buffers import clear, convert, copy

if False:
    from collections.abc import Sequence

    from ._stats import Stats

NATIVE = const(0)  # as a width: each pixel has as many bytes as its output's


class Canvas:
    def __init__(self, parts: "Sequence[tuple[memoryview, int]]", stats: "Stats") -> None:
        """Each part is an output's buffer, and its bytes a pixel."""
        self._parts = [(buffer, width, len(buffer) // width) for buffer, width in parts]
        self._stats = stats
        self._bytes = sum(len(buffer) for buffer, _ in parts)
        self.pixels = sum(pixels for _, _, pixels in self._parts)
        self.unshown: str | None = None  # a frame's protocol, until the receiver has shown it
        self.blankings = 0

    def size(self, width: int) -> int:
        """The bytes of a frame that fits."""
        return self.pixels * width if width else self._bytes

    @micropython.native
    def take(self, frame: bytearray, size: int, width: int, protocol: str) -> None:
        """Pixels that `size` bytes do not reach go dark."""
        start = 0
        for buffer, own_width, pixels in self._parts:
            step = width or own_width
            if start + pixels * step > size:
                pixels = (size - start) // step
                size = start + pixels * step
                clear(buffer, pixels * own_width, len(buffer))
            if step == own_width:
                copy(buffer, 0, frame, start, pixels * step)
            else:
                convert(buffer, own_width, frame, start, pixels)
                if step == 4:
                    self._stats.note("white")
            start += pixels * step
        if self.unshown:
            self._stats.note("skipped")
        self.unshown = protocol

    def blank(self) -> None:
        for buffer, _, _ in self._parts:
            clear(buffer, 0, len(buffer))
        self.blankings += 1
