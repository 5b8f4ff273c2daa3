"""What a Pico SDK program says about itself: the records that `picotool info` shows."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

from .uf2 import FLASH_START, Uf2

# Between two markers: the start and end of a list of pointers to records, and the RAM copy table.
_HEADER = re.compile(rb"\xf2\xeb\x88\x71(.{8}).{4}\x90\xa3\x1a\xe7", re.DOTALL)
_HEADER_SEARCH_BYTES = 8192
_MAX_RECORDS = 4096
_RECORD = struct.Struct("<H2s3I")  # type, owner's tag, and as many words as we use of any type
_INTEGER, _STRING, _BLOCK_DEVICE = 5, 6, 7
_BINARY_END, _VERSION, _BOARD = 0x68F465DE, 0x11A9BC3A, 0xB63CFFBB


@dataclass
class BinaryInfo:
    """None stands for a record that the image lacks."""

    version: str | None = None
    sdk_board: str | None = None
    end_address: int | None = None
    filesystem: range | None = None  # MicroPython's, in flash addresses


def read_binary_info(image: Uf2) -> BinaryInfo:
    info = BinaryInfo()
    for kind, tag, first, second, third in _records(image):
        if (kind, tag, first) == (_STRING, b"RP", _VERSION):
            info.version = _string(image, second)
        elif (kind, tag, first) == (_STRING, b"RP", _BOARD):
            info.sdk_board = _string(image, second)
        elif (kind, tag, first) == (_INTEGER, b"RP", _BINARY_END):
            info.end_address = second
        # A ROMFS partition has the same type and tag, under another name.
        elif (kind, tag) == (_BLOCK_DEVICE, b"MP") and _string(image, first) == "MicroPython":
            info.filesystem = range(second, second + third)
    return info


def _records(image: Uf2) -> Iterator[tuple[int, bytes, int, int, int]]:
    header = _HEADER.search(image.read(FLASH_START, _HEADER_SEARCH_BYTES))
    if not header:
        return
    start, end = struct.unpack("<2I", header[1])
    for slot in range(start, end, 4)[:_MAX_RECORDS]:
        record = image.read(int.from_bytes(image.read(slot, 4), "little"), _RECORD.size)
        yield _RECORD.unpack(record.ljust(_RECORD.size, b"\0"))


def _string(image: Uf2, address: int) -> str | None:
    return image.read(address, 128).partition(b"\0")[0].decode(errors="replace") or None
