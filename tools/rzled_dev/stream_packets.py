"""Frames and packets as PC programs send them, for the tests and the benchmark.

Nothing here shares code with the firmware's parsers.
"""

import struct
from collections.abc import Callable
from typing import NamedTuple

DDP_PORT, E131_PORT, ARTNET_PORT = 4048, 5568, 6454
SENDER = bytes(range(16))


def _counted(magic: bytes, count: int) -> bytes:
    high, low = divmod(count, 256)
    return magic + bytes([high, low, high ^ low ^ 0x55])


def adalight(pixels: bytes, counts_all: bool = False) -> bytes:
    """The count is one less than the pixels, except from LedFx and OpenRGB."""
    return _counted(b"Ada", len(pixels) // 3 - (not counts_all)) + pixels


def awa(pixels: bytes, width: int = 3, calibration: bytes = b"", sums: int = 3) -> bytes:
    body = pixels + calibration
    first = second = third = 0
    for index, value in enumerate(body):
        first = (first + value) % 255
        second = (second + first) % 255
        third = (third + (value ^ index % 256)) % 255
    magic = b"AWa" if width == 4 else b"AwA" if calibration else b"Awa"
    trailer = bytes([first, second, 0xAA if third == 0x41 else third])
    return _counted(magic, len(pixels) // width - 1) + body + trailer[:sums]


def tpm2(pixels: bytes) -> bytes:
    return b"\xc9\xda" + struct.pack(">H", len(pixels)) + pixels + b"\x36"


def ddp(
    data: bytes,
    offset: int = 0,
    flags: int = 0x41,
    sequence: int = 0,
    kind: int = 0x0B,
    target: int = 1,
) -> bytes:
    timecode = b"time" if flags & 0x10 else b""
    return struct.pack(">4BIH", flags, sequence, kind, target, offset, len(data)) + timecode + data


def ddp_frame(pixels: bytes, offset: int = 0, push: bool = True, kind: int = 0x0B) -> list[bytes]:
    return [
        ddp(
            pixels[at : at + 1440], offset + at, 0x40 | (push and at + 1440 >= len(pixels)), 0, kind
        )
        for at in range(0, len(pixels), 1440)
    ]


DDP_SYNC = ddp(b"", kind=0x80)


def _e131_layer(vector: bytes, content: bytes) -> bytes:
    return struct.pack(">H", 0x7000 + 2 + len(vector) + len(content)) + vector + content


def _e131_root(vector: int, sender: bytes, frame: bytes) -> bytes:
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + _e131_layer(struct.pack(">I", vector), sender + frame)


def e131(
    levels: bytes,
    universe: int = 1,
    sequence: int = 0,
    *,
    priority: int = 100,
    sync: int = 0,
    options: int = 0,
    start_code: int = 0,
    sender: bytes = SENDER,
) -> bytes:
    values = struct.pack(">BHHHB", 0xA1, 0, 1, len(levels) + 1, start_code) + levels
    fields = struct.pack(">64sBHBBH", b"test", priority, sync, sequence % 256, options, universe)
    return _e131_root(4, sender, _e131_layer(b"\0\0\0\2", fields + _e131_layer(b"\2", values)))


def e131_sync(universe: int, sender: bytes = SENDER) -> bytes:
    return _e131_root(8, sender, _e131_layer(b"\0\0\0\1", struct.pack(">BHH", 0, universe, 0)))


def artnet(levels: bytes, universe: int = 0, sequence: int = 0) -> bytes:
    address = struct.pack("<BBH", sequence % 256, 0, universe)
    return b"Art-Net\0\0\x50\0\x0e" + address + struct.pack(">H", len(levels)) + levels


ARTNET_SYNC = b"Art-Net\0\0\x52\0\x0e\0\0"
ARTNET_POLL = b"Art-Net\0\0\x20\0\x0e\0\0"


def universes(pixels: bytes, channels: int = 510) -> list[bytes]:
    return [pixels[at : at + channels] for at in range(0, len(pixels), channels)]


class SharedShow(NamedTuple):
    """One show of 900 pixels for three boards, with a sync packet."""

    source: Callable[[int], str]  # of each board, as code
    port: int
    packets: Callable[[bytes, int], list[bytes]]  # of a picture, given its number
    sync: bytes


SHARED_SHOWS = {
    "DDP": SharedShow(
        lambda board: f"Ddp(offset={900 * board})",
        DDP_PORT,
        lambda picture, _number: ddp_frame(picture, push=False),
        DDP_SYNC,
    ),
    "E1.31": SharedShow(
        lambda board: f"E131({1 + 2 * board}, 450)",
        E131_PORT,
        lambda picture, number: [
            e131(levels, universe, number, sync=7)
            for universe, levels in enumerate(universes(picture, 450), 1)
        ],
        e131_sync(7),
    ),
    "Art-Net": SharedShow(
        lambda board: f"ArtNet({2 * board}, 450)",
        ARTNET_PORT,
        lambda picture, number: [
            *[ARTNET_SYNC] * (number == 0),  # nothing else says that syncs will come
            *(artnet(levels, universe) for universe, levels in enumerate(universes(picture, 450))),
        ],
        ARTNET_SYNC,
    ),
}
