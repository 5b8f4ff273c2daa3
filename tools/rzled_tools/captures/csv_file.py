"""CSV exports: a row a change with its time, or a row a sample."""

from collections.abc import Iterator
from typing import NamedTuple, NoReturn

import numpy as np

from ..wire.pulses import Floats
from .capture import Block, CaptureError, Levels, changes
from .csv_layout import LEVELS, find_layout, split_row
from .text import Lines, TextFile, quoted


class _Rows(NamedTuple):
    """Rows that repeat the one before may be left out, but never the last."""

    times: Floats  # in the time column's unit, or the row's place in its block
    levels: Levels  # a column for each channel


class CsvCapture:
    def __init__(self, text: TextFile, sample_hz: float | None) -> None:
        self._text = text
        self._layout = layout = find_layout(text.head, sample_hz)
        self._columns = list(layout.channels)
        self.channels = list(layout.channels.values())
        self.sample_ns = 1e9 / layout.sample_hz if layout.sample_hz else None

    def read(self, wanted: list[int]) -> Iterator[Block]:
        time = self._layout.time
        unit_ns = time.unit_ns if time else self.sample_ns or 0
        before: _Rows | None = None
        for lines in self._text.blocks(self._layout.first_line):
            times, levels = self._parse_plain(lines.text) or self._parse_any(lines)
            if not times.size:
                continue
            if time:
                self._check_times(lines, before, _Rows(times, levels))
            elif before:
                times = times + before.times[0] + 1
            before = _Rows(times[-1:], levels[-1:])
            times_ns = times * unit_ns
            traces = {channel: changes(times_ns, levels[:, channel]) for channel in wanted}
            yield Block(traces, float(times_ns[-1]), lines.share_read)

    def _parse_plain(self, text: str) -> _Rows | None:
        """The quick way, for a block of nothing but numbers. None if it holds anything else."""
        layout, time = self._layout, self._layout.time
        if (time and time.origin) or not text.isascii() or text.isspace():
            return None
        if layout.delimiter != ",":
            text = text.replace(",", ".")
        places, rows = (None, text.split("\n")) if time else _without_repeats(text)
        try:
            table = np.loadtxt(rows, delimiter=layout.delimiter, comments=None, ndmin=2)
        except ValueError:
            return None
        if table.shape[1] not in layout.widths or not np.isfinite(table).all():
            return None
        levels = table[:, self._columns]
        if not ((levels == 0) | (levels == 1)).all():
            return None
        if time:
            return _Rows(table[:, time.place], levels.astype(np.uint8))
        if places is None:
            places = np.arange(len(table), dtype=np.float64)
        return _Rows(places, levels.astype(np.uint8)) if len(places) == len(table) else None

    def _parse_any(self, lines: Lines) -> _Rows:
        time, widths = self._layout.time, self._layout.widths
        times: list[float] = []
        levels = bytearray()
        for number, cells in self._rows(lines):
            if len(cells) not in widths:
                row = quoted(self._layout.delimiter.join(cells))
                raise CaptureError(f"line {number}: {row} is not a row of {widths[-1]} cells")
            value = time.parse(cells[time.place]) if time else len(times)
            if value is None:
                self._refuse_time(lines, len(times), "is no time")
            times.append(value)
            for column, name in self._layout.channels.items():
                level = LEVELS.get(cells[column].lower())
                if level is None:
                    raise CaptureError(
                        f"line {number}: {quoted(name)} is {quoted(cells[column])}, not 0 or 1"
                    )
                levels.append(level)
        table = np.frombuffer(levels, np.uint8).reshape(-1, len(self._columns))
        return _Rows(np.array(times, np.float64), table)

    def _check_times(self, lines: Lines, before: _Rows | None, rows: _Rows) -> None:
        before = before or _Rows(rows.times[:1], rows.levels[:1])
        times = np.concatenate((before.times, rows.times))
        off_step = self._layout.time.first_off_step(times) if self._layout.time else None
        if off_step is not None:
            self._refuse_time(lines, off_step - 1, "is no whole number of samples")
        steps = np.diff(times)
        if steps.min() < 0:
            self._refuse_time(lines, int(np.argmax(steps < 0)), "is earlier than the row before")
        if steps[1:].all() and (steps[0] or (before.levels == rows.levels[:1]).all()):
            return
        changed = np.diff(np.concatenate((before.levels, rows.levels)), axis=0).any(axis=1)
        for row in np.flatnonzero(changed & (steps == 0))[:1].tolist():
            why = "is also the time of the row before; a spreadsheet may have rounded the times"
            self._refuse_time(lines, row, why)

    def _refuse_time(self, lines: Lines, row: int, why: str) -> NoReturn:
        number, cells = list(self._rows(lines))[row]
        cell = cells[self._layout.time.place if self._layout.time else 0]
        raise CaptureError(f"line {number}: {quoted(cell)} {why}")

    def _rows(self, lines: Lines) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(lines.text.split("\n"), lines.first_number):
            if cells := split_row(line, self._layout.delimiter):
                yield number, cells


def _without_repeats(text: str) -> tuple[Floats | None, list[str]]:
    """Most samples equal the one before; where rows are equally long, that shows unparsed."""
    length = text.index("\n") + 1
    count = text.count("\n")
    if count * length != len(text) or text[length - 1 :: length].strip("\n"):
        return None, text.split("\n")
    rows = np.frombuffer(text.encode(), f"S{length}")
    kept = np.ones(count, np.bool_)
    kept[1:-1] = rows[1:-1] != rows[:-2]
    return np.flatnonzero(kept).astype(np.float64), rows[kept].tobytes().decode().split("\n")
