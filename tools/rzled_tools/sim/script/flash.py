"""The board's filesystem: `/` is the script's folder, and no path leads out of it."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ..runtime import os_error

_BLOCK_BYTES, _BLOCKS = 4096, 352


class Flash:
    def __init__(self, root: Path) -> None:
        self._root = root.resolve()
        self._cwd: list[str] = []
        self.is_read_only = False

    def absolute(self, path: Any) -> str:
        return "/" + "/".join(self._parts(path))

    def source_path(self, path: Any) -> Path:
        """For imports, which only read, and so may follow a link to a shared library."""
        return self._root.joinpath(*self._parts(path))

    def open(self, file: Any, mode: str = "r", *_: object, **__: object) -> IO[Any]:
        text: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": "\n"}
        if set(mode) & set("wax+"):
            self._check_writable()
        with _board_errors():
            return open(self._inside(file), mode, **text)

    def chdir(self, path: Any) -> None:
        if self.stat(path)[0] != stat.S_IFDIR:
            raise os_error(errno.ENOENT)
        self._cwd = self._parts(path)

    def getcwd(self) -> str:
        return self.absolute("")

    def listdir(self, path: Any = "") -> list[str]:
        return [entry[0] for entry in self.ilistdir(path)]

    def ilistdir(self, path: Any = "") -> Iterator[tuple[str, int, int, int]]:
        with _board_errors():
            entries = sorted(self._inside(path).iterdir())
            return iter([(e.name, _kind(e), 0, e.lstat().st_size * e.is_file()) for e in entries])

    def mkdir(self, path: Any) -> None:
        with _board_errors():
            self._check_writable()
            self._inside(path).mkdir()

    def remove(self, path: Any) -> None:
        """As in littlefs, one call for files and empty folders."""
        with _board_errors():
            target = self._entry(path)
            target.rmdir() if target.is_dir() and not target.is_symlink() else target.unlink()

    rmdir = unlink = remove

    def rename(self, old: Any, new: Any) -> None:
        with _board_errors():
            self._entry(old).replace(self._entry(new))

    def stat(self, path: Any) -> tuple[int, ...]:
        with _board_errors():
            target = self._inside(path)
            found = target.stat()
        size = found.st_size * target.is_file()
        return (_kind(target), 0, 0, 0, 0, 0, size, *[int(found.st_mtime)] * 3)

    def statvfs(self, path: Any) -> tuple[int, ...]:
        """An empty Pico's."""
        return (_BLOCK_BYTES, _BLOCK_BYTES, _BLOCKS, _BLOCKS - 2, _BLOCKS - 2, 0, 0, 0, 0, 255)

    def sync(self) -> None:
        """The host does that."""

    def _check_writable(self) -> None:
        if self.is_read_only:
            raise os_error(errno.EROFS)

    def _parts(self, path: Any) -> list[str]:
        text = path.decode() if isinstance(path, bytes) else path
        if not isinstance(text, str):
            raise TypeError(f"can't convert '{type(path).__name__}' object to str implicitly")
        parts = [] if text.startswith("/") else list(self._cwd)
        for part in text.split("/"):
            if part == ".." and parts:
                parts.pop()
            elif part not in ("", "."):
                # On Windows, a backslash or a drive makes a name more than a name.
                if part == ".." or "\0" in part or Path(part).name != part:
                    raise os_error(errno.EINVAL)
                parts.append(part)
        return parts

    def _inside(self, path: Any) -> Path:
        target = self.source_path(path)
        if not Path(os.path.realpath(target)).is_relative_to(self._root):  # by a link
            raise os_error(errno.EACCES)
        return target

    def _entry(self, path: Any) -> Path:
        """What may be removed or renamed: never the folder itself."""
        self._check_writable()
        if not self._parts(path):
            raise os_error(errno.EINVAL)
        return self._inside(path)


def _kind(path: Path) -> int:
    return stat.S_IFDIR if path.is_dir() else stat.S_IFREG


@contextmanager
def _board_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise os_error(error.errno or errno.EIO) from None
