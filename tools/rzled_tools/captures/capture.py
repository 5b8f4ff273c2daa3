"""What every reader gives: named channels, and their levels a block at a time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..printable import printable
from ..wire.pulses import Floats
from ..wire.vcd_comments import Hookup

MAX_BYTES = 4_000_000_000
NO_DATA = 2  # a level besides 0 and 1: the file says X or Z

Levels = NDArray[np.uint8]


class CaptureError(ValueError):
    """The file cannot be checked; the message says where and why."""


class Trace(NamedTuple):
    """One channel's level from each time on. A level may repeat the one before."""

    times_ns: Floats
    levels: Levels


class Block(NamedTuple):
    traces: dict[int, Trace]  # by place in `Capture.channels`
    end_ns: float
    share_read: float


class Swing(NamedTuple):
    low_v: float
    high_v: float


class Capture(ABC):
    def __init__(self, channels: list[str], sample_ns: float | None) -> None:
        self.channels = [printable(name) for name in channels]
        self.sample_ns = sample_ns  # as the user or the file states it; 0 if times are exact
        self.swings: dict[int, Swing] = {}  # of the channels that are in volts
        self.hookups: list[Hookup] = []  # from rzled's own files

    @abstractmethod
    def read(self, wanted: list[int]) -> Iterator[Block]:
        """From the start, on every call."""


def changes(times_ns: Floats, levels: Levels) -> Trace:
    """The first row, and those that differ from the one before."""
    kept = np.ones(levels.size, np.bool_)
    kept[1:] = levels[1:] != levels[:-1]
    return Trace(times_ns[kept], levels[kept])


def check_size(size_bytes: int, what: str) -> None:
    if size_bytes > MAX_BYTES:
        raise CaptureError(
            f"{what} {size_bytes:,} bytes and the limit is {MAX_BYTES:,}; save a shorter part"
        )


def parse_hz(text: str) -> float | None:
    """Such as "24 MHz", "12,5M", "500 MS/s" or "4e6". None if it is no frequency."""
    found = re.fullmatch(
        r"(\d+(?:[.,]\d+)?(?:e\+?\d)?)\s*([kmg]?)(hz|sa?/s)?", text.strip().lower()
    )
    if not found:
        return None
    hz = float(found[1].replace(",", ".")) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[found[2]]
    return hz if 1 <= hz <= 1e12 else None
