"""The pixels to fill, joined end to start. Parsers hand it whole frames, and nothing else."""

from .._viper import const
from ._buffers import clear, convert, copy

if False:
    from collections.abc import Sequence
    from typing import Any

    from ._stats import Stats

NATIVE = const(0)  # as a width: each pixel has as many bytes as its output's


class Canvas:
    def __init__(self, parts: "Sequence[Any]", stats: "Stats") -> None:
        """Each part is an output's buffer and its bytes a pixel, or else a Mapping."""
        self._parts = [
            (part[0], part[1], len(part[0]) // part[1], None)
            if isinstance(part, tuple)
            else (None, part.channels, part.count, part)
            for part in parts
        ]
        self._stats = stats
        self._bytes = sum(width * pixels for _, width, pixels, _ in self._parts)
        self.pixels = sum(pixels for _, _, pixels, _ in self._parts)
        self.unshown: str | None = None  # a frame's protocol, until the receiver has shown it
        self.blankings = 0

    def size(self, width: int) -> int:
        """The bytes of a frame that fits."""
        return self.pixels * width if width else self._bytes

    def take(self, frame: bytearray, size: int, width: int, protocol: str) -> None:
        """Pixels that `size` bytes do not reach go dark."""
        start = 0
        for buffer, own_width, pixels, mapping in self._parts:
            step = width or own_width
            if start + pixels * step > size:
                pixels = (size - start) // step
                size = start + pixels * step
                _blank(buffer, mapping, pixels * own_width)
            if mapping:
                mapping.put(frame, start, step, 0, pixels)
            elif step == own_width:
                copy(buffer, 0, frame, start, pixels * step)
            else:
                convert(buffer, own_width, frame, start, pixels)
            if step > own_width:
                self._stats.note("white")
            start += pixels * step
        if self.unshown:
            self._stats.note("skipped")
        self.unshown = protocol

    def blank(self) -> None:
        for buffer, _, _, mapping in self._parts:
            _blank(buffer, mapping, 0)
        self.blankings += 1


def _blank(buffer: "Any", mapping: "Any", start: int) -> None:
    if mapping:
        mapping.fill(0)
    else:
        clear(buffer, start, len(buffer))
