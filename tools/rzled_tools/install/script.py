"""Reads the user's script, however their editor saved it, into what MicroPython accepts."""

import ast
import codecs
import io
import tokenize
import warnings
from dataclasses import dataclass
from pathlib import Path

from . import InstallError
from .package import CompileError, Version, compile_source

MAX_BYTES = 16 << 20  # the largest flash

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True)
class Script:
    name: str
    source: bytes  # UTF-8 with no byte-order mark; MicroPython reads every kind of line ending

    def check_syntax(self, arch: str, micropython: Version) -> None:
        try:
            compile_source(self.source, self.name, arch, micropython)
        except CompileError as error:
            detail = str(error).removeprefix("Traceback (most recent call last):\n")
            raise InstallError(
                f"{self.name} does not compile, so nothing was written:\n{detail}"
            ) from None


def read_script(path: Path) -> Script:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InstallError(f"Cannot read {path}: {error.strerror}.") from None
    if len(raw) > MAX_BYTES:
        raise InstallError(f"{path} does not fit on any board: it is over {MAX_BYTES >> 20} MiB.")
    text = _decode(raw, path)
    _refuse_lookalikes(text, path)
    return Script(path.name, text.encode())


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None:
        _refuse_nul(b"\0" in raw, path)
        encoding = _declared_encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise InstallError(
            f"{path}, line {line}: byte 0x{error.object[error.start]:02x} is not valid "
            f"{error.encoding.upper()}. Save the file as UTF-8."
        ) from None
    _refuse_nul("\0" in text, path)
    return text.lstrip("\ufeff")


def _refuse_nul(found: bool, path: Path) -> None:
    if found:
        raise InstallError(
            f"{path} holds NUL bytes: it is not Python source, or it is UTF-16 with no "
            "byte-order mark. Give a .py file saved as UTF-8."
        )


def _declared_encoding(raw: bytes) -> str:
    """What a `# coding:` line says, else UTF-8, which is all that the board itself reads."""
    try:
        encoding = tokenize.detect_encoding(io.BytesIO(raw).readline)[0]
        "".encode(encoding)  # refuses codecs that are not for text
    except (SyntaxError, LookupError):
        return "utf-8"
    return encoding


def _refuse_lookalikes(text: str, path: Path) -> None:
    """MicroPython takes curly quotes and no-break spaces for letters, and fails only when run."""
    if text.isascii():
        return
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(text)
    except SyntaxError as error:
        # Any other error is for mpy-cross to judge: the two grammars differ.
        if error.msg.startswith(("invalid character", "invalid non-printable character")):
            raise InstallError(
                f"{path}, line {error.lineno}: {error.msg}. Retype it in plain ASCII."
            ) from None
