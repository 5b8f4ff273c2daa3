"""Putting a framebuf picture on a matrix."""

from .._checks import brief, check_colour
from .._viper import array, micropython, object, ptr8, ptr16
from .pixels import places_of

if False:
    from framebuf import FrameBuffer

    from .matrix import Matrix
    from .pixels import Colour


class Canvas:
    """A FrameBuffer does not tell its size or format, but blit() knows them."""

    def __init__(self, matrix: "Matrix") -> None:
        import framebuf

        width, height = matrix.width, matrix.height
        self._matrix, self._pixels, self._map = matrix, matrix.pixels, matrix.map
        self._words = array("H", range(width * height))
        self._buffer = framebuf.FrameBuffer(self._words, width, height, framebuf.RGB565)
        self._picture_type = framebuf.FrameBuffer

    def draw(self, picture: "FrameBuffer", x: int, y: int, colour: "Colour | None") -> None:
        buf, places, words = self._pixels.buf, places_of(self._pixels), self._words
        if colour is not None:
            check_colour(colour, abs(places.step))
        if not isinstance(picture, self._picture_type):
            raise TypeError("picture must be a framebuf.FrameBuffer, not " + brief(picture))
        self._buffer.fill(0)
        self._buffer.blit(picture, x, y)
        if colour is not None:
            self._matrix.fill(colour)
        elif (white := _white_of(picture)) < 0xFFFF:
            _to_grey(words, len(words), 255 // white)
        kernel = _paint if colour is None else _stencil
        kernel(buf, len(places), len(words), words, self._map, places.start, places.step)


def _white_of(picture: "FrameBuffer") -> int:
    """The highest value of its format, which only a pixel that is set to it can tell."""
    kept = picture.pixel(0, 0)
    picture.pixel(0, 0, 0xFFFF)
    white = picture.pixel(0, 0)
    picture.pixel(0, 0, kept)
    return white


@micropython.viper
def _to_grey(words: ptr16, cells: int, scale: int) -> object:
    for at in range(cells):
        grey = words[at] * scale
        words[at] = grey >> 3 << 11 | grey >> 2 << 5 | grey >> 3


# Each kernel goes through `cells` of the map, over `n` pixels that lie `step` bytes apart.


@micropython.viper
def _paint(
    pixels: ptr8, n: int, cells: int, words: ptr16, indices: ptr16, first: int, step: int
) -> object:
    for at in range(cells):
        word = words[at]
        index = indices[at]
        if index < n:
            place = first + index * step
            # The high bits repeat in the low ones, so that full scale stays full scale.
            pixels[place] = word >> 8 & 0xF8 | word >> 13
            pixels[place + 1] = word >> 3 & 0xFC | word >> 9 & 3
            pixels[place + 2] = word << 3 & 0xF8 | word >> 2 & 7
            if step == 4 or step == -4:
                pixels[place + 3] = 0


@micropython.viper
def _stencil(
    pixels: ptr8, n: int, cells: int, words: ptr16, indices: ptr16, first: int, step: int
) -> object:
    """Darken the pixels whose words are 0."""
    channels = step if step > 0 else 0 - step
    for at in range(cells):
        index = indices[at]
        if index < n and words[at] == 0:
            for channel in range(channels):
                pixels[first + index * step + channel] = 0
