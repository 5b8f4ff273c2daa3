"""Works out from a CSV file's first lines what its columns are."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from .capture import CaptureError, parse_hz
from .csv_columns import IN_VOLTS, channel_name, find_channels, is_data
from .csv_header import find_header, is_header
from .csv_preamble import Row
from .csv_time import TIME_LABEL, TimeColumn, looks_like_time
from .text import quoted

# Tektronix and older Siglent scopes put their preamble beside the data.
_SIDE_COLUMNS = 3
# sigrok's comments start with ";". So does a row that lacks its first cell, but with a digit next.
# A spreadsheet's "#VALUE!" and "####" are damaged cells, not comments.
_COMMENT = re.compile(r"""\s*["']?(#\s|;[\s;"]*[^\W\d])""")
_SAMPLED_ROWS = 2000


@dataclass
class Layout:
    delimiter: str
    skipped: int  # columns at the left, which the other fields do not count
    first_line: int
    widths: range  # how many cells a row may have, without empty ones at its end
    channels: dict[int, str]  # column -> name
    volts_per_unit: dict[int, float]  # for the channels that are not logic
    time: TimeColumn | None
    sample_hz: float | None
    scope_hz: float | None  # from a preamble, which may be of the record before it was thinned


def split_row(line: str, delimiter: str, skipped: int = 0) -> Row:
    """The cells, trimmed; none for a blank row or a comment."""
    if _COMMENT.match(line):
        return []
    cells = line.split(delimiter)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]
    cells = [cell.strip().strip("'") for cell in cells[skipped:]]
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

    top = [split_row(line, delimiter) for line in lines[:5]]
    beside = any(len(row) > _SIDE_COLUMNS + 1 and row[0].lower() == "record length" for row in top)
    skipped = _SIDE_COLUMNS if beside else 0
    if skipped:
        names = re.findall(r'(?im)^"?source"?[,;\t]"?(\w+)', head)

    numbered = [
        (n, row) for n, line in enumerate(lines, 1) if (row := split_row(line, delimiter, skipped))
    ]
    first, header, scope_hz = find_header(
        [row for _, row in numbered], lambda row: row != names and is_data(row)
    )
    first_line, rows = numbered[first][0], [row for _, row in numbered[first:]]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if not is_header(header) and len(header) != width and not any(map(IN_VOLTS.fullmatch, header)):
        header = []  # a title
    if header and len(header) < width:
        line = next(line for line, row in numbered[first:] if len(row) == width)
        raise CaptureError(f"line {line} has {width} cells but the header has {len(header)}")
    if any(map(IN_VOLTS.fullmatch, header[width:])):  # a scope's channel may start late
        rows, width = [row + [""] * (len(header) - len(row)) for row in rows], len(header)

    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    labels = header[:width] or [""] * width
    usable = {
        at: cells
        for at, cells in enumerate(columns)
        if (labels[at] or not header) and not TIME_LABEL.fullmatch(labels[at])
    }
    places, volts_per_unit = find_channels(usable, labels)
    if not places:
        raise CaptureError(
            f"line {first_line}: no column holds levels of 0 and 1, or volts;"
            " export the raw channels, not decoded data"
        )
    channels = {}
    for place, at in enumerate(places):
        unnamed = f"CH{place + 1}" if at in volts_per_unit else f"D{place}"
        fallback = names[place].strip() if place < len(names) else unnamed
        channels[at] = channel_name(labels[at]) or fallback

    time, sample_hz = None, given_hz or stated_hz
    timed = [at for at, label in enumerate(labels) if TIME_LABEL.fullmatch(label)]
    # A label that is not known must not hide times, or the rows would pass for samples.
    timed += [at for at in range(places[0]) if any(columns[at]) and (labels[at] or not header)]
    if timed:
        at = timed[0]
        if not any(map(looks_like_time, columns[at])):
            raise CaptureError(f"line {first_line}: {quoted(columns[at][0])} is no time")
        counts_samples = labels[at].lower().startswith("sample")
        stated_hz = stated_hz or (scope_hz if counts_samples else None)
        time = TimeColumn(at, labels[at], columns[at], stated_hz, given_hz)
        sample_hz = given_hz or stated_hz
    elif not (sample_hz := sample_hz or scope_hz):
        raise CaptureError("it has neither a time column nor a sample rate; give --sample-rate")
    needed = [at for at in places if at not in volts_per_unit] + timed[:1]
    widths = range(max(needed, default=0) + 1, max(width, len(header)) + 1)
    return Layout(
        delimiter, skipped, first_line, widths, channels, volts_per_unit, time, sample_hz, scope_hz
    )


def _delimiter(lines: list[str]) -> str:
    """Commas come last, since beside another delimiter they are decimal commas."""
    rows = [line.strip() for line in lines if re.search(r"\d", line) and not _COMMENT.match(line)]
    return next((mark for mark in "\t;|" if 2 * sum(mark in row for row in rows) > len(rows)), ",")
