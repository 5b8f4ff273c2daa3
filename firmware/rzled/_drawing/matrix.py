"""Pixels as a grid."""

from .._checks import check_colour, check_index, check_int
from .._viper import array, const, micropython, object, ptr8, ptr16
from .pixels import Pixels, places_of

if False:
    from typing import Any

    from framebuf import FrameBuffer

    from .._outputs.lanes import Lanes
    from .pixels import Colour

_MAX_PIXELS = const(0x10000)  # the map holds 16 bits a pixel


class Matrix:
    """Maps x, y onto a strip, a lane, a segment, or lanes joined end to start.

    Unrotated, the first pixel is at the top left and the wiring runs along rows, or along
    columns if `vertical`; with `serpentine`, every other one runs backwards. `tiles` is (across,
    down) of such panels, chained row by row. `rotation` then turns the picture clockwise.
    `width` and `height` are the picture's.
    """

    def __init__(
        self,
        pixels: "Pixels | Lanes",
        width: int,
        height: int,
        *,
        serpentine: bool = False,
        vertical: bool = False,
        rotation: int = 0,
        tiles: "tuple[int, int]" = (1, 1),
    ) -> None:
        if not hasattr(pixels, "segment"):
            raise TypeError(
                "pixels must be a Strip, Lanes, a lane or a segment, not %r" % (pixels,)
            )
        check_int("width", width, 1, _MAX_PIXELS)
        check_int("height", height, 1, _MAX_PIXELS // width)
        whole = pixels.segment()
        if width * height > len(whole):
            raise ValueError("%d x %d is more than the %d pixels" % (width, height, len(whole)))
        if rotation not in (0, 90, 180, 270):
            raise ValueError("rotation must be 0, 90, 180 or 270, not %r" % (rotation,))
        columns, rows = (height, width) if rotation % 180 else (width, height)
        if not isinstance(tiles, (tuple, list)) or len(tiles) != 2:
            raise TypeError("tiles must be (across, down), not %r" % (tiles,))
        across = check_int("tiles across", tiles[0], 1, columns)
        down = check_int("tiles down", tiles[1], 1, rows)
        if columns % across or rows % down:
            raise ValueError("%d x %d pixels do not split into %r tiles" % (columns, rows, tiles))

        self._width, self._height = width, height
        self._pixels = whole.segment(0, width * height)
        self._map = array("H", range(width * height))
        tile_width, tile_height = columns // across, rows // down
        line_length = tile_height if vertical else tile_width
        for at in range(width * height):
            y, x = divmod(at, width)
            if rotation in (90, 270):
                x, y = height - 1 - y, x
            if rotation in (180, 270):
                x, y = columns - 1 - x, rows - 1 - y
            tile = y // tile_height * across + x // tile_width
            line, along = y % tile_height, x % tile_width
            if vertical:
                line, along = along, line
            if serpentine and line & 1:
                along = line_length - 1 - along
            self._map[at] = tile * tile_width * tile_height + line * line_length + along
        self._canvas: Any = None

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    def __getitem__(self, xy: "tuple[int, int]") -> "Any":
        return self._pixels[self._index(xy)]

    def __setitem__(self, xy: "tuple[int, int]", colour: "Colour") -> None:
        self._pixels[self._index(xy)] = colour

    def fill(self, colour: "Colour") -> None:
        self._pixels.fill(colour)

    def draw(
        self, picture: "FrameBuffer", x: int = 0, y: int = 0, colour: "Colour | None" = None
    ) -> None:
        """Show `picture` with its top left corner at x, y; the rest of the matrix goes dark.

        It is read as RGB565. With `colour` it may have any format: what is not 0 gets `colour`.
        """
        if not self._canvas:
            self._canvas = _Canvas(self._width, self._height)
        pixels, places = self._pixels, places_of(self._pixels)
        if colour is not None:
            check_colour(colour, abs(places.step))
        words = self._canvas.read(picture, x, y)
        if colour is None:
            _paint(pixels.buf, len(places), words, self._map, places.start, places.step)
        else:
            pixels.fill(colour)
            _stencil(pixels.buf, len(places), words, self._map, places.start, places.step)

    def _index(self, xy: "Any") -> int:
        if not isinstance(xy, tuple) or len(xy) != 2:
            raise TypeError("a matrix index must be x, y, not %r" % (xy,))
        row = check_index("row", xy[1], self._height)
        return self._map[row * self._width + check_index("column", xy[0], self._width)]


class _Canvas:
    """A FrameBuffer does not tell its size or format, but blit() knows them."""

    def __init__(self, width: int, height: int) -> None:
        import framebuf

        self._words = array("H", range(width * height))
        self._buffer = framebuf.FrameBuffer(self._words, width, height, framebuf.RGB565)
        self._picture_type = framebuf.FrameBuffer

    def read(self, picture: "FrameBuffer", x: int, y: int) -> "Any":
        if not isinstance(picture, self._picture_type):
            raise TypeError("picture must be a framebuf.FrameBuffer, not %r" % (picture,))
        self._buffer.fill(0)
        self._buffer.blit(picture, x, y)
        return self._words


@micropython.viper
def _paint(pixels: ptr8, n: int, words: ptr16, indices: ptr16, first: int, step: int) -> object:
    for at in range(n):
        word = words[at]
        place = first + indices[at] * step
        # The high bits repeat in the low ones, so that full scale stays full scale.
        pixels[place] = word >> 8 & 0xF8 | word >> 13
        pixels[place + 1] = word >> 3 & 0xFC | word >> 9 & 3
        pixels[place + 2] = word << 3 & 0xF8 | word >> 2 & 7
        if step == 4 or step == -4:
            pixels[place + 3] = 0


@micropython.viper
def _stencil(pixels: ptr8, n: int, words: ptr16, indices: ptr16, first: int, step: int) -> object:
    """Darken the pixels whose words are 0."""
    channels = step if step > 0 else 0 - step
    for at in range(n):
        if not words[at]:
            for channel in range(channels):
                pixels[first + indices[at] * step + channel] = 0
