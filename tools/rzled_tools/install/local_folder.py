"""The user's folder as a board's root. Paths are the board's, without the first /."""

import os
import posixpath
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from .modules import SUFFIXES

_FOR_THE_PC = (".*", "*~", "*.pyc", "*.uf2", "__pycache__", "node_modules", "Thumbs.db")
_COPIES_OF_RZLED = {f"{lib}rzled{suffix}" for lib in ("", "lib/") for suffix in ("", *SUFFIXES)}


class LocalFolder:
    def __init__(self, root: Path) -> None:
        self._root = root

    def names_in(self, folder: str) -> list[str]:
        """As spelt, since a board tells `Palette` from `palette` and many PCs do not."""
        local = self._root / folder
        return sorted(os.listdir(local)) if local.is_dir() else []

    def belongs_on_board(self, path: str) -> bool:
        local = self._root / path
        if path in _COPIES_OF_RZLED or any(fnmatch(local.name, kind) for kind in _FOR_THE_PC):
            return False
        if not local.is_dir():
            return local.is_file()
        loops = any(local.samefile(self._root / above) for above in Path(path).parents)
        return not loops and not (local / "pyvenv.cfg").exists()

    def files_under(self, folder: str) -> Iterator[str]:
        """Those that belong on a board, at any depth."""
        paths = (posixpath.join(folder, name) for name in self.names_in(folder))
        for path in filter(self.belongs_on_board, paths):
            yield from self.files_under(path) if (self._root / path).is_dir() else [path]

    def named_by(self, path: str) -> str:
        """The deepest folder that `path` starts with, as "pages/%s.html" does; or else ""."""
        folder = ""
        for name in path.split("/"):
            inner = posixpath.join(folder, name)
            if name not in self.names_in(folder) or not (self._root / inner).is_dir():
                break
            folder = inner
        return "" if folder in _COPIES_OF_RZLED else folder


def board_path(text: str) -> str:
    """What `text` names on a board, whose root has no parent. Empty if it is no path."""
    is_path = len(text) < 256 and text.isprintable() and not {"\\", ":"} & set(text)
    return posixpath.normpath(f"/{text}").lstrip("/") if is_path else ""
