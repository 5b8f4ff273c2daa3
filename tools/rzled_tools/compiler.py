"""mpy-cross: MicroPython's own compiler, run on the PC."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

import mpy_cross
from mpy_cross.versions import mpy_version

Version = tuple[int, int, int]

_NEWEST = (999, 0, 0)


def compile_mpy(
    source: bytes, name: str, arch: str, micropython: Version = _NEWEST, keep_lines: bool = True
) -> bytes:
    """The .mpy of `source`, or a SyntaxError. `arch` is a name that mpy-cross knows.

    Tracebacks call the file `name`, so no host path gets into it. Without `keep_lines`, they give
    no line numbers, and `assert` does nothing.
    """
    with tempfile.TemporaryDirectory() as folder:
        source_path, output_path = Path(folder, "in.py"), Path(folder, "out.mpy")
        source_path.write_bytes(source)
        options = [f"-march={arch}", "-O0" if keep_lines else "-O3", "-s", name]
        result = subprocess.run(
            [_program(micropython), *options, "-o", output_path, source_path],
            capture_output=True,
        )
        if result.returncode:
            raise _refusal((result.stdout + result.stderr).decode(errors="replace"), name)
        return output_path.read_bytes()


def dotted(version: Version) -> str:
    return ".".join(map(str, version))


def _refusal(traceback: str, name: str) -> SyntaxError:
    line = re.search(r'", line (\d+)', traceback)
    reason = traceback.strip().rpartition("\n")[2] or "mpy-cross stopped without a reason"
    kind = IndentationError if reason.startswith("IndentationError") else SyntaxError
    place = name, int(line[1]) if line else None, None, None
    return kind(reason.removeprefix(f"{kind.__name__}: "), place)


def _program(micropython: Version) -> str:
    """The newest mpy-cross, with its bug fixes, unless the .mpy format has changed since."""
    program = Path(mpy_cross.mpy_cross)
    release = mpy_version(dotted(micropython), None)
    if release != mpy_version(dotted(_NEWEST), None):
        program = program.parent / "archive" / release / program.name
    if not os.access(program, os.X_OK):  # as its wheels leave some
        program.chmod(0o755)
    return str(program)
