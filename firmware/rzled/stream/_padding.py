"""Guesses at wrong settings that the zeros in padded universes hide.

Padding looks like black. So a guess is noted only once the light has ended at the same channel a
few times, and is withdrawn when it gets further.
"""

from .._viper import const, micropython, ptr8

if False:
    from ._stats import Stats
    from ._universes import Universe

_TIMES = const(3)
_WHOLE_PIXELS = const(510)  # the channels of 170 RGB pixels


class PaddingWatch:
    def __init__(self, stats: "Stats", size: int, pixels: int) -> None:
        """The outputs have `size` channels."""
        self._stats, self._size, self._pixels, self._width = stats, size, pixels, size // pixels
        self._reach = 0  # the channels up to the last that was ever lit
        self._times_reached = self._times_510 = 0
        self._has_seen_512 = False

    def look(self, universe: "Universe", data: "bytes | bytearray", start: int, count: int) -> None:
        """At the `count` levels that the outputs take from a packet."""
        if count > _WHOLE_PIXELS + 1 and not self._has_seen_512:
            self._look_at_last_two(universe.number, data, start + _WHOLE_PIXELS)
        end = universe.at + count
        if self._reach <= min(end, self._size - self._width) and (lit := _lit(data, start, count)):
            self._follow(universe.at + lit, end == self._size)

    def _look_at_last_two(self, number: int, data: "bytes | bytearray", at: int) -> None:
        if data[at] | data[at + 1]:
            self._has_seen_512 = True
            self._stats.withdraw("channels")
        elif data[at - self._width] | data[at + 1 - self._width]:  # the same two colours
            self._times_510 += 1
            if self._times_510 >= _TIMES:
                self._stats.note("channels", number, _WHOLE_PIXELS, 512)

    def _follow(self, reach: int, is_padded_to_the_end: bool) -> None:
        if reach > self._reach:
            self._reach, self._times_reached = reach, 0
            self._stats.withdraw("rgb")
            self._stats.withdraw("dark_end")
        if reach == self._reach:
            self._times_reached += 1
            if self._times_reached < _TIMES:
                return
            if (reach + 2) // 3 == self._pixels:
                self._stats.note("rgb", self._pixels)
            elif is_padded_to_the_end:
                self._stats.note("dark_end", (reach - 1) // self._width + 1, self._pixels)


@micropython.viper
def _lit(data: ptr8, start: int, count: int) -> int:
    """How many there are up to the last that is not 0."""
    while count and not data[start + count - 1]:
        count -= 1
    return count
