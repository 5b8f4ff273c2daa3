"""`rzled run`: play a board script on the simulator."""

import math
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path

import click
from rich.console import Console
from rzled import Chip

from ..preview.output import MOST_PIXELS
from ..preview.session import Options, Session
from ..preview.summary import summary, verdict
from ..preview.terminal import live_view
from ..sim.models import MODELS
from ..wire import VcdWriter
from ._shared import EXIT_STATUS, FileError, chip_named, needs_pictures, show

_SCRIPT_FAILED = 2
_OUTPUT_FILE = click.Path(dir_okay=False, writable=True, resolve_path=True, path_type=Path)


def _duration_s(text: str) -> float:
    seconds = float(text)
    if not (seconds >= 1e-6 and math.isfinite(seconds)):
        raise ValueError(f"{text} is not a time of at least 0.000001 seconds")
    return seconds


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)\s*[x*]\s*(\d+)", text.strip().lower())
    if not match or not 1 <= int(match[1]) * int(match[2]) <= MOST_PIXELS:
        raise ValueError(f"{text!r} is not a size such as 32x8, of 1 to {MOST_PIXELS} pixels")
    return int(match[1]), int(match[2])


@click.command("run")
@click.argument("script", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--seconds", type=_duration_s, metavar="S", help="Stop after so much board time.")
@click.option("--frames", type=click.IntRange(1), help="Stop once an output has shown so many.")
@click.option(
    "--chip",
    type=chip_named,
    metavar="CHIP",
    help="Judge every pin against this chip. Default: each rzled output's own, else COMMON.",
)
@click.option("--matrix", type=_size, metavar="WxH", help="Show each pin's LEDs as a grid.")
@click.option("--serpentine", is_flag=True, help="Every other row of --matrix runs backwards.")
@click.option("--board", type=click.Choice(list(MODELS)), default="pico", show_default=True)
@click.option("--gif", type=_OUTPUT_FILE, help="Record the LEDs as an animation.")
@click.option("--vcd", type=_OUTPUT_FILE, help="Save the pins' waveform, for PulseView or GTKWave.")
def command(
    script: Path,
    seconds: float | None,
    frames: int | None,
    chip: Chip | None,
    matrix: tuple[int, int] | None,
    serpentine: bool,
    board: str,
    gif: Path | None,
    vcd: Path | None,
) -> None:
    """Run a board script on a simulated board, and show its LEDs.

    It runs until it ends, a limit is reached, or you press Ctrl-C.
    Exit status: 0 in spec, 1 violation, 2 the script failed, 3 no frame was sent.
    """
    if serpentine and not matrix:
        raise click.UsageError("--serpentine needs --matrix")
    if gif and not find_spec("PIL"):
        raise FileError(needs_pictures("--gif", "Pillow"))
    _check_targets(script, [path for path in (gif, vcd) if path])

    is_live = sys.stdout.isatty() and Console().color_system is not None and not Console().no_color
    with _writing():
        writer = VcdWriter(vcd) if vcd else None
        session = Session(Options(board, seconds, frames, chip, matrix, serpentine), writer)
        with ExitStack() as stack:
            if writer:
                stack.callback(lambda: writer.close(session.now_ns))
            if gif:
                stack.enter_context(_recording(session, gif))
            if is_live:
                stack.enter_context(live_view(session, Console(markup=False, highlight=False)))
            session.run(script)
    show(summary(session, with_colours=not is_live))
    raise SystemExit(_SCRIPT_FAILED if session.script_failed else EXIT_STATUS[verdict(session)])


def _check_targets(script: Path, targets: list[Path]) -> None:
    """Before the run, so that a long one is not lost to a slip of the keyboard."""
    for number, target in enumerate(targets):
        if target.suffix.lower() == ".py" or target in (script.resolve(), *targets[:number]):
            raise FileError(f"{target} is a script or another output; choose another name")
        if not target.parent.is_dir():
            raise FileError(f"cannot write {target}: there is no folder {target.parent}")


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # click ends quietly, as after `| head`
    except OSError as error:
        raise FileError(f"cannot write {error.filename or 'a file'}: {error.strerror}") from error


@contextmanager
def _recording(session: Session, path: Path) -> Iterator[None]:
    from ..preview.gif import GifRecorder

    recorder = GifRecorder(path, session.panels)
    session.before_change = recorder.before_change
    yield
    if not recorder.save():
        click.echo(f"{path} was not written: no frame reached any LED", err=True)
