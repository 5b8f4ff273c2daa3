"""A littlefs that MicroPython's rp2 port mounts, reduced to the sectors that matter."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from littlefs import LittleFS, LittleFSError, UserContext

from . import InstallError
from .modules import folders_of
from .uf2 import ERASED_SECTOR, SECTOR_BYTES

_AMPLE_BLOCKS = 1 << 20  # more than any project can fill


def littlefs_sectors(
    files: Mapping[str, bytes], place: range, folders: Iterable[str] = ()
) -> dict[int, bytes]:
    """The sectors to write, by address, so that the flash at `place` holds exactly `files`."""
    flash = _SparseFlash()
    try:
        _fill(flash, len(place) // SECTOR_BYTES, files, folders)
    except LittleFSError as error:
        if error.code != LittleFSError.Error.LFS_ERR_NOSPC:
            raise
        raise InstallError(
            f"The files do not fit: they need {blocks_needed(files, folders)} blocks of 4 KiB, and "
            f"the board's filesystem has {len(place) // SECTOR_BYTES}."
        ) from None
    return {place.start + n * SECTOR_BYTES: bytes(block) for n, block in flash.blocks.items()}


def blocks_needed(files: Mapping[str, bytes], folders: Iterable[str] = ()) -> int:
    """The size of the smallest filesystem that holds them."""
    return _fill(_SparseFlash(), _AMPLE_BLOCKS, files, folders).used_block_count


def _fill(
    flash: UserContext, blocks: int, files: Mapping[str, bytes], folders: Iterable[str]
) -> LittleFS:
    fs = LittleFS(
        context=flash,
        block_size=SECTOR_BYTES,
        block_count=blocks,
        read_size=32,
        # Each change then compacts its folder's log, so the board finds files sooner.
        prog_size=SECTOR_BYTES,
        cache_size=SECTOR_BYTES,
        disk_version=0x0002_0001,  # a newer format would fail to mount, and be wiped at boot
    )
    for folder in sorted(folders_of(files) | folders_of(f"{path}/" for path in folders)):
        fs.mkdir(folder)
    for name, content in files.items():
        with fs.open(name, "wb") as file:
            file.write(content)
    return fs


class _SparseFlash(UserContext):
    """Keeps each block that littlefs touches, even if it only reads it.

    A directory is a pair of blocks, of which littlefs may have written just one. The other must
    be erased too, or what an earlier filesystem left there could pass for the newer half.
    """

    def __init__(self) -> None:
        super().__init__(0)
        self.blocks: dict[int, bytearray] = defaultdict(lambda: bytearray(ERASED_SECTOR))

    def read(self, cfg: Any, block: int, off: int, size: int) -> bytearray:
        return self.blocks[block][off : off + size]

    def prog(self, cfg: Any, block: int, off: int, data: bytes) -> int:
        self.blocks[block][off : off + len(data)] = data
        return 0

    def erase(self, cfg: Any, block: int) -> int:
        self.blocks[block][:] = ERASED_SECTOR
        return 0
