"""Measured pulses beside the datasheet's windows, for the terminal."""

from math import inf

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from .limits import LABELS, Limits, Span, duration
from .report import Report

VERDICT_STYLES = {"in spec": "green", "violation": "bold red", "inconclusive": "yellow"}


def pulse_table(report: Report, title: str | None = None) -> Group:
    """The table, then the first violations or doubts, then the verdict."""
    limits = Limits(report.chip, report.sample_ns)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    table.add_column("Pulse")
    for heading in ("Measured", "Datasheet", "Margin"):
        table.add_column(heading, justify="right")
    table.add_column("Verdict")
    for name, label in LABELS.items():
        span = report.widths_ns.get(name)
        if span is None:
            table.add_row(label, "none seen", limits.window_text(name), style="dim")
            continue
        margin_ns, verdict = limits.margin_ns(name, span), limits.verdict(name, span)
        table.add_row(
            label,
            _span_text(span),
            limits.window_text(name),
            "" if margin_ns == inf else duration(margin_ns),
            Text(verdict, VERDICT_STYLES[verdict]),
        )
    heading = title or f"Measured pulses against the {report.chip.name} datasheet"
    listed = [Text(f"  {found}") for found in report.violations or report.doubts[:3]]
    verdict_line = Text(_verdict_text(report), VERDICT_STYLES[report.verdict])
    return Group(Text(heading, "bold"), table, *listed, verdict_line)


def _span_text(span: Span) -> str:
    least, most = map(duration, span)
    if least == most:
        return least
    number, unit = least.split()
    return f"{number}-{most}" if most.endswith(f" {unit}") else f"{least} to {most}"


def _verdict_text(report: Report) -> str:
    name, count = report.chip.name, report.violation_count
    if count:
        return f"Out of spec for {name}: {count} violation{'s' * (count > 1)}"
    if report.margin_ns is None:
        return f"Inconclusive for {name}: no whole pulse"
    if report.in_spec:
        return f"In spec for {name}, with a margin of {duration(report.margin_ns)}"
    return f"Inconclusive for {name}: samples {duration(report.sample_ns)} apart cannot tell"
