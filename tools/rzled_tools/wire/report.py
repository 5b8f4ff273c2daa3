"""What the judge found."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from .limits import COARSEST_SAMPLE_NS, Limits, Span, Verdict, tidy

if TYPE_CHECKING:
    from rzled import Chip


class Frame(NamedTuple):
    """The whole bytes between two resets, from the first rising edge to the last falling one."""

    data: bytes
    start_ns: float
    end_ns: float
    cut_off: bool  # the recording began or ended inside it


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


@dataclass(frozen=True)
class Report:
    chip: Chip
    sample_ns: float
    frames: list[bytes]  # all of them, or the newest `keep_frames`
    frame_starts_ns: list[float]
    frame_count: int
    widths_ns: dict[str, Span]  # t0h, t0l, t1h, t1l, period, reset: those that occurred
    violations: list[Violation]  # the first few
    violation_count: int
    doubts: list[Violation]  # the first few widths that the sample period leaves open

    @property
    def margin_ns(self) -> float | None:
        """The least distance to a limit of the four phases and the period; None if no pulses."""
        limits = Limits(self.chip)
        spans = [item for item in self.widths_ns.items() if item[0] != "reset"]
        return tidy(min(limits.margin_ns(*item) for item in spans)) if spans else None

    @property
    def verdict(self) -> Verdict:
        if self.violation_count:
            return "violation"
        if self.doubts or not self.widths_ns or self.sample_ns > COARSEST_SAMPLE_NS:
            return "inconclusive"
        return "in spec"

    @property
    def in_spec(self) -> bool:
        """False for a silent line too: it proves nothing."""
        return self.verdict == "in spec"
