"""Works out from a CSV file's first lines what its columns are."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from .capture import NO_DATA, CaptureError, parse_hz
from .csv_time import TIME_LABEL, TimeColumn, looks_like_time
from .text import quoted

LEVELS = {"x": NO_DATA, "false": 0, "true": 1} | {
    f"{level}{decimals}": level
    for level in (0, 1)
    for decimals in ("", *(point + "0" * zeros for point in ".," for zeros in range(1, 16)))
}
# sigrok's comments start with ";". So does a row that lacks its first cell, but with a digit next.
# A spreadsheet's "#VALUE!" and "####" are damaged cells, not comments.
_COMMENT = re.compile(r"""\s*["']?(#\s|;[\s;"]*[^\W\d])""")
_SAMPLED_ROWS = 2000


@dataclass
class Layout:
    delimiter: str
    first_line: int
    widths: range  # how many cells a row may have, without empty ones at its end
    channels: dict[int, str]  # column -> name
    time: TimeColumn | None
    sample_hz: float | None


def split_row(line: str, delimiter: str) -> list[str]:
    """The cells, trimmed; none for a blank row or a comment."""
    if _COMMENT.match(line):
        return []
    cells = line.split(delimiter)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_layout(head: str, given_hz: float | None) -> Layout:
    lines = head.split("\n", _SAMPLED_ROWS)[:_SAMPLED_ROWS]
    delimiter = _delimiter(lines)
    stated = re.search(r"sample ?rate:\s*([\d.,]+[^\S\n]*\w*)", head, re.IGNORECASE)
    stated_hz = parse_hz(stated[1]) if stated else None
    listed = re.search(r"Channels \(\d+/\d+\):(.*)", head, re.IGNORECASE)
    names = re.findall(r'[^,;\t"\s][^,;\t"]*', listed[1]) if listed else []

    numbered = [(n, row) for n, line in enumerate(lines, 1) if (row := split_row(line, delimiter))]
    first = _first_data_row([row for _, row in numbered], names)
    rows = [row for _, row in numbered[first:]]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    header = numbered[first - 1][1] if first else []
    if not _is_header(header) and len(header) != width:
        header = []  # a title
    if header and len(header) < width:
        number = next(number for number, row in numbered[first:] if len(row) == width)
        raise CaptureError(f"line {number} has {width} cells but the header has {len(header)}")

    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    labels = header[:width] or [""] * width
    logic = [
        at
        for at, cells in enumerate(columns)
        if 2 * sum(cell.lower() in LEVELS for cell in cells) > len(cells)
        and (labels[at] or not header)
        and not TIME_LABEL.fullmatch(labels[at])
    ]
    if not logic:
        raise CaptureError(
            f"line {numbered[first][0]}: no column holds levels of 0 and 1;"
            " export the raw digital channels, not voltages or decoded data"
        )
    channels = {}
    for place, at in enumerate(logic):
        fallback = names[place].strip() if place < len(names) else f"D{place}"
        channels[at] = fallback if labels[at].lower() in ("", "logic") else labels[at]

    time = None
    timed = [at for at, label in enumerate(labels) if TIME_LABEL.fullmatch(label)]
    # A label that is not known must not hide times, or the rows would pass for samples.
    timed += [at for at in range(logic[0]) if any(columns[at]) and (labels[at] or not header)]
    if timed:
        at = timed[0]
        if not any(map(looks_like_time, columns[at])):
            raise CaptureError(f"line {numbered[first][0]}: {quoted(columns[at][0])} is no time")
        time = TimeColumn(at, labels[at], columns[at], stated_hz, given_hz)
    elif not (given_hz or stated_hz):
        raise CaptureError("it has neither a time column nor a sample rate; give --sample-rate")
    widths = range(max(logic + timed[:1]) + 1, max(width, len(header)) + 1)
    return Layout(delimiter, numbered[first][0], widths, channels, time, given_hz or stated_hz)


def _delimiter(lines: list[str]) -> str:
    """Commas come last, since beside another delimiter they are decimal commas."""
    rows = [line.strip() for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
    return next((mark for mark in "\t;|" if 2 * sum(mark in row for row in rows) > len(rows)), ",")


def _is_header(row: list[str]) -> bool:
    return "logic" in row or (len(row) > 1 and any(map(TIME_LABEL.fullmatch, row)))


def _first_data_row(rows: list[list[str]], names: list[str]) -> int:
    for at, row in enumerate(rows):
        if _is_header(row):
            if at + 1 == len(rows):
                raise CaptureError("it has a header but no rows")
            return at + 1
        cells = [cell for cell in row if cell]
        if row != names and all(cell.lower() in LEVELS or looks_like_time(cell) for cell in cells):
            return at
    start = f"; it starts with {quoted(','.join(rows[0]))}" if rows else ""
    raise CaptureError(f"it is no sigrok session or VCD file, and has no CSV rows of levels{start}")
