"""The rows of a CSV file, as checked times and values."""

from collections.abc import Iterator
from typing import NamedTuple, NoReturn

import numpy as np

from ..wire.pulses import Floats
from .capture import CaptureError
from .csv_columns import LEVELS, analogue_value
from .csv_layout import Layout, split_row
from .text import Lines, TextFile, quoted


class _Rows(NamedTuple):
    """Rows of logic that repeat the one before may be left out, but never the last."""

    times: Floats  # in the time column's unit, or the row's place in its block
    values: Floats  # a column for each channel; NaN where there is none


class CsvRows:
    def __init__(self, text: TextFile, layout: Layout) -> None:
        self._text, self.layout = text, layout
        self._columns = list(layout.channels)

    def read(self) -> Iterator[tuple[Lines, Floats, Floats]]:
        """A block at a time: its text, its times in ns, and its levels or volts."""
        layout, time = self.layout, self.layout.time
        unit_ns = time.unit_ns if time else 1e9 / (layout.sample_hz or 1)
        scales = np.array([layout.volts_per_unit.get(at, 1) for at in self._columns])
        before: _Rows | None = None
        for lines in self._text.blocks(layout.first_line):
            times, values = self._parse_plain(lines.text) or self._parse_any(lines)
            if not times.size:
                continue
            if time:
                self._check_times(lines, before, _Rows(times, values))
            elif before:
                times = times + before.times[0] + 1
            before = _Rows(times[-1:], values[-1:])
            yield lines, times * unit_ns, values * scales

    def refuse_time(self, lines: Lines, row: int, why: str) -> NoReturn:
        number, cells = list(self._rows(lines))[row]
        cell = cells[self.layout.time.place if self.layout.time else 0]
        raise CaptureError(f"line {number}: {quoted(cell)} {why}")

    def _parse_plain(self, text: str) -> _Rows | None:
        """The quick way, for a block of nothing but numbers. None if it holds anything else."""
        layout, time = self.layout, self.layout.time
        if (time and time.origin) or not text.isascii() or text.isspace():
            return None
        if layout.delimiter != ",":
            text = text.replace(",", ".")
        every_row = time or layout.volts_per_unit
        places, rows = (None, text.split("\n")) if every_row else _without_repeats(text)
        used = [*self._columns, time.place] if time else self._columns
        # Scopes leave empty columns, so only those in use are parsed, and the cells are counted.
        usecols = [layout.skipped + at for at in used] if layout.volts_per_unit else None
        try:
            table = np.loadtxt(
                rows, delimiter=layout.delimiter, comments=None, usecols=usecols, ndmin=2
            )
        except ValueError:
            return None
        if usecols:
            cells = split_row(rows[0], layout.delimiter, layout.skipped)
            alike = text.count(layout.delimiter) == len(table) * rows[0].count(layout.delimiter)
            fits = alike and len(cells) in layout.widths
        else:
            fits = table.shape[1] in layout.widths
        if not fits or not np.isfinite(table).all():
            return None
        table = table if usecols else table[:, used]
        logic = table[:, [at in self._columns and at not in layout.volts_per_unit for at in used]]
        if not ((logic == 0) | (logic == 1)).all():
            return None
        if time:
            return _Rows(table[:, -1], table[:, :-1])
        if places is None:
            places = np.arange(len(table), dtype=np.float64)
        return _Rows(places, table) if len(places) == len(table) else None

    def _parse_any(self, lines: Lines) -> _Rows:
        time, widths = self.layout.time, self.layout.widths
        times: list[float] = []
        values: list[float] = []
        for number, cells in self._rows(lines):
            if len(cells) not in widths:
                row = quoted(self.layout.delimiter.join(cells))
                raise CaptureError(f"line {number}: {row} is not a row of {widths[-1]} cells")
            value = time.parse(cells[time.place]) if time else len(times)
            if value is None:
                self.refuse_time(lines, len(times), "is no time")
            times.append(value)
            values += (self._value(number, cells, column) for column in self._columns)
        return _Rows(np.array(times, np.float64), np.reshape(values, (-1, len(self._columns))))

    def _value(self, number: int, cells: list[str], column: int) -> float:
        cell = cells[column] if column < len(cells) else ""
        in_volts = column in self.layout.volts_per_unit
        value = analogue_value(cell) if in_volts else LEVELS.get(cell.lower())
        if value is None:
            wanted = "a number" if in_volts else "0 or 1"
            if not in_volts and analogue_value(cell) is not None:
                wanted += "; head a column of volts like 'CH1 (V)'"
            name = quoted(self.layout.channels[column])
            raise CaptureError(f"line {number}: {name} is {quoted(cell)}, not {wanted}")
        return value

    def _check_times(self, lines: Lines, before: _Rows | None, rows: _Rows) -> None:
        before = before or _Rows(rows.times[:1], rows.values[:1])
        times = np.concatenate((before.times, rows.times))
        off_step = self.layout.time.first_off_step(times) if self.layout.time else None
        if off_step is not None:
            self.refuse_time(lines, off_step - 1, "is no whole number of samples")
        steps = np.diff(times)
        if steps.min() < 0:
            self.refuse_time(lines, int(np.argmax(steps < 0)), "is earlier than the row before")
        if self.layout.volts_per_unit or steps.all():  # a scope's times get a closer look later
            return
        levels = np.nan_to_num(np.concatenate((before.values, rows.values)), nan=-1)
        changed = np.diff(levels, axis=0).any(axis=1)
        for row in np.flatnonzero(changed & (steps == 0))[:1].tolist():
            why = "is also the time of the row before; a spreadsheet may have rounded the times"
            self.refuse_time(lines, row, why)

    def _rows(self, lines: Lines) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(lines.text.split("\n"), lines.first_number):
            if cells := split_row(line, self.layout.delimiter, self.layout.skipped):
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
