"""`rzled check`: hold a logic analyser's capture to a datasheet."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from rich.console import Console
from rich.progress import Progress
from rzled import Chip

from ..captures.capture import CaptureError
from ..captures.check import check_capture
from ..captures.summary import for_people, for_programs
from ..wire import Frame
from ._shared import EXIT_STATUS, FileError, chip_named, frequency_hz, show


@click.command("check")
@click.argument("capture", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--chip", required=True, type=chip_named, metavar="CHIP", help="See `rzled chips`.")
@click.option("--channel", metavar="NAME", help="The data channel's name or number.")
@click.option(
    "--sample-rate",
    "sample_hz",
    type=frequency_hz,
    metavar="RATE",
    help="The analyser's rate, such as 24MHz, if the file does not state it.",
)
@click.option("--invert", is_flag=True, help="The probe was on the inverted signal.")
@click.option("--frames", is_flag=True, help="Print only the wire bytes in hex, a line a frame.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    capture: Path,
    chip: Chip,
    channel: str | None,
    sample_hz: int | None,
    invert: bool,
    frames: bool,
    as_json: bool,
) -> None:
    """Check a logic analyser's capture against a datasheet.

    CAPTURE is a sigrok .sr, VCD or CSV file of up to 4 GB, unpacked.
    Exit status: 0 in spec, 1 violation, 2 unreadable, 3 inconclusive.
    """
    kept: list[str] = []

    def take(frame: Frame) -> None:
        if frames and as_json:
            kept.append(frame.data.hex())
        elif frames and frame.data:
            click.echo(frame.data.hex())

    # Frames that scroll past on the terminal show progress enough, and would tear the bar.
    scrolling = frames and not as_json and Console().is_terminal
    try:
        with _progress_bar(hidden=scrolling) as on_progress:
            findings = check_capture(
                capture,
                chip,
                channel=channel,
                sample_hz=sample_hz,
                invert=invert,
                on_frame=take,
                on_progress=on_progress,
            )
    except BrokenPipeError:
        raise  # click ends quietly, as after `| head`
    except (CaptureError, OSError) as error:
        raise FileError(f"cannot check {capture}: {error}") from error

    if as_json:
        report = for_programs(findings) | ({"frames": kept} if frames else {})
        click.echo(json.dumps(report, indent=2))
    elif frames:
        for note in findings.notes:
            click.echo(note, err=True)
    else:
        show(for_people(findings))
    raise SystemExit(EXIT_STATUS[findings.report.verdict])


@contextmanager
def _progress_bar(hidden: bool) -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True)
    disable = hidden or not console.is_terminal
    with Progress(console=console, transient=True, redirect_stdout=False, disable=disable) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda share_read: bar.update(task, completed=share_read)
