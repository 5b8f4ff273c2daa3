"""Pixels as a grid."""

from .._checks import brief, check_colour, check_index
from .._loading import load
from .._viper import micropython, object, ptr8, ptr16
from . import wirings
from .pixels import Pixels, places_of

if False:
    from collections.abc import Sequence
    from typing import Any

    from framebuf import FrameBuffer

    from .lane_pixels import LanePixels
    from .pixels import Colour

    Spans = tuple[tuple[int, int], ...]


class Matrix:
    """Maps x, y onto a strip, a lane, a segment, or lanes joined end to start.

    The first pixel is in the corner `start` and the wiring runs along rows, or along columns if
    `vertical`; with `serpentine`, every other one runs backwards. `tiles` is (across, down) of
    such panels, chained row by row. Or `map` lists the pixel in each cell, row by row, with -1
    for a hole. `rotation` then turns the picture clockwise. `width` and `height` are the picture's.
    """

    def __init__(
        self,
        pixels: "Pixels | LanePixels",
        width: int,
        height: int,
        *,
        start: str = "top left",
        serpentine: bool = False,
        vertical: bool = False,
        rotation: int = 0,
        tiles: "tuple[int, int]" = (1, 1),
        map: "Sequence[int] | None" = None,
    ) -> None:
        if not hasattr(pixels, "segment"):
            raise TypeError(
                "pixels must be a Strip, Lanes, a lane or a segment, not " + brief(pixels)
            )
        whole = pixels.segment()
        size = wirings.unturned_size(width, height, rotation)
        if map is None:
            if width * height > len(whole):
                raise ValueError("%d x %d is more than the %d pixels" % (width, height, len(whole)))
            cells = wirings.panels(size, start, serpentine, vertical, tiles)
            spans: Spans = ((0, width * height),)
        elif (start, serpentine, vertical, tiles) != ("top left", False, False, (1, 1)):
            raise ValueError("map replaces start, serpentine, vertical and tiles")
        else:
            cells, spans = wirings.listed(size, map, len(whole))
        turned = memoryview(wirings.turned(cells, size, rotation))
        self._lay(whole.segment(0, spans[-1][1]), width, turned, spans)

    def _lay(self, pixels: Pixels, width: int, cells: memoryview, spans: "Spans") -> None:
        self._pixels, self._map, self._spans = pixels, cells, spans
        self._width, self._height = width, len(cells) // width
        self._canvas: Any = None

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    @property
    def pixels(self) -> Pixels:
        """The chain, from its first pixel to the last that the matrix uses."""
        return self._pixels

    @property
    def map(self) -> memoryview:
        """The index in `pixels` of each cell, row by row. That of a hole is out of range."""
        return self._map

    @property
    def spans(self) -> "Spans":
        """The (start, stop) of each run of `pixels` that the map uses."""
        return self._spans

    def __getitem__(self, xy: "tuple[int, int]") -> "Any":
        pixels, index = self._pixels, self.index(xy)
        return pixels[index] if index >= 0 else (0,) * abs(places_of(pixels).step)

    def __setitem__(self, xy: "tuple[int, int]", colour: "Colour") -> None:
        index = self.index(xy)
        if index >= 0:
            self._pixels[index] = colour
        else:
            check_colour(colour, abs(places_of(self._pixels).step))

    def fill(self, colour: "Colour") -> None:
        pixels, first = self._pixels, self._spans[0]
        if first[1] - first[0] == len(pixels):
            pixels.fill(colour)
        else:
            pixels[-1] = colour
            places = places_of(pixels)
            _spread(pixels.buf, len(places), len(self._map), self._map, places.start, places.step)

    def draw(
        self, picture: "FrameBuffer", x: int = 0, y: int = 0, colour: "Colour | None" = None
    ) -> None:
        """Show `picture` with its top left corner at x, y; the rest of the matrix goes dark.

        RGB565 shows its colours, and other formats show as greys. With `colour`, all that is
        not 0 gets that colour.
        """
        if not self._canvas:
            self._canvas = load(_import_canvas)(self)
        self._canvas.draw(picture, x, y, colour)

    def index(self, xy: "Any") -> int:
        """Which of `pixels` is at x, y; -1 for a hole."""
        if not isinstance(xy, tuple) or len(xy) != 2:
            raise TypeError("a matrix index must be x, y, not " + brief(xy))
        row = check_index("row", xy[1], self._height)
        index = self._map[row * self._width + check_index("column", xy[0], self._width)]
        return index if index < self._spans[-1][1] else -1

    def over(self, pixels: Pixels) -> "Matrix":
        """The same layout on as many other pixels."""
        if len(pixels) != len(self._pixels):
            raise ValueError(
                "the layout needs %d pixels, not %d" % (len(self._pixels), len(pixels))
            )
        other = object.__new__(Matrix)
        other._lay(pixels, self._width, self._map, self._spans)
        return other


def _import_canvas() -> "Any":
    from .pictures import Canvas

    return Canvas


@micropython.viper
def _spread(pixels: ptr8, n: int, cells: int, indices: ptr16, first: int, step: int) -> object:
    """Copy the last of `n` pixels to every cell that is no hole."""
    channels = step if step > 0 else 0 - step
    last = first + (n - 1) * step
    for at in range(cells):
        index = indices[at]
        if index < n:
            for channel in range(channels):
                pixels[first + index * step + channel] = pixels[last + channel]
