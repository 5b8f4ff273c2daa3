"""Picks the reader by what a file holds, whatever it is called."""

import re
from collections.abc import Callable
from pathlib import Path

from .capture import Capture, CaptureError, check_size
from .csv_file import CsvCapture
from .csv_layout import find_layout
from .csv_rows import CsvRows
from .scope_file import ScopeCapture
from .sigrok_file import SigrokCapture
from .text import TextFile
from .vcd_file import VcdCapture

_EXPORT = "export the capture from the analyser's program as CSV or VCD"
_NOT_READ = {
    b"<SALEAE>": f"this is a Saleae binary export; {_EXPORT}",
    b"\x1f\x8b": "this is a gzip file; unpack it first",
    b"\xd0\xcf\x11\xe0": "this is a spreadsheet; save it as CSV",
}


def open_capture(
    path: Path, sample_hz: float | None, on_progress: Callable[[float], None]
) -> Capture:
    """`sample_hz` overrides the rate that the file states."""
    if not path.is_file():
        raise CaptureError("it is read twice, so it must be a file and not a pipe")
    check_size(path.stat().st_size, "the file has")
    with path.open("rb") as file:
        magic = file.read(8)
    for start, advice in _NOT_READ.items():
        if magic.startswith(start):
            raise CaptureError(advice)
    if magic.startswith((b"PK\3\4", b"PK\5\6")):
        return SigrokCapture(path, sample_hz)
    text = TextFile(path)
    if re.search(r"^\s*\$(date|version|comment|timescale|scope|var)\s", text.head, re.MULTILINE):
        return VcdCapture(text, sample_hz)
    rows = CsvRows(text, find_layout(text.head, sample_hz))
    return ScopeCapture(rows, on_progress) if rows.layout.volts_per_unit else CsvCapture(rows)
