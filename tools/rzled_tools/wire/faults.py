"""Counts violations as they stream past, and keeps the first few and the worst of each kind."""

from collections.abc import Iterable
from typing import NamedTuple

LISTED = 10


class Violation(NamedTuple):
    """Frames, pixels and the bits of a pixel count from 0; the time is the pulse's rising edge."""

    time_ns: float
    frame: int
    pixel: int
    bit: int
    what: str

    def __str__(self) -> str:
        place = f"frame {self.frame}, pixel {self.pixel}, bit {self.bit}"
        return f"{self.time_ns / 1e6:.6f} ms, {place}: {self.what}"


class Fault(NamedTuple):
    """All the violations of one kind, such as "t0h long"."""

    kind: str
    times: int
    worst: Violation
    excess: float  # how far outside its limit, as a share of it; infinite for a broken frame

    def __str__(self) -> str:
        return f"{self.times} times, worst at {self.worst}" if self.times > 1 else str(self.worst)


class Tally:
    def __init__(self) -> None:
        self.first: list[Violation] = []
        self.faults: list[Fault] = []

    @property
    def count(self) -> int:
        return sum(fault.times for fault in self.faults)

    def lists(self, time_ns: float) -> bool:
        """Whether a violation at this time would be among the first."""
        return len(self.first) < LISTED or time_ns <= self.first[-1].time_ns

    def add(self, first: list[Violation], faults: list[Fault]) -> None:
        self.first = sorted(self.first + first, key=lambda found: found.time_ns)[:LISTED]
        self.faults = by_kind(self.faults + faults)


def by_kind(faults: Iterable[Fault]) -> list[Fault]:
    """One of each kind, worst first."""
    kinds: dict[str, Fault] = {}
    for fault in sorted(faults, key=lambda fault: (-fault.excess, fault.worst)):
        worst = kinds.get(fault.kind)
        kinds[fault.kind] = worst._replace(times=worst.times + fault.times) if worst else fault
    return list(kinds.values())
