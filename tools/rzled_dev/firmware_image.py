"""The MicroPython images for the emulated boards."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from rzled_tools import boards
from rzled_tools.install import InstallError
from rzled_tools.install.download import official_firmware
from rzled_tools.install.filesystem import littlefs_sectors
from rzled_tools.install.firmware import read_firmware

VARIABLES = {
    "pico": "MICROPYTHON_UF2",
    "pico_w": "MICROPYTHON_PICO_W_UF2",
    "pico2": "MICROPYTHON_PICO2_UF2",
    "pico2_w": "MICROPYTHON_PICO2_W_UF2",
}
FROZEN_VARIABLE = "RZLED_FROZEN_PICO_W_UF2"  # firmware/manifest.py frozen in; nobody publishes one


def frozen_image_path() -> Path | None:
    given = os.environ.get(FROZEN_VARIABLE)
    return Path(given) if given else None


def image_path(board: str = "pico") -> Path:
    """The file that the board's variable names, else the official image, downloaded once."""
    variable = VARIABLES[board]
    given = os.environ.get(variable)
    if not given:
        return official_firmware(boards.get(board), f"name it in {variable}")
    if not Path(given).is_file():
        raise InstallError(f"{variable} names {given}, which is not a file.")
    return Path(given)


@contextmanager
def with_files(board: str, files: Mapping[str, bytes], base: Path | None = None) -> Iterator[Path]:
    """The board's image, or `base`, with `files` in it, laid out as `rzled image` does it."""
    firmware = read_firmware(base or image_path(board), boards.get(board))
    image = firmware.image.plus(littlefs_sectors(files, firmware.filesystem))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "image.uf2")
        path.write_bytes(image.to_bytes())
        yield path
