"""What a scope says above its columns: how far apart the samples are, and in which unit."""

import re
from collections.abc import Sequence

from .capture import CaptureError
from .csv_time import UNITS_NS, number

Row = list[str]

_INTERVAL = re.compile(r"(?:sampl\w+ (?:interval|period)\t|tinc\s*=)\s*(?:\w+:)?([^\t]+)", re.I)
_RATE = re.compile(r"sampl\w+ rate\t(?:\w+:)?([^\t]+)", re.IGNORECASE)
_OWON_INTERVAL = re.compile(r"time interval[\s:]+([\d.,]+(?:e[-+]?\d+)?) ?(\w?s)\b", re.I)
_HANTEK_SETTING = re.compile(r"#(timebase|voltbase|threshold|size)\s*=", re.IGNORECASE)


def stated_hz(preamble: Sequence[Row]) -> float | None:
    for line in map("\t".join, preamble):
        if found := _INTERVAL.search(line):
            return per_second(found[1])
        if (found := _RATE.match(line)) and (hz := number(found[1])) and hz >= 1:
            return float(hz)
        if found := _OWON_INTERVAL.search(line):
            return _owon_hz(found[1], found[2].lower())
    return None


def per_second(cell: str) -> float | None:
    seconds = number(cell)
    return float(1 / seconds) if seconds and seconds > 0 else None


def is_hantek_setting(row: Row) -> bool:
    return any(map(_HANTEK_SETTING.match, row))


def hantek_labels(preamble: Sequence[Row]) -> Row:
    """The columns have no names. The units in the settings are those of the scope's knobs.

    Only their spelling tells the firmware that writes millivolts from the one that writes volts.
    """
    settings = " ".join(cell.lower() for row in preamble for cell in row)
    if "#threshold" in settings:
        raise CaptureError(
            "this is a Hantek export of 16 logic inputs in one number; save an analogue channel"
        )
    return ["Time [s]", "[mV]" if re.search(r"#voltbase[^#]*\([uµμ]v\)", settings) else "[V]"]


def hantek_hz(rows: Sequence[Row]) -> float | None:
    """From the first two rows, since later times are rounded to six digits."""
    times_s = [time_s for row in rows[:2] if (time_s := number(row[0])) is not None]
    return per_second(f"{times_s[1] - times_s[0]:f}") if len(times_s) == 2 else None


def _owon_hz(value: str, unit: str) -> float | None:
    """None for "0.01uS" too: with two decimals, that may stand for 8 ns as well as for 10."""
    hz = per_second(value)
    if not hz or unit not in UNITS_NS or value in ("0.01", "0,01"):
        return None
    return hz * 1e9 / UNITS_NS[unit]
