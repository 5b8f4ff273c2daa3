"""Reads a board script or module, however its editor saved it, for `run`, `image` and `deploy`.

What is wrong with the text is a SyntaxError that has the file and, where there is one, the line.
"""

import ast
import codecs
import io
import re
import tokenize
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .compiler import compile_mpy
from .script_spelling import respelled

MAX_BYTES = 16 << 20  # the largest flash

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODING_LINE = re.compile(rb"[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)")

# A byte that cannot be decoded is kept as a lone surrogate, which valid text never holds.
_BAD_BYTE_BASE = 0xDC00
_BAD_BYTE = re.compile("[\udc00-\udcff]")
_KEEP_BAD_BYTES = "rzled.keep_bad_bytes"


@dataclass(frozen=True)
class Script:
    path: Path
    source: bytes  # for the board: UTF-8 with no byte-order mark, and the line endings as saved

    @property
    def text(self) -> str:
        """With "\\n" for every line ending."""
        return _unix_lines(self.source.decode())

    def check_syntax(self, arch: str = "armv6m") -> None:
        """Refuses what mpy-cross refuses."""
        try:
            compile_mpy(self.source, "script", arch)
        except SyntaxError as error:
            raise _error(error.msg, self.path, error.lineno, self.text, type(error)) from None

    def parse(self) -> ast.Module:
        """Also what only MicroPython's grammar allows, and without CPython's warnings."""
        with warnings.catch_warnings(action="ignore"):
            with suppress(SyntaxError):
                return ast.parse(self.text, str(self.path))
            return ast.parse(respelled(self.text), str(self.path))


def read_script(path: Path) -> Script:
    """Raises OSError or SyntaxError."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise _error(f"it is over {MAX_BYTES >> 20} MiB, which fits on no board", path)
    encoding = _encoding(raw)
    text = raw.decode(encoding, _KEEP_BAD_BYTES).lstrip("\ufeff")
    if "\0" in text:
        raise _error(
            "it holds NUL bytes, so it is not Python source, or it is UTF-16 with no byte-order "
            "mark. Give a .py file saved as UTF-8",
            path,
            _unix_lines(text.partition("\0")[0]).count("\n") + 1,
        )
    if _BAD_BYTE.search(text):
        _refuse_bad_bytes_in_code(_unix_lines(text), encoding, path)
    script = Script(path, _readable(text).encode())
    if not text.isascii():
        _refuse_lookalikes(script)
    return script


def _encoding(raw: bytes) -> str:
    """A `# coding:` line counts only if the file is not UTF-8, which is what a board reads."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if _BAD_BYTE.search(raw.decode("utf-8", _KEEP_BAD_BYTES)):
        for declared in filter(None, map(_CODING_LINE.match, raw.splitlines()[:2])):
            with suppress(LookupError, UnicodeError):  # unknown, or not a codec for text files
                raw.decode(declared[1].decode(), _KEEP_BAD_BYTES)
                return declared[1].decode()
    return "utf-8"


def _refuse_bad_bytes_in_code(text: str, encoding: str, path: Path) -> None:
    """MicroPython, too, passes over a comment in any code page."""
    code = text.split("\n")
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(_BAD_BYTE.sub("_", text)).readline):
            if token.type == tokenize.COMMENT:
                line, column = token.start
                code[line - 1] = code[line - 1][:column]
    for line, content in enumerate(code, 1):
        if bad := _BAD_BYTE.search(content):
            reason = f"byte 0x{ord(bad[0]) - _BAD_BYTE_BASE:02x} is not valid {encoding.upper()}"
            raise _error(f"{reason}. Save the file as UTF-8", path, line, _readable(text))


def _refuse_lookalikes(script: Script) -> None:
    """MicroPython takes curly quotes and no-break spaces for letters, and fails only when run."""
    try:
        script.parse()
    except SyntaxError as error:
        # Any other error is for mpy-cross to judge: the two grammars differ.
        if error.msg.startswith(("invalid character", "invalid non-printable character")):
            reason = f"{error.msg}. Retype it in plain ASCII"
            raise _error(reason, script.path, error.lineno, script.text) from None


def _error(
    reason: str,
    path: Path,
    line: int | None = None,
    text: str = "",
    kind: type[SyntaxError] = SyntaxError,
) -> SyntaxError:
    shown = "".join(text.split("\n")[line - 1 : line]) if line else ""
    return kind(reason, (str(path), line, None, shown))


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _readable(text: str) -> str:
    return _BAD_BYTE.sub("\ufffd", text)


def _keep_bad_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return chr(_BAD_BYTE_BASE + error.object[error.start]), error.end


codecs.register_error(_KEEP_BAD_BYTES, _keep_bad_byte)
