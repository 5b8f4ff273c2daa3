"""What the judge found."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .faults import Fault, Violation, by_kind
from .limits import COARSEST_SAMPLE_NS, Limits, Span, Verdict, tidy, widened

if TYPE_CHECKING:
    from rzled import Chip


class Frame(NamedTuple):
    """The whole bytes between two resets, from the first rising edge to the last falling one."""

    data: bytes
    start_ns: float
    end_ns: float
    cut_off: bool  # the recording began or ended inside it

    def pixels(self, order: str) -> NDArray[np.uint8]:
        """A row for each whole pixel, as R, G, B(, W)."""
        count = len(self.data) // len(order)
        sent = np.frombuffer(self.data, np.uint8, count * len(order)).reshape(count, len(order))
        return sent[:, [order.index(name) for name in "RGBW"[: len(order)]]]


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
    faults: list[Fault] = field(default_factory=list)  # violations, or else doubts, by kind
    longest_frame_bits: int = 0
    has_whole_frame: bool = False  # one that was seen from its start to its end

    @property
    def fills_a_pixel(self) -> bool:
        return self.longest_frame_bits >= 8 * len(self.chip.order)

    @property
    def may_be_a_clock(self) -> bool:
        """A clock and the middle of a black or white frame look alike: one bit, and no pause."""
        has_both_bits = "t0h" in self.widths_ns and "t1h" in self.widths_ns
        return not (has_both_bits or "reset" in self.widths_ns or self.has_whole_frame)

    @property
    def holds_led_data(self) -> bool:
        """Without it, widths that happen to fit a table prove nothing."""
        return self.fills_a_pixel and not self.may_be_a_clock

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
        if self.doubts or not self.holds_led_data or self.sample_ns > COARSEST_SAMPLE_NS:
            return "inconclusive"
        return "in spec"

    @property
    def in_spec(self) -> bool:
        """False for a silent line or a clock too: they prove nothing."""
        return self.verdict == "in spec"

    def joined(self, other: Report) -> Report:
        """With the widths and violations of another line of the same chip, such as a lane."""
        return replace(
            self,
            widths_ns=widened(self.widths_ns, other.widths_ns),
            violations=self.violations or other.violations,
            violation_count=self.violation_count + other.violation_count,
            faults=by_kind(self.faults + other.faults),
            longest_frame_bits=max(self.longest_frame_bits, other.longest_frame_bits),
            has_whole_frame=self.has_whole_frame or other.has_whole_frame,
        )
