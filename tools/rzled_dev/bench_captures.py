"""Time and peak memory of `rzled check` on generated captures, beside sigrok-cli's decoder."""

import random
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

_FRAME_COUNTS = 200, 2000
_PIXELS = 24
# In samples at 24 MHz: the high of a 0 and of a 1, a whole bit, and a reset.
_HIGHS, _PERIOD, _RESET = (7, 18), 32, 8000


def main() -> None:
    print(f"rzled check: {_PIXELS} random pixels a frame, sampled at 24 MHz; whole processes")
    print(f"{'file':6}{'frames':>8}{'program':>13}{'seconds':>9}{'peak MB':>9}")
    writers: dict[str, Callable[[Path, int], None]] = {"sr": _sr, "vcd": _vcd, "csv": _csv}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, write in writers.items():
            for frames in _FRAME_COUNTS:
                path = Path(folder, f"capture.{suffix}")
                write(path, frames)
                for program, command, lines in _contenders(path, frames):
                    seconds, peak_mb = _measure(command, lines)
                    print(f"{suffix:6}{frames:8}{program:>13}{seconds:9.2f}{peak_mb:9.0f}")
    if not shutil.which("sigrok-cli"):
        print("sigrok-cli is not installed, so there is no peer to compare with")


def _contenders(path: Path, frames: int) -> Iterator[tuple[str, list[str], int]]:
    """Each with the number of lines that it prints if it decodes everything."""
    rzled = [sys.executable, "-c", "from rzled_tools.cli import main; main()"]
    yield "rzled", [*rzled, "check", str(path), "--chip", "SK6812", "--frames"], frames
    if path.suffix == ".sr" and shutil.which("sigrok-cli"):
        decoder = ["-P", "rgb_led_ws281x:din=D0", "-A", "rgb_led_ws281x=rgb"]
        yield "sigrok-cli", ["sigrok-cli", "-i", str(path), *decoder], frames * _PIXELS


def _measure(command: list[str], expected_lines: int) -> tuple[float, float]:
    # A child inherits its parent's peak on Linux, so a bare interpreter starts it.
    launcher = (
        "import resource, subprocess, sys; status = subprocess.call(sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status)"
    )
    start = time.perf_counter()
    *lines, peak = subprocess.check_output([sys.executable, "-Sc", launcher, *command]).splitlines()
    seconds = time.perf_counter() - start
    if len(lines) != expected_lines:
        raise RuntimeError(f"{command[0]} printed {len(lines)} lines, not {expected_lines}")
    return seconds, int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def _runs(frames: int) -> Iterator[tuple[int, int]]:
    """(level, how many samples it lasts), from a leading reset on."""
    rng = random.Random(0)
    yield 0, _RESET
    for _ in range(frames):
        for bits_left in reversed(range(24 * _PIXELS)):
            high = rng.choice(_HIGHS)
            yield 1, high
            yield 0, _PERIOD - high if bits_left else _RESET


def _changes(frames: int) -> Iterator[tuple[int, int]]:
    """(time in ns, level), with a last row that marks the end."""
    sample = 0
    for level, length in _runs(frames):
        yield round(sample * 1000 / 24), level
        sample += length
    yield round(sample * 1000 / 24), 0


def _sr(path: Path, frames: int) -> None:
    device = "capturefile=logic-1\ntotal probes=1\nsamplerate=24 MHz\nprobe1=D0\nunitsize=1\n"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[device 1]\n{device}")
        with archive.open("logic-1-1", "w") as file:
            file.writelines(bytes([level]) * length for level, length in _runs(frames))


def _vcd(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write("$timescale 1 ns $end\n$var wire 1 ! D0 $end\n$enddefinitions $end\n")
        file.writelines(f"#{ns} {level}!\n" for ns, level in _changes(frames))


def _csv(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write("Time [s],Channel 0\n")
        file.writelines(f"{ns / 1e9:.9f},{level}\n" for ns, level in _changes(frames))


if __name__ == "__main__":
    main()
