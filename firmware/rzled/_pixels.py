"""A run of pixels to draw on: a strip, a lane, or a segment of either."""

from ._checks import check_int
from ._encoder import repeat
from ._viper import micropython, ptr8

if False:
    from collections.abc import Iterator, Sequence
    from typing import Any

    Colour = int | Sequence[int]

_effects_module: "Any" = None


class Pixels:
    """A colour is (r, g, b), (r, g, b, w), a list of the same, 0xRRGGBB or 0xWWRRGGBB."""

    def __init__(self, buf: memoryview, channels: int, reverse: bool = False) -> None:
        self._buf = buf
        self._channels = channels
        self._reverse = reverse
        self._n = n = len(buf) // channels
        first, step = ((n - 1) * channels, -channels) if reverse else (0, channels)
        top = (1 << 8 * channels) - 1
        # Looking up a global or an attribute costs as much as storing the pixel, and viper
        # compares objects only with objects. So __setitem__ gets all it needs in one piece.
        self._quick: Any = buf, n, first, step, channels, top, 0, 8, int, tuple, list, len

    @property
    def buf(self) -> memoryview:
        """The pixels as set: R, G, B and perhaps W, whatever the wire order."""
        return self._buf

    @buf.setter
    def buf(self, _: object) -> None:
        raise AttributeError("buf cannot be replaced; copy into it with buf[:] = data")

    @property
    def n(self) -> int:
        return self._n

    def __len__(self) -> int:
        return self._n

    def __iter__(self) -> "Iterator[Any]":
        for index in range(self._n):
            yield self[index]

    def __getitem__(self, index: "int | slice") -> "Any":
        if isinstance(index, slice):
            return [self[at] for at in range(self._n)[index]]
        at = self._quick[2] + self._quick[3] * self._position(index)
        return tuple(self._buf[at : at + self._channels])

    @micropython.viper
    def __setitem__(self, index: object, colour: object):
        buf, n, first, step, channels, top, zero, eight, int_, tuple_, list_, len_ = self._quick
        pixels = ptr8(buf)
        size = int(channels)
        kind = colour.__class__
        # int() cuts big ints short and would hide them, so the objects are checked first.
        if index.__class__ is int_ and zero <= index and n > index:
            at = int(first) + int(step) * int(index)  # type: ignore[call-overload]
            if kind is int_:
                if zero <= colour and top >= colour:
                    packed = int(colour)  # type: ignore[call-overload]
                    pixels[at] = packed >> 16 & 255
                    pixels[at + 1] = packed >> 8 & 255
                    pixels[at + 2] = packed & 255
                    if size == 4:
                        pixels[at + 3] = packed >> 24 & 255
                    return
            elif kind is tuple_ or kind is list_:
                given = int(len_(colour))
                if given == 3 or given == size:
                    red = green = blue = white = zero
                    if given == 3:
                        red, green, blue = colour  # type: ignore[misc]
                    else:
                        red, green, blue, white = colour  # type: ignore[misc]
                    try:
                        valid = (red | green | blue | white) >> eight is zero
                    except TypeError:
                        valid = zero is eight
                    if valid:
                        pixels[at] = int(red)
                        pixels[at + 1] = int(green)
                        pixels[at + 2] = int(blue)
                        if size == 4:
                            pixels[at + 3] = int(white)
                        return
        self._store(index, colour)

    def fill(self, colour: "Colour") -> None:
        self[self._n - 1 if self._reverse else 0] = colour
        repeat(self._buf, self._n * self._channels, self._channels)

    def segment(self, start: int = 0, stop: "int | None" = None, reverse: bool = False) -> "Pixels":
        """Pixels `start` up to `stop`, to draw on as if they were a strip; nothing is copied."""
        n, channels = self._n, self._channels
        check_int("start", start, 0, n - 1)
        stop = n if stop is None else check_int("stop", stop, start + 1, n)
        if self._reverse:
            start, stop = n - stop, n - start
        part = self._buf[start * channels : stop * channels]
        return Pixels(part, channels, bool(reverse) != self._reverse)

    def gradient(self, first: "Colour", last: "Colour") -> None:
        _effects().gradient(self, first, last)

    def rainbow(
        self, hue_deg: float = 0, span_deg: float = 360, saturation: int = 255, value: int = 255
    ) -> None:
        _effects().rainbow(self, hue_deg, span_deg, saturation, value)

    def fade(self, amount: int = 32) -> None:
        """Take `amount` 256ths off every channel."""
        _effects().fade(self, amount)

    def rotate(self, steps: int = 1) -> None:
        """Move every pixel `steps` places up; those that leave one end enter at the other."""
        _effects().rotate(self, steps)

    def _position(self, index: object) -> int:
        if not isinstance(index, int):
            raise TypeError("a pixel index must be an int or a slice, not %r" % (index,))
        if not -self._n <= index < self._n:
            raise IndexError("pixel %d is out of range for %d pixels" % (index, self._n))
        return index % self._n

    def _store(self, index: "Any", colour: "Any") -> None:
        """Whatever the quick path does not take."""
        if index.__class__ is int and index < 0:
            self[self._position(index)] = colour
        else:
            from ._assign import assign

            assign(self, index, colour)


def _effects() -> "Any":
    # An import statement allocates each time it runs.
    global _effects_module
    if not _effects_module:
        _effects_module = __import__("rzled._effects")._effects
    return _effects_module
