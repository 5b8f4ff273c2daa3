"""A text file in whichever encoding and line ending it was saved, as blocks of whole lines."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .capture import CaptureError

_BLOCK_CHARS = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Lines(NamedTuple):
    text: str  # ends with a newline
    first_number: int
    share_read: float


class TextFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            start = file.read(4096)
        self._encoding = _encoding_of(start)
        if "\0" in start.decode(self._encoding, "ignore")[:256]:
            raise CaptureError("it is not a sigrok session (.sr), a VCD file or a CSV file")
        self.head = next((lines.text for lines in self.blocks()), "")
        if not self.head.strip():
            raise CaptureError("the file is empty")

    def blocks(self, from_line: int = 1) -> Iterator[Lines]:
        size_bytes = self._path.stat().st_size
        with (
            self._path.open("rb") as raw,
            io.TextIOWrapper(raw, self._encoding, errors="replace") as file,
        ):
            for _ in range(from_line - 1):
                file.readline(2 * _BLOCK_CHARS)
            number = from_line
            while text := file.read(_BLOCK_CHARS):
                rest = file.readline(_BLOCK_CHARS)
                if len(rest) == _BLOCK_CHARS:
                    number += text.count("\n")
                    raise CaptureError(f"line {number} is over {_BLOCK_CHARS:,} characters long")
                # DOS tools end a file with Ctrl-Z, and joined files keep their byte-order marks.
                text = (text + rest).rstrip("\x1a").replace("\ufeff", "").removesuffix("\n") + "\n"
                yield Lines(text, number, raw.tell() / size_bytes)
                number += text.count("\n")


def quoted(text: str) -> str:
    """For messages: safe to print, and short."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.9 * len(high_bytes):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"  # a wrong guess can only garble a channel's name
    return "utf-8"
