"""Runs one channel of a capture through the judge."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..wire import Frame, Judge, Report
from ..wire.limits import COARSEST_SAMPLE_NS, PAUSE_NS, Limits, duration
from .capture import NO_DATA, Block, CaptureError, Trace
from .channels import survey, whole_pulses
from .formats import open_capture
from .sampling import divide_bits, find_grid
from .suitability import Suitability

if TYPE_CHECKING:
    from rzled import Chip


@dataclass(frozen=True)
class Findings:
    report: Report
    channel: str
    sample_inferred: bool
    frame_sizes: Counter[int]  # bytes -> frames, without those cut off
    cut_off_frames: list[int]
    suits: list[str]
    may_suit: list[str]
    notes: list[str]


def check_capture(
    path: Path,
    chip: Chip,
    *,
    channel: str | None = None,
    sample_hz: float | None = None,
    invert: bool = False,
    on_frame: Callable[[Frame], None] = lambda frame: None,
    on_progress: Callable[[float], None] = lambda share_read: None,
) -> Findings:
    capture = open_capture(path, sample_hz)
    # Names are printed, and a control character in one would reach the terminal.
    capture.channels = [re.sub(r"[\0-\x1f\x7f-\x9f]", " ", name) for name in capture.channels]
    found = survey(capture, channel, on_progress)
    grid = find_grid(found.trace.times_ns[1:], capture.sample_ns)
    start = Trace(grid.snap(found.trace.times_ns), found.trace.levels ^ np.uint8(invert))
    high_ns = whole_pulses(start).high_ns
    one_above_ns, bits_are_sure = divide_bits(high_ns[high_ns < PAUSE_NS], grid.period_ns, chip)

    sizes: Counter[int] = Counter()
    cut_off: list[int] = []

    def count(frame: Frame) -> None:
        if frame.cut_off:
            cut_off.append(sizes.total() + len(cut_off))
        else:
            sizes[len(frame.data)] += 1
        on_frame(frame)

    suitability = Suitability(grid.period_ns, one_above_ns)
    lead_in_ns = start.times_ns[min(1 + start.levels[0], start.levels.size - 1)] - start.times_ns[0]
    judge = Judge(
        chip,
        keep_frames=0,
        on_frame=count,
        on_pulses=suitability.take if grid.period_ns <= COARSEST_SAMPLE_NS else None,
        sample_ns=grid.period_ns,
        one_above_ns=one_above_ns,
        starts_in_frame=bool(lead_in_ns <= Limits(chip).pause_above_ns),
    )
    skip_until_ns = -np.inf if _starts_on_an_edge(start) else found.trace.times_ns[1]
    end_ns = 0.0
    for block in _while_known(capture.read([found.channel]), found.channel):
        times_ns, levels = block.traces[found.channel]
        kept = times_ns >= skip_until_ns
        judge.feed(grid.snap(times_ns[kept]), levels[kept] != invert)
        end_ns = block.end_ns
        on_progress(block.share_read)
    judge.finish(end_ns)

    notes = _notes(judge.report, sizes, bits_are_sure)
    if found.rivals:
        rivals = ", ".join(capture.channels[rival] for rival in found.rivals)
        notes.insert(0, f"Not checked, but also like LED data: {rivals}. Choose with --channel.")
    return Findings(
        report=judge.report,
        channel=capture.channels[found.channel],
        sample_inferred=capture.sample_ns is None,
        frame_sizes=sizes,
        cut_off_frames=cut_off,
        suits=suitability.suits,
        may_suit=suitability.may_suit,
        notes=notes,
    )


def _starts_on_an_edge(start: Trace) -> bool:
    """A capture that begins high was triggered by that pulse if a later one is just the same."""
    if not start.levels[0] or start.levels.size < 3:
        return False
    high_ns, low_ns = np.diff(start.times_ns[:3])
    later = whole_pulses(start)
    return bool((np.hypot(later.high_ns - high_ns, later.low_ns - low_ns) < 0.01).any())


def _while_known(blocks: Iterator[Block], channel: int) -> Iterator[Block]:
    """Without the X levels at the start and the end. One in between would hide pulses."""
    started, lost_ns = False, None
    for block in blocks:
        times_ns, levels = block.traces[channel]
        known = levels != NO_DATA
        lost = np.flatnonzero(~known & (started | (np.cumsum(known) > 0)))
        started = started or bool(known.any())
        if lost_ns is None and lost.size:
            lost_ns = float(times_ns[lost[0]])
        if lost_ns is not None and (times_ns[known] > lost_ns).any():
            raise CaptureError(
                f"the channel has a gap (X or Z) at {lost_ns / 1e6:.6f} ms;"
                " save the part before it or after it"
            )
        trace = Trace(times_ns[known], levels[known])
        end_ns = block.end_ns if lost_ns is None else lost_ns
        yield Block({channel: trace}, end_ns, block.share_read)


def _notes(report: Report, sizes: Counter[int], bits_are_sure: bool) -> list[str]:
    notes = []
    if report.sample_ns > COARSEST_SAMPLE_NS:
        notes.append(
            f"Samples over {duration(COARSEST_SAMPLE_NS)} apart can miss a whole pulse."
            " Capture at 24 MHz or more."
        )
    elif report.doubts and not report.violations:
        notes.append("A width lies within one sample of a limit. Capture at a higher rate.")
    if not bits_are_sure:
        notes.append("Some highs could be either bit, so the decoded bytes may be wrong.")
    if report.widths_ns.get("t1h", (0, 0))[1] > PAUSE_NS and "reset" not in report.widths_ns:
        notes.append("The line rests high. If the probe is before an inverter, try --invert.")
    channels = len(report.chip.order)
    uneven = sum(frames for size, frames in sizes.items() if size % channels)
    if uneven:
        notes.append(
            f"{uneven} of the frames end inside a pixel: {report.chip.name} takes"
            f" {channels} bytes a pixel ({report.chip.order})."
        )
    return notes
