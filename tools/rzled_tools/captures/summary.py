"""A capture's findings, for people and for programs."""

from typing import Any

from rich.console import Group
from rich.text import Text

from ..wire import pulse_table
from ..wire.limits import COARSEST_SAMPLE_NS, duration, tidy
from .check import Findings


def for_people(findings: Findings) -> Group:
    report = findings.report
    rate = f"{1000 / report.sample_ns:.5g} MHz ({duration(report.sample_ns)} a sample)"
    if findings.sample_inferred:
        rate += ", inferred from the edges; --sample-rate overrides it"
    above = [f"Channel {findings.channel}, {rate}", _frames_text(findings), ""]
    below = list(findings.notes)
    if report.sample_ns <= COARSEST_SAMPLE_NS:
        below.append(f"The widths suit: {', '.join(findings.suits) or 'no known chip for certain'}")
    if findings.may_suit:
        below.append(f"Within a sample of a limit: {', '.join(findings.may_suit)}")
    return Group(*map(Text, above), pulse_table(report), Text(), *map(Text, below))


def for_programs(findings: Findings) -> dict[str, Any]:
    report = findings.report
    return {
        "verdict": report.verdict,
        "chip": report.chip.name,
        "channel": findings.channel,
        "sample_ns": tidy(report.sample_ns),
        "sample_inferred": findings.sample_inferred,
        "frame_count": report.frame_count,
        "frame_sizes": [
            {"bytes": size, "count": count} for size, count in findings.frame_sizes.most_common()
        ],
        "cut_off_frames": findings.cut_off_frames,
        "widths_ns": report.widths_ns,
        "margin_ns": report.margin_ns,
        "violation_count": report.violation_count,
        "violations": [violation._asdict() for violation in report.violations],
        "doubts": [doubt._asdict() for doubt in report.doubts],
        "suits": findings.suits,
        "may_suit": findings.may_suit,
        "notes": findings.notes,
    }


def _frames_text(findings: Findings) -> str:
    channels = len(findings.report.chip.order)
    parts = []
    for size, count in findings.frame_sizes.most_common(3):
        length = _counted(size, "byte") if size % channels else _counted(size // channels, "pixel")
        parts.append(f"{count} of {length}")
    if others := sum(count for _, count in findings.frame_sizes.most_common()[3:]):
        parts.append(f"{others} of other lengths")
    if findings.cut_off_frames:
        parts.append(f"{len(findings.cut_off_frames)} cut off by the capture's start or end")
    return f"{_counted(findings.report.frame_count, 'frame')}: {', '.join(parts)}".rstrip(": ")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
