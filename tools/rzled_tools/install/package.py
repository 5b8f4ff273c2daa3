"""The rzled package as a board wants it: file for file, compiled by mpy-cross."""

import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpy_cross
import rzled
from mpy_cross.versions import mpy_version

from . import InstallError

Version = tuple[int, int, int]

OLDEST_MICROPYTHON = (1, 23, 0)
PACKAGE_FOLDER = "lib/rzled"
SOURCES = Path(rzled.__file__).parent


class CompileError(InstallError):
    """mpy-cross refused a source; the message is its traceback."""


def board_files(arch: str = "armv6m", micropython: Version = (1, 28, 0)) -> dict[str, bytes]:
    """Maps each "lib/rzled/PATH.mpy" to its content. `arch` is a name that mpy-cross knows."""
    sources = package_sources()
    paths = [path for path in sources if arch.startswith("arm") or not path.endswith("_thumb.py")]

    def compile_module(path: str) -> tuple[str, bytes]:
        mpy = compile_source(sources[path], path.removeprefix("lib/"), arch, micropython)
        return path.removesuffix("py") + "mpy", mpy

    with ThreadPoolExecutor() as pool:
        return dict(pool.map(compile_module, paths))


def package_sources() -> dict[str, bytes]:
    """Maps each "lib/rzled/PATH.py" to its content."""
    paths = sorted(path.relative_to(SOURCES).as_posix() for path in SOURCES.rglob("*.py"))
    return {f"{PACKAGE_FOLDER}/{path}": (SOURCES / path).read_bytes() for path in paths}


def compile_source(source: bytes, name: str, arch: str, micropython: Version) -> bytes:
    """The .mpy of `source`. Tracebacks call it `name`, so no host path gets into the file."""
    with tempfile.TemporaryDirectory() as folder:
        source_path, output_path = Path(folder, "in.py"), Path(folder, "out.mpy")
        source_path.write_bytes(source)
        result = subprocess.run(
            [_compiler(micropython), f"-march={arch}", "-s", name, "-o", output_path, source_path],
            capture_output=True,
        )
        if result.returncode:
            message = (result.stdout + result.stderr).decode(errors="replace")
            raise CompileError(message.replace(str(source_path), name).strip())
        return output_path.read_bytes()


def dotted(version: Version) -> str:
    return ".".join(map(str, version))


def check_version(micropython: Version) -> None:
    if micropython < OLDEST_MICROPYTHON:
        raise InstallError(
            f"MicroPython {dotted(micropython)} is too old: rzled needs "
            f"{dotted(OLDEST_MICROPYTHON)} or later. Get a newer one from "
            "https://micropython.org/download/, or use `rzled image` without --firmware."
        )


def _compiler(micropython: Version) -> str:
    """The newest mpy-cross, with its bug fixes, unless the .mpy format has changed since."""
    check_version(micropython)
    mpy_cross.fix_perms()
    newest = Path(mpy_cross.mpy_cross)
    release = mpy_version(dotted(micropython), None)
    if release == mpy_version("999", None):
        return str(newest)
    return str(newest.parent / "archive" / release / newest.name)
