"""An oscilloscope's CSV export, in volts."""

from collections.abc import Callable, Iterator

import numpy as np

from ..wire.pulses import Floats
from .capture import Block, Capture, CaptureError, Swing, changes
from .csv_rows import CsvRows
from .text import Lines, quoted
from .volts import Comparator, Histogram

_LOGIC = Swing(0, 1)


class ScopeCapture(Capture):
    """Read twice, for its levels and then for its edges. Those are few, and are kept."""

    def __init__(self, rows: CsvRows, on_progress: Callable[[float], None]) -> None:
        super().__init__(list(rows.layout.channels.values()), None)
        histograms, spacing = [Histogram() for _ in self.channels], _Spacing(rows)
        for lines, times_ns, volts in rows.read():
            spacing.add(lines, times_ns)
            for channel, histogram in enumerate(histograms):
                histogram.add(volts[:, channel])
            on_progress(lines.share_read / 2)
        period_ns = spacing.period_ns()
        given_hz = rows.layout.sample_hz
        self.sample_ns = max(period_ns or 0, 1e9 / given_hz if given_hz else 0) or None

        swings = [histogram.swing() for histogram in histograms]
        self._clipped = [
            at for at, histogram in enumerate(histograms) if histogram.is_clipped(swings[at])
        ]
        if not any(swings) and not self._clipped:
            names = ", ".join(map(quoted, self.channels))
            raise CaptureError(f"there are no two clear levels on {names}, only noise or a slope")
        self.swings = {at: swing for at, swing in enumerate(swings) if swing and swing != _LOGIC}

        comparators = list(map(Comparator, swings))
        self._blocks: list[Block] = []
        count = 0
        for lines, times_ns, volts in rows.read():
            if period_ns:  # scopes round their times, and the rows are exact
                times_ns = spacing.first_ns + period_ns * np.arange(count, count + len(volts))
            count += len(volts)
            traces = {
                channel: changes(times_ns, comparator.levels(volts[:, channel]))
                for channel, comparator in enumerate(comparators)
            }
            self._blocks.append(Block(traces, float(times_ns[-1]), 1))
            on_progress((1 + lines.share_read) / 2)

    def read(self, wanted: list[int]) -> Iterator[Block]:
        for channel in set(wanted).intersection(self._clipped):
            name = quoted(self.channels[channel])
            raise CaptureError(
                f"{name} is over the scope's range; widen that, or choose another with --channel"
            )
        for block in self._blocks:
            yield block._replace(traces={channel: block.traces[channel] for channel in wanted})


class _Spacing:
    """Whether the rows are samples at a steady rate."""

    def __init__(self, rows: CsvRows) -> None:
        self._rows = rows
        self.first_ns = self._last_ns = self._usual_ns = 0.0
        self._count = self._odd = self._repeats = 0
        self._first_odd: tuple[Lines, int] | None = None
        self._stated_hz = rows.layout.sample_hz or rows.layout.scope_hz
        self._keeps_stated_rate = True  # to the six digits that scopes write

    def add(self, lines: Lines, times_ns: Floats) -> None:
        if not self._count:
            self.first_ns = float(times_ns[0])
            self._usual_ns = float(np.median(np.diff(times_ns))) if times_ns.size > 1 else 0
            self._last_ns = self.first_ns - self._usual_ns
        steps_ns = np.diff(times_ns, prepend=self._last_ns)
        odd = np.flatnonzero(np.abs(steps_ns - self._usual_ns) >= self._usual_ns / 2)
        if odd.size and not self._first_odd:
            self._first_odd = lines, max(int(odd[0]), int(not self._count and times_ns.size > 1))
        if self._stated_hz:
            numbers = np.arange(self._count, self._count + times_ns.size)
            due_ns = self.first_ns + numbers * 1e9 / self._stated_hz
            self._keeps_stated_rate &= _agree_to_six_digits(times_ns, due_ns)
        self._odd += odd.size
        self._repeats += int((steps_ns == 0).sum())
        self._count += times_ns.size
        self._last_ns = float(times_ns[-1])

    def period_ns(self) -> float | None:
        """None if the rows are changes, or a circuit simulator's uneven steps."""
        if self._count < 2:
            raise CaptureError("it has only one row")
        mean_ns = (self._last_ns - self.first_ns) / (self._count - 1)
        stated_hz = self._stated_hz
        if stated_hz and self._keeps_stated_rate:
            return float(f"{1e9 / stated_hz:.7g}")
        if not self._first_odd:
            return float(f"{mean_ns:.7g}")
        many_odd = self._odd > 0.05 * self._count
        if stated_hz and many_odd and abs(mean_ns * stated_hz / 1e9 - 1) < 0.02:
            return 1e9 / stated_hz
        if self._repeats or not many_odd:
            why = "rows are missing or doubled"
            if many_odd:
                why = (
                    "a spreadsheet may have rounded the times; export again, or give --sample-rate"
                )
            self._rows.refuse_time(*self._first_odd, f"is not one sample after the last; {why}")
        return None


def _agree_to_six_digits(written: Floats, exact: Floats) -> bool:
    last_digit = 10 ** (np.floor(np.log10(np.fmax(np.abs(written), 1e-9))) - 5)
    return bool((np.abs(written - exact) <= 0.501 * last_digit).all())
