"""The current limit: the scale for each frame that keeps the sum of its bytes within a budget."""

from array import array

from ._checks import check_number
from ._viper import const

try:
    from ._level_kernels_thumb import dithered_sum, tallied_sum, tally
except (ImportError, SyntaxError):
    from ._level_kernels import dithered_sum, tallied_sum, tally

if False:
    from ._encoder import Encoder
    from .chips import Chip

_STOP = const(1)
_SCALES = const(8)
_LEVEL_BITS = const(14)  # a level times a scale must stay a small int
_FULL = const(1 << _LEVEL_BITS)


class Limiter:
    def __init__(self, encoder: "Encoder", chip: "Chip", max_ma: float) -> None:
        idle_ma = encoder.n * chip.idle_ma
        if check_number("max_ma", max_ma, 0, 1_000_000_000) < idle_ma:
            raise ValueError(
                "max_ma must be at least the %.1f mA that %d dark %s pixels draw, not %s"
                % (idle_ma, encoder.n, chip.name, max_ma)
            )
        budget = min(int((max_ma - idle_ma) * 255 / chip.channel_ma), len(encoder.pixels) * 255)
        while budget and idle_ma + budget * chip.channel_ma / 255 > max_ma:
            budget -= 1  # floats have rounded it up
        self.budget = budget
        self.encoder = encoder
        # Without dither, equal values round alike, so one tally serves every trial of a frame.
        self.counts = None if encoder.dither else array("I", range(encoder.channels << 8))
        self.total: int | None = None

    def sum(self) -> int:
        """Of all channel values in the last frame."""
        return self.encoder.sum() if self.total is None else self.total

    def limit(self) -> None:
        encoder = self.encoder
        encoder.job[_STOP] = encoder.n
        if self.counts:
            tally(self.counts, encoder.pixels, encoder.job)
        total = self._try(_FULL)
        self.total = self._search(total) if total > self.budget else total
        if self.counts:
            encoder.tabulate()

    def _search(self, total: int) -> int:
        """Leave the job at a level that uses 96% of the budget, or what rounding allows."""
        budget = self.budget
        aim = budget - (budget >> 6)
        while aim > 0xFFFF:
            aim >>= 1
            total >>= 1
        level = (aim << _LEVEL_BITS) // (total + 1)  # nearly always good enough
        step = (level >> 5) + 1
        low = low_total = 0
        high = _FULL
        while True:
            total = self._try(level)
            if total > budget:
                high = level
                level -= step
            elif total >= budget - budget // 25:
                return total
            else:
                low = level
                low_total = total
                level += step
            if high - low <= (low >> 7) + 1:
                self._scale(low)
                return low_total
            if not low < level < high:
                level = (low + high) >> 1
            if step < _FULL:
                step *= 2

    def _scale(self, level: int) -> None:
        job = self.encoder.job
        at = _SCALES
        for scale in self.encoder.scales:
            job[at] = scale * level >> _LEVEL_BITS if level < _FULL else scale
            at += 1

    def _try(self, level: int) -> int:
        self._scale(level)
        encoder = self.encoder
        if self.counts:
            return tallied_sum(self.counts, encoder.curve, encoder.job)
        return dithered_sum(encoder.pixels, encoder.curve, encoder.job)
