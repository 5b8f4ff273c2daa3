"""Text on a matrix."""

from .._checks import brief, check_int
from .._viper import array, const, micropython, object, ptr8, ptr16, ptr32
from .fonts import font_for
from .pixels import Pixels, places_of
from .utf8 import code_at, next_at

if False:
    from typing import Any

    from .matrix import Matrix
    from .pixels import Colour

# As in matrix
_WIDTH = const(0)
_HEIGHT = const(1)
_N = const(2)
_FIRST = const(3)
_STEP = const(4)
# A pen's job goes on from there.
_Y = const(5)
_FONT_HEIGHT = const(6)
_IS_BY_ROWS = const(7)
_BIT_ORDER = const(8)
_INK = const(9)

_FARTHEST = const(1_000_000)


def write(matrix: "Matrix", text: str, x: int, y: int, colour: "Colour", font: "Any") -> int:
    font = font_for(font, matrix.height)
    line = Line(text, font)
    line.draw(Pen(matrix, font, y, colour), check_int("x", x, -_FARTHEST, _FARTHEST))
    return line.width


class Line:
    """A text in a font. However long it is, drawing it goes only through the letters that show."""

    def __init__(self, text: str, font: "Any") -> None:
        if not isinstance(text, str):
            raise TypeError("the text must be a string, not " + brief(text))
        self.text, self._font = text, font
        self._data = data = text.encode()
        at = width = code = 0
        while at < len(data):
            code, at = code_at(data, at), next_at(data, at)
            width += font.width(code)
        self.width = width and width - font.gap_after(code)
        self._hidden_bytes = self._hidden_px = 0  # what lay beyond the left edge last time

    def draw(self, pen: "Pen", start_x: int) -> None:
        if start_x + self._hidden_px > 0:
            self._hidden_bytes = self._hidden_px = 0
        data, at, x = self._data, self._hidden_bytes, start_x + self._hidden_px
        while at < len(data) and x < pen.columns:
            x += self._font.draw(code_at(data, at), pen, x)
            at = next_at(data, at)
            if x <= 0:
                self._hidden_bytes, self._hidden_px = at, x - start_x


class Pen:
    """Draws a font's letters in one colour, with their tops in row `y`."""

    def __init__(self, matrix: "Matrix", font: "Any", y: int, colour: "Colour") -> None:
        self.columns, self._buf, self._cells = matrix.width, matrix.pixels.buf, matrix.map
        channels = abs(places_of(matrix.pixels).step)
        ink = Pixels(memoryview(bytearray(channels)), channels)
        ink[0] = colour
        check_int("y", y, -_FARTHEST, _FARTHEST)
        job = [y, font.height, font.is_by_rows, 7 if font.is_high_bit_first else 0]
        self._job = array("i", list(matrix.grid) + job + list(ink.buf))

    @micropython.viper  # or each letter's frame would come from the heap
    def stamp(self, bits: object, start: int, x: int, width: int) -> object:
        """From `start`, `bits` holds each row or column of the letter in whole bytes."""
        _stamp(self._job, self._buf, self._cells, bits, start, x, width)


@micropython.viper
def _stamp(
    job: ptr32, pixels: ptr8, cells: ptr16, bits: ptr8, start: int, x: int, width: int
) -> object:
    y = job[_Y]
    height = job[_FONT_HEIGHT]
    step = job[_STEP]
    channels = step if step > 0 else 0 - step
    column_bits = 1 if job[_IS_BY_ROWS] else height + 7 >> 3 << 3
    row_bits = width + 7 >> 3 << 3 if job[_IS_BY_ROWS] else 1
    left = 0 - x if x < 0 else 0
    right = job[_WIDTH] - x if x + width > job[_WIDTH] else width
    row = 0 - y if y < 0 else 0
    while row < height and y + row < job[_HEIGHT]:
        for column in range(left, right):
            bit = row * row_bits + column * column_bits
            if bits[start + (bit >> 3)] >> (bit & 7 ^ job[_BIT_ORDER]) & 1:
                index = cells[(y + row) * job[_WIDTH] + x + column]
                if index < job[_N]:
                    place = job[_FIRST] + index * step
                    for channel in range(channels):
                        pixels[place + channel] = job[_INK + channel]
        row += 1
