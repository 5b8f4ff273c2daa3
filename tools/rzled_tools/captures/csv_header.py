"""What stands above a CSV file's data: a preamble, the columns' names and a row of units."""

import re
from collections.abc import Callable
from typing import NamedTuple

from .capture import CaptureError
from .csv_time import TIME_LABEL, number
from .text import quoted

Row = list[str]

_TIME_UNIT = re.compile(r"[\[(]?([mµμunp]?s|sec|seconds?|sequence)[\])]?", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"[\[(].*[\])]|m?[va]|volts?|amperes?|value|", re.IGNORECASE)
_NAMES_START = re.compile(r"x|x-axis|source|time.*|", re.IGNORECASE)
# Rigol's scopes put the time base at the end of the header.
_TIME_BASE = re.compile(r"start|increment|t0\s*=.*|tinc\s*=.*", re.IGNORECASE)
_INTERVAL = re.compile(r"(?:sampl\w+ (?:interval|period)\t|tinc\s*=)\s*(?:\w+:)?([^\t]+)", re.I)
_RATE = re.compile(r"sampl\w+ rate\t(?:\w+:)?([^\t]+)", re.IGNORECASE)


class Header(NamedTuple):
    first_row: int  # of the data
    labels: Row  # with any unit in brackets; none if the row above the data is not a header
    sample_hz: float | None = None


def find_header(rows: list[Row], is_data: Callable[[Row], bool]) -> Header:
    first = next((at for at, row in enumerate(rows) if is_data(row)), None)
    named = [at for at, row in enumerate(rows[:first]) if is_header(row) or _is_units(row)]
    if named:
        first = named[-1] + 1  # so that a damaged first row is named, and not taken for a header
    if first is None:
        start = f"; it starts with {quoted(','.join(rows[0]))}" if rows else ""
        raise CaptureError(
            f"it is no sigrok session or VCD file, and has no CSV rows of levels{start}"
        )
    if first == len(rows):
        raise CaptureError("it has a header but no rows")
    labels, names = (rows[first - back] if first >= back else [] for back in (1, 2))
    sample_hz = _stated_hz(rows[:first])
    if labels and _is_units(labels):
        if not (names and (_NAMES_START.fullmatch(names[0]) or labels[0][0] in "[(")):
            names = []
        time_base = dict(zip(map(str.lower, names), labels, strict=False))
        sample_hz = _per_second(time_base.get("increment", "")) or sample_hz
        labels = _with_units(names, labels)
    return Header(first, [label for label in labels if not _TIME_BASE.fullmatch(label)], sample_hz)


def is_header(row: Row) -> bool:
    return "logic" in row or (len(row) > 1 and any(map(TIME_LABEL.fullmatch, row)))


def _is_units(row: Row) -> bool:
    others = all(_OTHER_UNIT.fullmatch(cell) or number(cell) is not None for cell in row[1:])
    return others and bool(_TIME_UNIT.fullmatch(row[0]))


def _with_units(names: Row, units: Row) -> Row:
    units = [unit.strip("[]() ") for unit in units]
    labels = ["Sample" if units[0].lower() == "sequence" else f"Time [{units[0]}]"]
    for at in range(1, max(len(names), len(units))):
        name, unit = (row[at] if at < len(row) else "" for row in (names, units))
        name = name or f"CH{at}"
        labels.append(f"{name} [{unit}]" if unit.lower() in ("v", "mv", "volt", "volts") else name)
    return labels


def _stated_hz(preamble: list[Row]) -> float | None:
    for line in map("\t".join, preamble):
        if found := _INTERVAL.search(line):
            return _per_second(found[1])
        if (found := _RATE.match(line)) and (hz := number(found[1])) and hz >= 1:
            return float(hz)
    return None


def _per_second(cell: str) -> float | None:
    seconds = number(cell)
    return float(1 / seconds) if seconds and 1e-13 < seconds <= 1 else None
