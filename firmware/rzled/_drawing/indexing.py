"""The rarer ways to index pixels: slices, segments, other sequences as colours, and mistakes."""

from .._checks import check_colour, check_index, check_int, is_sequence
from .pixels import Pixels, places_of

if False:
    from typing import Any


def read(pixels: Pixels, index: "Any") -> "Any":
    if isinstance(index, slice):
        return [pixels[place] for place in range(len(pixels))[index]]
    return pixels[check_index("pixel", index, len(pixels))]


def segment(pixels: Pixels, start: int, stop: "int | None", reverse: bool) -> Pixels:
    n, step = len(pixels), places_of(pixels).step
    check_int("start", start, 0, n - 1)
    stop = n if stop is None else check_int("stop", stop, start + 1, n)
    if step < 0:
        start, stop = n - stop, n - start
    channels = abs(step)
    part = pixels.buf[start * channels : stop * channels]
    return Pixels(part, channels, bool(reverse) != (step < 0))


def write(pixels: Pixels, index: "Any", colours: "Any") -> None:
    channels = abs(places_of(pixels).step)
    if not isinstance(index, slice):
        pixels[check_index("pixel", index, len(pixels))] = _plain(colours, channels)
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
        return bool(colours) and not is_sequence(colours[0])
    try:
        iter(colours)
    except TypeError:
        return True
    return isinstance(colours, str)


def _plain(colour: "Any", channels: int) -> "tuple[int, ...]":
    """`colour` as a tuple of plain ints, one for each channel."""
    check_colour(colour, channels)
    if isinstance(colour, int):
        return (colour >> 16 & 255, colour >> 8 & 255, colour & 255, colour >> 24)[:channels]
    return tuple([int(value) for value in colour] + [0])[:channels]
