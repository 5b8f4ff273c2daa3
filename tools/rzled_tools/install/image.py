"""One drag-and-drop file: MicroPython, the package and the user's script."""

from ..script_file import Script
from . import manifest
from .filesystem import littlefs_sectors
from .firmware import Firmware
from .package import board_files
from .project import refusing_bad_files


def build_image(firmware: Firmware, script: Script) -> bytes:
    arch = firmware.image.family.arch
    with refusing_bad_files():
        script.check_syntax(arch)
    files = {**board_files(arch, firmware.micropython), "main.py": script.source}
    files[manifest.PATH] = manifest.encode(manifest.describe(files))  # for a later deploy
    return firmware.image.plus(littlefs_sectors(files, firmware.filesystem)).to_bytes()
