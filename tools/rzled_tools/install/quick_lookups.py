"""Keeps a board's folders quick to search, which is most of what an import costs.

littlefs keeps a folder as a log, and reads and checksums all of it for each path that leads
through it: four times for each imported module. The log holds every change since it was last
compacted, each file's date, and the whole content of small files.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from .connection import Connection

# Runs on the board. Mounted with a whole block as its unit of writing, littlefs compacts a log at
# each change.
_ON_BOARD = """
import os, rp2, vfs
def flash(progsize=256):
    return vfs.VfsLfs2(rp2.Flash(), progsize=progsize, mtime=False)
def root_is_flash():
    try:
        return flash().statvfs('/') == os.statvfs('/')
    except OSError:
        return False
def remount(filesystem):
    vfs.umount('/')
    vfs.mount(filesystem, '/')
def compact(folders):
    remount(flash(4096))
    try:
        for folder in folders:
            open(folder + '/.rzled', 'wb').close()
            os.remove(folder + '/.rzled')
            print(end=' ')  # a sign of life
    finally:
        remount(flash())
"""


@contextmanager
def short_logs(board: Connection, folders: Collection[str]) -> Iterator[None]:
    """Files written meanwhile get no date, and `folders`, if any, are compacted afterwards.

    This mounts the flash anew, so no file may be open: nothing may have run since the soft reset.
    """
    if not folders or board.run(_ON_BOARD + "print(root_is_flash())").strip() != b"True":
        yield
        return
    board.run("remount(flash())")
    yield
    board.run(f"compact({sorted(f'/{folder}'.rstrip('/') for folder in folders)!r})")
