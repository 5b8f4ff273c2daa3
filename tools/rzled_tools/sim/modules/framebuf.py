"""MicroPython's `framebuf`. The text is 8x8 as on the board, in a font of our own."""

from collections.abc import Iterator, Sequence
from typing import Any

from ._font import columns_of
from ._support import buffer_of, to_int

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
MVLSB = MONO_VLSB
_BITS = (1, 16, 4, 1, 1, 2, 8)  # a pixel's, by format
_FIRST_PIXEL_HIGH = (GS4_HMSB, MONO_HLSB)


class FrameBuffer:
    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None, /
    ) -> None:
        self._attach(buffer_of(buffer, writable=True), width, height, format, stride)

    def _attach(
        self, view: memoryview, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        stride = to_int(width if stride is None else stride)
        if not (1 <= to_int(width) <= stride <= 0xFFFF and 1 <= to_int(height) <= 0xFFFF):
            raise ValueError(f"no frame is {width} by {height} with a stride of {stride}")
        if not 0 <= to_int(format) < len(_BITS):
            raise ValueError("invalid format")
        # The names are mangled, since subclasses on the board are free to use any.
        self.__bytes, self.__format, self.__bits = view.cast("B"), format, _BITS[format]
        per_byte = 1 if format == MONO_VLSB else max(1, 8 // self.__bits)
        self.__width, self.__height = width, height
        self.__stride = -(-stride // per_byte) * per_byte
        needed = self.__locate(width - 1, height - 1)[0] + (2 if format == RGB565 else 1)
        if view.nbytes < needed:
            raise ValueError(f"the buffer has {view.nbytes} bytes, and needs {needed}")

    def __buffer__(self, flags: int) -> memoryview:
        return self.__bytes

    def __locate(self, x: int, y: int) -> tuple[int, int]:
        """A pixel's byte, and its lowest bit there."""
        if self.__format == MONO_VLSB:
            return y // 8 * self.__stride + x, y % 8
        index, shift = divmod((y * self.__stride + x) * self.__bits, 8)
        return index, 8 - self.__bits - shift if self.__format in _FIRST_PIXEL_HIGH else shift

    def __get(self, x: int, y: int) -> int:
        index, shift = self.__locate(x, y)
        if self.__bits == 16:
            return self.__bytes[index] | self.__bytes[index + 1] << 8
        return self.__bytes[index] >> shift & (1 << self.__bits) - 1

    def __set(self, x: int, y: int, colour: int) -> None:
        if not (0 <= x < self.__width and 0 <= y < self.__height):
            return
        (index, shift), data, mask = self.__locate(x, y), self.__bytes, (1 << self.__bits) - 1
        if self.__bits == 16:
            data[index], data[index + 1] = colour & 0xFF, colour >> 8 & 0xFF
        else:
            value = bool(colour) if self.__bits == 1 else colour & mask
            data[index] = data[index] & ~(mask << shift) | value << shift

    def __fill(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        for row in range(max(y, 0), min(y + height, self.__height)):
            for column in range(max(x, 0), min(x + width, self.__width)):
                self.__set(column, row, colour)

    def __line(self, x: int, y: int, x_end: int, y_end: int, colour: int) -> None:
        steps = max(abs(x_end - x), abs(y_end - y))
        for step in range(steps + 1):
            self.__set(_along(x, x_end, step, steps), _along(y, y_end, step, steps), colour)

    def fill(self, colour: int, /) -> None:
        self.__fill(0, 0, self.__width, self.__height, to_int(colour))

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int, /) -> None:
        self.__fill(*_ints(x, y, width, height, colour))

    def pixel(self, x: int, y: int, colour: int | None = None, /) -> int | None:
        if not (0 <= to_int(x) < self.__width and 0 <= to_int(y) < self.__height):
            return None
        if colour is None:
            return self.__get(x, y)
        self.__set(x, y, to_int(colour))
        return None

    def hline(self, x: int, y: int, width: int, colour: int, /) -> None:
        self.__fill(*_ints(x, y, width, 1, colour))

    def vline(self, x: int, y: int, height: int, colour: int, /) -> None:
        self.__fill(*_ints(x, y, 1, height, colour))

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int, /) -> None:
        self.__line(*_ints(x1, y1, x2, y2, colour))

    def rect(self, x: int, y: int, w: int, h: int, colour: int, filled: Any = False, /) -> None:
        _ints(x, y, w, h, colour)
        sides = [(x, y, w, 1), (x, y + h - 1, w, 1), (x, y, 1, h), (x + w - 1, y, 1, h)]
        for area in [(x, y, w, h)] if filled else sides:
            self.__fill(*area, colour)

    def ellipse(
        self, x: int, y: int, rx: int, ry: int, colour: int, filled: Any = False, mask: int = 15, /
    ) -> None:
        _ints(x, y, rx, ry, colour, mask)
        for dx, dy in _quarter_ellipse(rx, ry):
            for quadrant, (right, down) in enumerate(((1, -1), (-1, -1), (-1, 1), (1, 1))):
                if mask >> quadrant & 1:
                    left = min(x, x + right * dx) if filled else x + right * dx
                    self.__fill(left, y + down * dy, dx + 1 if filled else 1, 1, colour)

    def poly(self, x: int, y: int, coords: Any, colour: int, filled: Any = False, /) -> None:
        _ints(x, y, colour)
        values = buffer_of(coords).tolist()
        points = list(zip(values[::2], values[1::2], strict=False))
        sides = list(zip(points[1:] + points[:1], points, strict=True))
        if not filled:
            for (x1, y1), (x2, y2) in sides:
                self.__line(x + x1, y + y1, x + x2, y + y2, colour)
        elif points:
            rows = [row for _, row in points]
            for row in range(min(rows), max(rows) + 1):
                for start, end in _spans(sides, row):
                    self.__fill(x + start, y + row, end - start + 1, 1, colour)

    def scroll(self, dx: int, dy: int, /) -> None:
        """What scrolls away is lost; what it uncovers stays as it was."""
        _ints(dx, dy)
        rows = range(max(0, dy), min(self.__height, self.__height + dy))
        columns = range(max(0, dx), min(self.__width, self.__width + dx))
        moved = [(x, y, self.__get(x - dx, y - dy)) for y in rows for x in columns]
        for pixel in moved:
            self.__set(*pixel)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None, /) -> None:
        _ints(x, y, key)
        picture, colours = _frame_of(source), None if palette is None else _frame_of(palette)
        for row in range(max(0, y), min(self.__height, y + picture.__height)):
            for column in range(max(0, x), min(self.__width, x + picture.__width)):
                colour = picture.__get(column - x, row - y)
                if colours is not None:
                    colour = colours.__get(colour, 0)
                if colour != key:
                    self.__set(column, row, colour)

    def text(self, text: str | bytes, x: int, y: int, colour: int = 1, /) -> None:
        if not isinstance(text, str | bytes):
            raise TypeError(f"can't convert '{type(text).__name__}' object to str implicitly")
        _ints(x, y, colour)
        for place, code in enumerate(text.encode() if isinstance(text, str) else text):
            for column, dots in enumerate(columns_of(code), x + 8 * place):
                for row in range(8 if 0 <= column < self.__width else 0):
                    if dots >> row & 1:
                        self.__set(column, y + row, colour)


def FrameBuffer1(buffer: Any, width: int, height: int, stride: int | None = None, /) -> FrameBuffer:
    return FrameBuffer(buffer, width, height, MONO_VLSB, stride)


def _ints(*values: Any) -> list[int]:
    return [to_int(value) for value in values]


def _frame_of(source: Any) -> FrameBuffer:
    if isinstance(source, FrameBuffer):
        return source
    if not isinstance(source, tuple | list):
        raise TypeError(f"object '{type(source).__name__}' isn't a tuple or list")
    if len(source) not in (4, 5):
        raise ValueError("a picture is (buffer, width, height, format[, stride])")
    frame = FrameBuffer.__new__(FrameBuffer)
    frame._attach(buffer_of(source[0]), *source[1:])
    return frame


def _along(start: int, end: int, step: int, steps: int) -> int:
    """A coordinate `step` of `steps` along a line, with halves rounded towards its end."""
    moved = (2 * abs(end - start) * step + steps) // (2 * steps) if steps else 0
    return start + moved if end > start else start - moved


def _quarter_ellipse(rx: int, ry: int) -> Iterator[tuple[int, int]]:
    if rx == ry == 0:
        yield 0, 0
        return
    yield from _steep_arc(rx, ry)
    yield from ((x, y) for y, x in _steep_arc(ry, rx))


def _steep_arc(a: int, b: int) -> Iterator[tuple[int, int]]:
    """From (a, 0), a row at a time, until the slope passes 45 degrees."""
    x, y = a, 0
    while b * b * x >= a * a * y:
        yield x, y
        y += 1
        if 2 * (b * b * x * x + a * a * y * y - a * a * b * b) + b * b * (1 - 2 * x) > 0:
            x -= 1


def _spans(sides: Sequence[Any], row: int) -> Iterator[tuple[int, int]]:
    """The runs of a row that lie inside a polygon, or on its lowest corners and flat sides."""
    crossings = []
    for (x1, y1), (x2, y2) in sides:
        if min(y1, y2) <= row < max(y1, y2):
            # In 32nds of a pixel, and towards zero, to round as the board does.
            fine = 32 * x1 + int(32 * (x2 - x1) * (row - y1) / (y2 - y1))
            crossings.append(int((fine + 16) / 32))
        elif row == max(y1, y2):
            ends = [x for x, y in ((x1, y1), (x2, y2)) if y == row]
            yield min(ends), max(ends)
    crossings.sort()
    yield from zip(crossings[::2], crossings[1::2], strict=False)
