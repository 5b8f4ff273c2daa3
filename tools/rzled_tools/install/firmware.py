"""A MicroPython UF2, checked against the board that it is meant for."""

import re
from dataclasses import dataclass
from pathlib import Path

from .. import boards
from ..boards import BoardFile
from ..compiler import Version
from . import InstallError, uf2
from .binary_info import read_binary_info
from .frozen import Frozen, frozen_in

_VERSION = r"v?(\d+)\.(\d+)(?:\.(\d+))?"
# The linker adds uninitialised RAM to a program's stated end, though no file holds it. That is
# 32 bytes in MicroPython 1.28, and may be more with a user's own C modules.
_END_SLACK_BYTES = 256


@dataclass(frozen=True)
class Firmware:
    image: uf2.Uf2
    micropython: Version
    filesystem: range  # flash addresses

    @property
    def has_thread(self) -> bool:
        """Told by its built-in names; assumed if not even ticks_diff is to be found."""
        flash = _flash(self.image)
        return b"start_new_thread" in flash or b"ticks_diff" not in flash

    @property
    def frozen(self) -> Frozen:
        return frozen_in(_flash(self.image))


def read_firmware(path: Path, board: BoardFile) -> Firmware:
    try:
        with path.open("rb") as file:
            content = file.read(uf2.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InstallError(f"Cannot read {path}: {error.strerror}.") from None
    return parse_firmware(content, str(path), board)


def parse_firmware(content: bytes, name: str, board: BoardFile) -> Firmware:
    """The image's own account of itself wins; the board file fills in what it leaves out."""
    image = uf2.parse(content, name)
    advice = f"Use the {board.firmware} firmware, or leave out --firmware to download it"
    if image.family.mcu != board.mcu:
        raise InstallError(
            f"{name} is for the {image.family.mcu}, but the {board.title} has an {board.mcu}. "
            f"{advice}."
        )
    info = read_binary_info(image)
    if info.end_address and info.end_address > image.end_address + _END_SLACK_BYTES:
        raise InstallError(
            f"{name} is cut off: the program ends at {info.end_address:#x}, the file at "
            f"{image.end_address:#x}. Download it again."
        )
    version = _version(image, info.version if info.filesystem else None)
    if version is None:
        raise InstallError(f"{name} is not MicroPython, or does not give its version. {advice}.")
    if info.sdk_board not in (None, board.sdk_board):
        others = [other.name for other in boards.load_all() if other.sdk_board == info.sdk_board]
        raise InstallError(
            f"{name} was built for the board {info.sdk_board!r}, not the {board.title}. {advice}"
            + (f"; or give --board {others[0]}." if others else ".")
        )
    flash_end = uf2.FLASH_START + board.flash_kib * 1024
    filesystem = info.filesystem or range(flash_end - board.filesystem_kib * 1024, flash_end)
    place = f"{filesystem.start:#x} to {filesystem.stop:#x}"
    aligned = not (filesystem.start % uf2.SECTOR_BYTES or filesystem.stop % uf2.SECTOR_BYTES)
    if not (aligned and filesystem.start > uf2.FLASH_START and filesystem.stop <= flash_end):
        raise InstallError(
            f"{name} keeps its files at {place}, which is not whole sectors of the "
            f"{board.title}'s {board.flash_kib} KiB of flash. {advice}."
        )
    if any(address in filesystem for address in image.sectors):
        raise InstallError(
            f"{name} already holds data where the files go ({place}), and it would be lost. "
            f"{advice}."
        )
    return Firmware(image, version, filesystem)


def _version(image: uf2.Uf2, declared: str | None) -> Version | None:
    """The version in the binary info, else the one in the REPL's banner."""
    match = re.match(_VERSION, declared or "")
    if not match:
        match = re.search(f"MicroPython {_VERSION}", _flash(image).decode("latin-1"))
    return (int(match[1]), int(match[2]), int(match[3] or 0)) if match else None


def _flash(image: uf2.Uf2) -> bytes:
    return b"".join(sector for _, sector in sorted(image.sectors.items()))
