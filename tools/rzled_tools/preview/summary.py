"""What `rzled run` prints at the end."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from rich.console import Group, RenderableType
from rich.text import Text

from ..wire import Report, pulse_table
from ..wire.table import VERDICT_STYLES
from .output import MOST_PIXELS, Output, Pixels
from .panels import pins_text
from .session import Session

_COLOURS_A_LINE = 12


def verdict(session: Session) -> str:
    verdicts = {output.chain.report.verdict for output in session.outputs}
    if "violation" in verdicts or any(output.lacks_resets for output in session.outputs):
        return "violation"
    return "in spec" if any(output.frames for output in session.outputs) else "inconclusive"


def summary(session: Session, with_colours: bool) -> Group:
    parts: list[RenderableType] = []
    groups: dict[object, list[Output]] = {}
    for output in sorted(session.outputs, key=lambda output: output.pin):
        groups.setdefault((output.wiring, output.wiring.pins or output.pin), []).append(output)
    for outputs in groups.values():
        parts += [pulse_table(_merged(outputs), _title(outputs))]
        if any(output.lacks_resets for output in outputs):
            fault = f"Over {MOST_PIXELS} pixels came without a reset, so the LEDs never latch"
            parts.append(Text(f"{fault}: pause between frames", VERDICT_STYLES["violation"]))
        parts.append("")
    if with_colours and session.shown:
        parts.append("Last colours:")
        for pin, (_, pixels) in sorted(session.shown.items()):
            parts += _colour_lines(pin, pixels)
        parts.append("")
    return Group(*parts, *_totals(session))


def _title(outputs: list[Output]) -> str:
    busiest = max(outputs, key=lambda output: output.frames)
    pins, pixels = pins_text([output.pin for output in outputs]), sum(out.n for out in outputs)
    return (
        f"{pins}: {pixels} {busiest.chip.name}, {busiest.frames} frame{'s' * (busiest.frames != 1)}"
    )


def _merged(outputs: list[Output]) -> Report:
    """One report for all the lanes of a Lanes."""
    reports = [output.chain.report for output in outputs]
    widths_ns: dict[str, tuple[float, float]] = {}
    for report in reports:
        for name, span in report.widths_ns.items():
            known = widths_ns.get(name, span)
            widths_ns[name] = min(known[0], span[0]), max(known[1], span[1])
    return replace(
        reports[0],
        widths_ns=widths_ns,
        violations=next((report.violations for report in reports if report.violations), []),
        violation_count=sum(report.violation_count for report in reports),
    )


def _colour_lines(pin: int, pixels: Pixels) -> Iterator[str]:
    """In hex as RRGGBB or RRGGBBWW, with a run of one colour as `ff0000*60`."""
    runs = [(colour, len(list(same))) for colour, same in groupby(bytes(p).hex() for p in pixels)]
    words = [colour + f"*{count}" * (count > 1) for colour, count in runs]
    for at in range(0, len(words), _COLOURS_A_LINE):
        yield f"{'' if at else f'GP{pin}':<5}{' '.join(words[at : at + _COLOURS_A_LINE])}"


def _totals(session: Session) -> Iterator[RenderableType]:
    busiest = max(session.outputs, key=lambda output: output.frames, default=None)
    result = verdict(session)
    yield f"Frames:       {busiest.frames if busiest else 0}"
    if busiest and busiest.fps:
        yield f"Frame rate:   {busiest.fps:.1f} frames/s, leaving out the time that Python takes"
    if session.shown:
        assumed = any(output.chip.current_assumed for output in session.outputs)
        note = ", with currents that the datasheet lacks assumed high" if assumed else ""
        yield f"Peak current: {session.peak_ma:.0f} mA{note}"
    note = ": no frame reached any LED" if result == "inconclusive" else ""
    yield Text.assemble("Timing:       ", (result + note, VERDICT_STYLES[result]), " (simulated)")
    if session.script_failed:
        yield Text.assemble("Script:       ", ("failed; its traceback is above", "bold red"))
