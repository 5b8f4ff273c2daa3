"""Time as a phase."""

from .._checks import brief, check_number
from .._viper import const, micropython

if False:
    from typing import Any

TURN = const(0x10000)


class Beat:
    """Counts a TURN for each beat from now on, at `bpm` times `speed` beats a minute."""

    def __init__(self, bpm: float, speed: float = 1) -> None:
        from utime import ticks_ms

        bpm = check_number("bpm", bpm, 0, 6000) * check_number("speed", speed, 0, 1000)
        # With only 6 bits of fraction, the phase wraps exactly when ticks_ms() does, at 2^30.
        # So there is nothing to accumulate, and no error that could grow or overflow.
        rate = max(round(bpm * (64 * TURN / 60_000)), 1) if bpm else 0
        self._quick: Any = ticks_ms, ticks_ms(), rate

    @micropython.viper
    def phase(self) -> int:
        """It starts again at 0 after 256 beats, where waves and noise join up."""
        ticks_ms, start_ms, rate = self._quick
        return (int(ticks_ms()) - int(start_ms)) * int(rate) >> 6 & 0xFFFFFF

    def swing(self, low: int, high: int) -> int:
        """Eases from `low` to `high` and back in each beat."""
        share = _ease(self.phase())
        try:
            # In two parts, so that no product outgrows a small int.
            width = high - low
            return low + (width >> 14) * share + ((width & 0x3FFF) * share + 0x2000 >> 14)
        except TypeError:
            raise TypeError("low and high must be ints, not %s and %s" % (brief(low), brief(high)))


@micropython.viper
def _ease(phase: int) -> int:
    """From 0 to 2^14 and back, within 1% of a sine."""
    rise = phase & 0xFFFF
    if rise > 0x8000:
        rise = TURN - rise
    return (rise * rise >> 16) * (3 * 0x8000 - 2 * rise) >> 15
