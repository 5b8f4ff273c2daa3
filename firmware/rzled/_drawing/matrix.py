"""Pixels as a grid."""

from .._checks import brief, check_colour, check_index
from .._loading import load
from .._viper import array, const, micropython, object, ptr8, ptr16, ptr32
from . import wirings
from .pixels import Pixels, places_of

if False:
    from collections.abc import Sequence
    from typing import Any

    from framebuf import FrameBuffer

    from .lane_pixels import LanePixels
    from .pixels import Colour

    Spans = tuple[tuple[int, int], ...]

# A grid is what kernels need to know of a matrix, beside its map.
_WIDTH = const(0)
_HEIGHT = const(1)
_N = const(2)  # pixels; a cell with a higher number is a hole
_FIRST = const(3)  # the first pixel's place in the buffer
_STEP = const(4)


class Matrix:
    """Maps x, y onto a strip, a lane, a segment, or lanes joined end to start.

    The first pixel is in the corner `start` and the wiring runs along rows, or along columns if
    `vertical`; with `serpentine`, every other one runs backwards. `tiles` is (across, down) of
    such panels, joined as `chain` says. Or `map` lists the pixel in each cell, row by row, with -1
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
        chain: str = "rows",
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
            cells = wirings.panels(size, start, serpentine, vertical, tiles, chain)
            spans: Spans = ((0, width * height),)
        elif serpentine or vertical or (start, tiles, chain) != ("top left", (1, 1), "rows"):
            raise ValueError("map replaces start, serpentine, vertical, tiles and chain")
        else:
            cells, spans = wirings.listed(size, map, len(whole))
        turned = memoryview(wirings.turned(cells, size, rotation))
        self._lay(whole.segment(0, spans[-1][1]), width, turned, spans)

    def _lay(self, pixels: Pixels, width: int, cells: memoryview, spans: "Spans") -> None:
        self._pixels, self._map, self._spans = pixels, cells, spans
        self._width, self._height = width, len(cells) // width
        places = places_of(pixels)
        self.grid = array("i", (width, self._height, len(places), places.start, places.step))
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
            _spread(pixels.buf, self._map, self.grid)

    def draw(
        self,
        picture: "FrameBuffer",
        x: int = 0,
        y: int = 0,
        colour: "Colour | None" = None,
        *,
        key: "int | None" = None,
    ) -> None:
        """Show `picture` with its top left corner at x, y; the rest of the matrix goes dark.

        RGB565 shows its colours, and other formats show as greys. With `colour`, all that is
        not 0 gets that colour. With `key`, that value is transparent and the rest stays as it is.
        """
        if not self._canvas:
            self._canvas = load(_import_canvas)(self)
        self._canvas.draw(picture, x, y, colour, key)

    def text(
        self, string: str, x: int = 0, y: int = 0, colour: "Colour" = 0xFFFFFF, font: "Any" = None
    ) -> int:
        """Write over what is there, from the top left corner x, y. Returns the text's width."""
        return load(_import_lettering).write(self, string, x, y, colour, font)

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


def _import_lettering() -> "Any":
    from . import utf8, fonts, lettering

    return lettering


@micropython.viper
def _spread(pixels: ptr8, cells: ptr16, grid: ptr32) -> object:
    """Copy the last pixel to every cell that is no hole."""
    n = grid[_N]
    first = grid[_FIRST]
    step = grid[_STEP]
    channels = step if step > 0 else 0 - step
    last = first + (n - 1) * step
    for at in range(grid[_WIDTH] * grid[_HEIGHT]):
        index = cells[at]
        if index < n:
            for channel in range(channels):
                pixels[first + index * step + channel] = pixels[last + channel]
