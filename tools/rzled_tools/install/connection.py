"""A board's raw REPL, through mpremote's transport: what it runs, and its files."""

import ast
import base64
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mpremote.transport import TransportError, TransportExecError

from ..compiler import Version
from ..freezing import STAMP_MODULE
from . import InstallError
from .flash import Flash
from .frozen import Frozen
from .manifest import digest
from .modules import listed_modules, listed_paths
from .package import PACKAGE_FOLDER
from .takeover import close, restart, take_over

PARTIAL = f"{PACKAGE_FOLDER}/.partial"  # a file on its way to the board

_SILENCE_LIMIT_S = 60  # a walk through a large filesystem takes seconds
_CHUNK_BYTES = 3072
_SPARE = f"/{PARTIAL}"

# These run on the board. The first must work on any port and version, to tell what is wrong.
_IDENTIFY = """
import sys
i = sys.implementation
mpy, machine = getattr(i, '_mpy', 0), getattr(i, '_machine', '')
try:
    has_thread = bool(__import__('_thread'))
except ImportError:
    has_thread = False
print((i.name, tuple(i.version[:3]), sys.platform, mpy, machine, has_thread))
"""
_HELPERS = """
import binascii, hashlib, os
def entries(folder):
    try:
        return [(e[0], None if e[1] & 0x4000 else e[3]) for e in os.ilistdir(folder)]
    except OSError:
        return []
def exists(path):
    try:
        return bool(os.stat(path))
    except OSError:
        return False
def sha(path):
    h = hashlib.sha256()
    with open(path, 'rb') as f:
        while chunk := f.read(1024):
            h.update(chunk)
            print(end=' ')  # a sign of life
    return binascii.hexlify(h.digest()).decode()
"""
# littlefs has all the blocks of the flash, and FAT fewer. On littlefs, statvfs counts each folder's
# two blocks twice. An entry with no size is another filesystem, such as an SD card.
_FLASH = """
import rp2
def room():
    block_bytes, _, blocks, free = os.statvfs('/')[:4]
    is_littlefs = blocks == rp2.Flash().ioctl(4, 0)
    mounts = ['/' + e[0] for e in os.ilistdir('/') if len(e) < 4]
    waiting = [''] if is_littlefs else []
    while waiting:
        folder = waiting.pop()
        if folder not in mounts:
            for e in os.ilistdir(folder or '/'):
                if e[1] & 0x4000 and len(e) > 3:
                    waiting.append(folder + '/' + e[0])
                    free += 2
        print(end=' ')  # a sign of life
    return block_bytes, blocks, free, is_littlefs
print(room())
"""
# As a top-level module: `import rzled` would run the driver, and may find another one at the root.
_STAMP = """
import sys
sys.path.insert(0, '.frozen/rzled')
try:
    print(repr(getattr(__import__('_frozen'), 'STAMP', None)))
finally:
    del sys.path[0]
"""


@dataclass(frozen=True)
class Identity:
    implementation: str
    version: Version
    platform: str
    mpy: int  # sys.implementation._mpy
    machine: str
    has_thread: bool


class Connection:
    """Paths are relative to the board's root."""

    def __init__(self, transport: Any, was_reset: bool) -> None:
        self._transport = transport
        self.was_reset = was_reset  # else the program's thread may still run
        self._has_helpers = False

    def identify(self) -> Identity:
        return Identity(*self._parse(self._transport.exec(_IDENTIFY)))

    def entries(self, folder: str) -> dict[str, int | None]:
        """Each name in `folder` with its size, or None for a folder. Empty if it is not there."""
        return dict(self._call(f"entries({'/' + folder!r})"))

    def flash(self) -> Flash:
        flash = Flash(*self._parse(self.run(_FLASH)))
        if not flash.blocks:
            raise InstallError(
                "The board has no filesystem at /. Mount one there, or flash the board with a file "
                "made by `rzled image`."
            )
        return flash

    def exists(self, path: str) -> bool:
        return bool(self._call(f"exists({'/' + path!r})"))

    def digests(self, paths: list[str]) -> dict[str, str]:
        found = self._call(f"[sha('/' + path) for path in {paths!r}]")
        return dict(zip(paths, found, strict=True))

    def read(self, path: str) -> bytes:
        return bytes(self._transport.fs_readfile(f"/{path}", chunk_size=_CHUNK_BYTES))

    def built_in_modules(self) -> set[str]:
        """With the frozen ones."""
        return listed_modules(self._listing)

    def frozen(self) -> Frozen:
        paths = listed_paths(self._listing)
        return Frozen(paths, self._parse(self.run(_STAMP)) if STAMP_MODULE in paths else None)

    def make_folder(self, folder: str) -> None:
        self.run(f"os.mkdir({'/' + folder!r})")

    def remove_folder(self, folder: str) -> None:
        self.run(f"os.rmdir({'/' + folder!r})")

    def write(self, path: str, content: bytes, show: Callable[[int], None] | None = None) -> None:
        """Copies to a spare name, checks and renames, so `path` is never half written."""
        # Base64 is 1.3 bytes a byte, where the literals of mpremote's fs_writefile are 2.2.
        self.run(f"f = open({_SPARE!r}, 'wb')")
        for start in range(0, len(content), _CHUNK_BYTES):
            chunk = content[start : start + _CHUNK_BYTES]
            self.run(f"f.write(binascii.a2b_base64({base64.b64encode(chunk)!r}))")
            if show:
                show(start + len(chunk))
        if self._call(f"f.close() or sha({_SPARE!r})") != digest(content):
            raise InstallError(
                f"{path} was damaged on its way to the board. Run the command again."
            )
        self.run(f"os.rename({_SPARE!r}, {'/' + path!r})")

    def remove(self, path: str) -> None:
        self.run(f"os.remove({'/' + path!r})")

    def run(self, statement: str) -> bytes:
        """Returns what it printed."""
        setup = "" if self._has_helpers else _HELPERS
        self._has_helpers = True
        printed, error = self._transport.exec_raw(setup + statement, timeout=_SILENCE_LIMIT_S)
        if error:
            raise TransportExecError(printed, error.decode(errors="replace"))
        return bytes(printed)

    @cached_property
    def _listing(self) -> str:
        return self.run("help('modules')").decode(errors="replace")

    def _call(self, expression: str) -> Any:
        return self._parse(self.run(f"print(repr({expression}))"))

    @staticmethod
    def _parse(printed: bytes) -> Any:
        try:
            return ast.literal_eval(printed.decode().strip())
        except (ValueError, SyntaxError):
            raise InstallError(
                f"The board's reply is mixed with other output: {printed[:80]!r}. Stop what its "
                "boot.py starts (a timer or thread that prints), and run the command again."
            ) from None


@contextmanager
def connect(device: str) -> Iterator[Connection]:
    """Stops the board's program. Starts main.py afterwards, unless the link has failed."""
    transport, was_reset = take_over(device)
    try:
        with _explained(transport, device):
            try:
                yield Connection(transport, was_reset)
            except InstallError:
                restart(transport)
                raise
            restart(transport)
    finally:
        close(transport)


@contextmanager
def _explained(transport: Any, device: str) -> Iterator[None]:
    """Turns mpremote's and the board's errors into advice."""
    try:
        yield
    except (TransportError, OSError, struct.error) as error:
        cause = str(error.error_output if isinstance(error, TransportExecError) else error).strip()
        cause = cause.splitlines()[-1] if cause else type(error).__name__
        if cause == "OSError: 28" or "ENOSPC" in cause:
            with suppress(TransportError, OSError):
                transport.fs_rmfile(_SPARE)
            raise InstallError(
                "The board's filesystem is full. Remove files that you can spare (`mpremote ls`, "
                "`mpremote rm`), then run the same command again to finish."
            ) from None
        if isinstance(error, TransportExecError):
            raise InstallError(
                f"The board reported {cause}. Reset it, then run the same command again to finish."
            ) from None
        raise InstallError(
            f"The deploy to {device} broke off ({cause}). Check the cable and close other programs "
            "that use the port, then run the same command again to finish."
        ) from None
