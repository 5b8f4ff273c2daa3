"""Several runs of pixels in one buffer, to draw on alike."""

from .._checks import check_index
from .pixels import Pixels

if False:
    from collections.abc import Iterator

    from .pixels import Colour


class LanePixels:
    """`lanes[k]` draws like a strip. Drawing on `lanes` itself draws on each lane alike."""

    def __init__(
        self, buf: memoryview, channels: int, lengths: "list[int]", output: object
    ) -> None:
        self._all = Pixels(buf, channels, False, output)
        self._lanes = []
        start = 0
        for n in lengths:
            self._lanes.append(Pixels(buf[start : start + n * channels], channels, False, output))
            start += n * channels

    @property
    def buf(self) -> memoryview:
        """The pixels of all lanes, one lane after the other."""
        return self._all.buf

    @buf.setter
    def buf(self, value: object) -> None:
        self._all.buf = value

    def __len__(self) -> int:
        return len(self._lanes)

    def __iter__(self) -> "Iterator[Pixels]":
        return iter(self._lanes)

    def __getitem__(self, lane: int) -> Pixels:
        try:
            return self._lanes[lane]
        except (TypeError, IndexError, OverflowError):
            pass
        return self._lanes[check_index("lane", lane, len(self._lanes))]

    def segment(self, start: int = 0, stop: "int | None" = None, reverse: bool = False) -> Pixels:
        """Counts through the lanes as if they were joined end to start."""
        return self._all.segment(start, stop, reverse)

    def fill(self, colour: "Colour") -> None:
        self._all.fill(colour)

    def fade(self, amount: int = 32) -> None:
        self._all.fade(amount)

    def gradient(self, first: "Colour", last: "Colour") -> None:
        for lane in self._lanes:
            lane.gradient(first, last)

    def rainbow(
        self, hue_deg: float = 0, span_deg: float = 360, saturation: int = 255, value: int = 255
    ) -> None:
        for lane in self._lanes:
            lane.rainbow(hue_deg, span_deg, saturation, value)

    def rotate(self, steps: int = 1) -> None:
        for lane in self._lanes:
            lane.rotate(steps)
