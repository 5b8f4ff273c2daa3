"""Putting rows of RGB values on a matrix, as they look on a screen."""

from .._checks import check_colour, check_number
from .._viper import const, micropython, object, ptr8, ptr16, ptr32
from .targets import gamma_of

if False:
    from typing import Any

    from .matrix import Matrix

# As in matrix
_WIDTH = const(0)
_HEIGHT = const(1)
_N = const(2)
_FIRST = const(3)
_STEP = const(4)

_NO_KEY = const(-1)


class Paster:
    """With a `key`, pixels of that colour are left out, and the rest of the matrix stays."""

    def __init__(self, matrix: "Matrix", key: "Any", gamma: float) -> None:
        self._matrix, self._buf, self._cells = matrix, matrix.pixels.buf, matrix.map
        self._key = _NO_KEY
        if key is not None:
            check_colour(key, 3)
            self._key = key if isinstance(key, int) else key[0] << 16 | key[1] << 8 | key[2]
        # The output applies its own gamma, so only the rest is left to do here.
        power = check_number("gamma", gamma, 0.1, 10) / gamma_of(matrix)
        self._curve = bytes(round(255 * (value / 255) ** power) for value in range(256))

    def paste(self, values: bytearray, width: int, height: int) -> None:
        """In the middle. They must fit."""
        matrix, key = self._matrix, self._key
        if key == _NO_KEY and width * height < len(self._cells):
            matrix.fill(0)
        _paste(self._buf, self._curve, values, self._cells, matrix.grid, width, height, key)


@micropython.viper
def _paste(
    pixels: ptr8,
    curve: ptr8,
    values: ptr8,
    cells: ptr16,
    grid: ptr32,
    width: int,
    height: int,
    key: int,
) -> object:
    n = grid[_N]
    first = grid[_FIRST]
    step = grid[_STEP]
    corner = (grid[_HEIGHT] - height >> 1) * grid[_WIDTH] + (grid[_WIDTH] - width >> 1)
    at = 0
    for row in range(height):
        cell = corner + row * grid[_WIDTH]
        row_end = cell + width
        while cell < row_end:
            red = values[at]
            green = values[at + 1]
            blue = values[at + 2]
            if cells[cell] < n and red << 16 | green << 8 | blue != key:
                place = first + cells[cell] * step
                pixels[place] = curve[red]
                pixels[place + 1] = curve[green]
                pixels[place + 2] = curve[blue]
                if not step & 1:
                    pixels[place + 3] = 0
            at += 3
            cell += 1
