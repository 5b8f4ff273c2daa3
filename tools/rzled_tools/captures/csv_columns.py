"""Which of a CSV file's columns are channels, and whether of logic or of volts."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from math import inf, nan

from .csv_preamble import Row
from .csv_time import TIME_LABEL, looks_like_time, number

LEVELS = {"x": nan, "false": 0, "true": 1} | {
    f"{level}{decimals}": level
    for level in (0, 1)
    for decimals in ("", *(point + "0" * zeros for point in ".," for zeros in range(1, 16)))
}
# PicoScope marks a sample that is over its range; Keysight leaves cells empty at the ends.
_NO_NUMBER = {"": nan, "nan": nan} | {
    sign + word: value
    for sign, value in (("", inf), ("+", inf), ("-", -inf))
    for word in ("\N{INFINITY}", "inf", "infinity")
}
IN_VOLTS = re.compile(r"(.*)[\[(] ?(m?)v(?:olts?)? ?[\])]|(ch\d+)v|v dc", re.IGNORECASE)


def analogue_value(cell: str) -> float | None:
    value = number(cell)
    return _NO_NUMBER.get(cell.lower()) if value is None else float(value)


def is_data(row: Row) -> bool:
    return all(
        cell.lower() in LEVELS or looks_like_time(cell) or cell.lower() in _NO_NUMBER
        for cell in row
    )


def find_channels(
    columns: Mapping[int, Sequence[str]], labels: Row
) -> tuple[list[int], dict[int, float]]:
    """The channels' columns, and the scale of those in volts.

    Numbers without a unit are volts, unless they stand beside logic that has been high.
    """
    volts_per_unit, logic, unitless, logic_was_high = {}, [], [], False
    for at, cells in columns.items():
        counts = Counter(map(str.lower, cells))
        levels = sum(n for cell, n in counts.items() if cell in LEVELS)
        ones = sum(n for cell, n in counts.items() if LEVELS.get(cell) == 1)
        others = sum(
            n for cell, n in counts.items() if cell not in LEVELS and number(cell) is not None
        )
        if in_volts := IN_VOLTS.fullmatch(labels[at]):
            volts_per_unit[at] = 0.001 if in_volts[2] else 1.0
        elif others > ones or (not ones and any(map(_has_decimals, counts))):
            if 2 * (levels + others) > len(cells):
                unitless.append(at)
        elif 2 * levels > len(cells):
            logic.append(at)
            logic_was_high |= ones > 0
    if volts_per_unit or not logic_was_high:
        # What comes before the times is a row number, unless they come last.
        time = next((at for at, text in enumerate(labels) if TIME_LABEL.fullmatch(text)), 0)
        volts_per_unit |= {at: 1.0 for at in unitless if at > time or time == len(labels) - 1}
    return sorted([*logic, *volts_per_unit]), volts_per_unit


def channel_name(label: str) -> str:
    """Without its unit, and empty if the label only tells the kind."""
    in_volts = IN_VOLTS.fullmatch(label)
    name = (in_volts[1] or in_volts[3] or "").strip() if in_volts else label
    return "" if name.lower() == "logic" else name


def _has_decimals(cell: str) -> bool:
    return cell in LEVELS and cell[1:2] in (".", ",")
