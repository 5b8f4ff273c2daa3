"""The rarer ways to index pixels: slices, segments, other sequences as colours, and mistakes."""

from ._checks import check_int
from ._pixels import Pixels

if False:
    from typing import Any


def read(pixels: Pixels, index: "Any") -> "Any":
    if isinstance(index, slice):
        return [pixels[place] for place in range(len(pixels))[index]]
    return pixels[position("pixel", index, len(pixels))]


def segment(pixels: Pixels, start: int, stop: "int | None", reverse: bool) -> Pixels:
    n, channels = len(pixels), pixels._channels
    check_int("start", start, 0, n - 1)
    stop = n if stop is None else check_int("stop", stop, start + 1, n)
    if pixels._reverse:
        start, stop = n - stop, n - start
    part = pixels._buf[start * channels : stop * channels]
    return Pixels(part, channels, bool(reverse) != pixels._reverse)


def position(what: str, index: object, n: int) -> int:
    if not isinstance(index, int):
        raise TypeError("a %s index must be an int, not %r" % (what, index))
    if not -n <= index < n:
        raise IndexError("%s %d is out of range; there are %d" % (what, index, n))
    return index % n


def write(pixels: Pixels, index: "Any", colours: "Any") -> None:
    channels = pixels._channels
    if not isinstance(index, slice):
        pixels[position("pixel", index, len(pixels))] = _plain(colours, channels)
        return
    places = range(len(pixels))[index]
    if _is_one_colour(colours):
        colour = _plain(colours, channels)
        for place in places:
            pixels[place] = colour
        return
    # All are checked before any is stored, and `colours` may be a view of these same pixels.
    checked = bytearray()
    for colour in colours:
        checked.extend(bytes(_plain(colour, channels)))
    if len(checked) != len(places) * channels:
        raise ValueError(
            "%d colours for %d pixels; give one for each, or one tuple or int for all"
            % (len(checked) // channels, len(places))
        )
    for at, place in enumerate(places):
        pixels[place] = tuple(checked[at * channels : (at + 1) * channels])


def _is_one_colour(colours: "Any") -> bool:
    """By type alone, so that the meaning never depends on a length or a value."""
    if isinstance(colours, tuple):
        return bool(colours) and not _is_sequence(colours[0])
    try:
        iter(colours)
    except TypeError:
        return True
    return isinstance(colours, str)


def _is_sequence(value: object) -> bool:
    return isinstance(value, (tuple, list, bytes, bytearray, memoryview))


def _plain(colour: "Any", channels: int) -> "tuple[int, ...]":
    """`colour` as a tuple of plain ints, one for each channel."""
    if isinstance(colour, int):
        top = (1 << 8 * channels) - 1
        if not 0 <= colour <= top:
            raise ValueError("a colour must be 0 to %s, not %s" % (hex(top), hex(colour)))
        return (colour >> 16 & 255, colour >> 8 & 255, colour & 255, colour >> 24)[:channels]
    if not _is_sequence(colour):
        raise TypeError("a colour must be (r, g, b) or 0xRRGGBB, not %r" % (colour,))
    if len(colour) not in (3, channels):
        allowed = "3" if channels == 3 else "3 or 4"
        raise ValueError("a colour must have %s values, not %r" % (allowed, colour))
    values = [int(check_int("a colour's value", value, 0, 255)) for value in colour]
    return tuple(values + [0])[:channels]
