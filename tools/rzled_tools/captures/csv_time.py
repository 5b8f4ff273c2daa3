"""A CSV file's time column: its unit, and how its cells are spelled."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..wire.pulses import Floats
from .capture import CaptureError
from .text import quoted

_SIGROK_UNITS_NS = {"milliseconds": 1e6, "microseconds": 1e3, "nanoseconds": 1, "picoseconds": 1e-3}
UNITS_NS = _SIGROK_UNITS_NS | {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1e9),
    **dict.fromkeys(("us", "\N{MICRO SIGN}s", "\N{GREEK SMALL LETTER MU}s"), 1e3),
    **{"ms": 1e6, "ns": 1, "ps": 1e-3},
}
_UNIT = "|".join([*UNITS_NS, "samples?"])
TIME_LABEL = re.compile(
    rf"time(?:stamp)?[\s_]*[\[(]?\s*({_UNIT})?\s*[\])]?|(\w*seconds|samples?)", re.IGNORECASE
)
_NUMBER = re.compile(r"[-+]?(\d{1,20}[.,]?\d*|[.,]\d+)(e[-+]?0?\d{1,2})?", re.IGNORECASE | re.ASCII)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:?\d\d)?")
# Up to here a float still resolves a few picoseconds.
_FLOAT_SAFE_NS = 1e13


def looks_like_time(cell: str) -> bool:
    return _value(cell) is not None


def number(cell: str) -> Decimal | None:
    cell = cell.strip().replace("\N{MINUS SIGN}", "-")
    return Decimal(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


class TimeColumn:
    """A cell's time is (its value - `origin`) * `unit_ns`."""

    def __init__(
        self,
        place: int,
        label: str,
        cells: Sequence[str],
        stated_hz: float | None,
        given_hz: float | None,
    ) -> None:
        self.place = place
        values = [value for value in map(_value, cells) if value is not None]
        known = TIME_LABEL.fullmatch(label)
        bracketed = re.search(rf"[\[(]({_UNIT})[\])]", label, re.IGNORECASE)
        unit = (known[1] or known[2] or "" if known else bracketed[1] if bracketed else "").lower()
        fractional = any(value != int(value) for value in values)
        sample_hz = given_hz or stated_hz
        self._step = 0.0  # every value is a multiple of this, if it is not 0

        if _ISO.fullmatch(cells[0]) or (not unit and fractional and not stated_hz):
            self.unit_ns = 1e9
        elif unit in UNITS_NS and label.lower() not in _SIGROK_UNITS_NS:
            self.unit_ns = UNITS_NS[unit]
        elif not sample_hz:
            raise CaptureError(
                f"the time column {quoted(label)} needs a sample rate or a unit;"
                " give --sample-rate, or head it like 'Time [ns]'"
            )
        elif unit.startswith("sample"):
            self.unit_ns, self._step = 1e9 / sample_hz, 1
        else:
            self._follow_sigrok(unit, values, stated_hz, sample_hz)
        far = abs(float(values[0])) * self.unit_ns > _FLOAT_SAFE_NS or _ISO.fullmatch(cells[0])
        self.origin = values[0] if far else Decimal(0)

    def parse(self, cell: str) -> float | None:
        """The value from `origin`, or None if the cell is no time."""
        value = _value(cell)
        return None if value is None else float(value - self.origin)

    def first_off_step(self, values: Floats) -> int | None:
        """The first row that a sampler cannot have written, such as 415.750 for 415750."""
        if not self._step:
            return None
        off = np.flatnonzero((values - values[0]) % self._step)
        return int(off[0]) if off.size else None

    def _follow_sigrok(
        self, unit: str, values: list[Decimal], stated_hz: float | None, sample_hz: float
    ) -> None:
        """sigrok's unit is the largest that a sample fills. libsigrok 0.5 adds a whole number of
        them a sample (41 ns at 24 MHz), so there its times only count samples."""
        period_ns = 1e9 / (stated_hz or sample_hz)
        fitting_ns = max((ns for ns in _SIGROK_UNITS_NS.values() if ns <= period_ns), default=1e-3)
        self.unit_ns, self._step = _SIGROK_UNITS_NS.get(unit, fitting_ns), 1
        step = int(period_ns / self.unit_ns)
        # Most and not all, so that one damaged cell is named instead of changing the unit.
        if step and 2 * sum(int(value) % step == 0 for value in values) > len(values):
            self.unit_ns, self._step = 1e9 / sample_hz / step, step
        elif not unit and (not stated_hz or any(0 < b - a < step for a, b in pairwise(values))):
            raise CaptureError("the time column has no unit; head it like 'Time [ns]' or 'Sample'")


def _value(cell: str) -> Decimal | None:
    if (value := number(cell)) is not None:
        return value
    stamp = _ISO.fullmatch(cell)
    seconds = _epoch_seconds(stamp[1] + (stamp[3] or "")) if stamp else None
    return None if not stamp or seconds is None else seconds + Decimal(f"0.{stamp[2] or 0}")


@lru_cache(maxsize=4)
def _epoch_seconds(stamp: str) -> int | None:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        return None
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
