"""What stands above a CSV file's data: a preamble, the columns' names and a row of units."""

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from .capture import CaptureError
from .csv_preamble import Row, hantek_hz, hantek_labels, is_hantek_setting, per_second, stated_hz
from .csv_time import TIME_LABEL, number
from .text import quoted

_TIME_UNIT = re.compile(r"[\[(]?([mµμunp]?s|sec|seconds?|sequence)[\])]?", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"[\[(].*[\])]|m?[va]|volts?|amperes?|value|", re.IGNORECASE)
_NAMES_START = re.compile(r"x|x-axis|source|time.*|", re.IGNORECASE)
# Rigol's scopes put the time base at the end of the header.
_TIME_BASE = re.compile(r"start|increment|t0\s*=.*|tinc\s*=.*", re.IGNORECASE)
_VOLT_UNIT = re.compile(r"[\[(]?(m?v|volts?)[\])]?", re.IGNORECASE)
_OWON_CHANNEL = re.compile(r"(\w+?)(?:_\woltage)? ?(\(m?v\))", re.IGNORECASE)  # or "coltage"


class Header(NamedTuple):
    first_row: int  # of the data
    labels: Row  # with any unit in brackets; none if the row above the data is not a header
    sample_hz: float | None = None


def find_header(rows: list[Row], is_data: Callable[[Row], bool]) -> Header:
    first = next((at for at, row in enumerate(rows) if is_data(row)), None)
    named = [at for at, row in enumerate(rows[:first]) if _is_above_data(row)]
    if named:
        first = named[-1] + 1  # so that a damaged first row is named, and not taken for a header
    if first is None:
        start = f"; it starts with {quoted(','.join(rows[0]))}" if rows else ""
        raise CaptureError(
            f"it is no sigrok session or VCD file, and has no CSV rows of levels{start}"
        )
    if first == len(rows):
        raise CaptureError("it has a header but no rows")
    if is_hantek_setting(rows[first - 1]):
        return Header(first, hantek_labels(rows[:first]), hantek_hz(rows[first:]))
    labels, names = (rows[first - back] if first >= back else [] for back in (1, 2))
    sample_hz = stated_hz(rows[:first])
    if _is_indexed(labels):
        labels = [_OWON_CHANNEL.sub(r"\1 \2", label) for label in labels]
        labels = ["Sample" if label.lower() == "index" else label for label in labels]
    elif labels and (_is_units(labels) or _is_only_volts(labels)):
        if not (names and _names_the_units(names, labels)):
            names = []
        time_base = dict(zip(map(str.lower, names), labels, strict=False))
        sample_hz = per_second(time_base.get("increment", "")) or sample_hz
        labels = _with_units(names, labels)
    elif "increment" in map(str.lower, names):  # or its first channel would pass for times
        raise CaptureError(
            f"under 'Increment' come the units, such as 'Volt', and not {quoted(','.join(labels))}"
        )
    return Header(first, [label for label in labels if not _TIME_BASE.fullmatch(label)], sample_hz)


def is_header(row: Row) -> bool:
    return "logic" in row or (len(row) > 1 and any(map(TIME_LABEL.fullmatch, row)))


def _is_above_data(row: Row) -> bool:
    kinds = is_header, _is_units, _is_only_volts, _is_indexed, is_hantek_setting
    return any(is_kind(row) for is_kind in kinds)


def _names_the_units(names: Row, units: Row) -> bool:
    """Or else the row above the units is the end of a preamble."""
    has_time_base = any(map(_TIME_BASE.fullmatch, names))
    return has_time_base or bool(_NAMES_START.fullmatch(names[0])) or units[0][0] in "[("


def _is_units(row: Row) -> bool:
    others = all(_OTHER_UNIT.fullmatch(cell) or number(cell) is not None for cell in row[1:])
    return others and bool(_TIME_UNIT.fullmatch(row[0]))


def _is_only_volts(row: Row) -> bool:
    """A row of units with none for time, which Rigol ends with the start and the increment."""
    others = all(_OTHER_UNIT.fullmatch(cell) or number(cell) is not None for cell in row[1:])
    return others and bool(_VOLT_UNIT.fullmatch(row[0]))


def _is_indexed(row: Row) -> bool:
    """Whether volts follow a column of sample numbers, as Owon writes them."""
    has_volts = any(map(_OWON_CHANNEL.fullmatch, row))
    return has_volts and "index" in map(str.lower, row) and not is_header(row)


def _with_units(names: Row, units: Row) -> Row:
    labels = []
    for at, (name, unit) in enumerate(zip_longest(names, units, fillvalue="")):
        unit = unit.strip("[]() ")
        if _TIME_UNIT.fullmatch(unit):
            labels.append("Sample" if unit.lower() == "sequence" else f"Time [{unit}]")
        elif _VOLT_UNIT.fullmatch(unit):
            labels.append(f"{name or f'CH{at + _is_only_volts(units)}'} [{unit}]")
        else:
            labels.append(name or f"CH{at}")
    return labels
