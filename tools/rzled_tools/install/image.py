"""One drag-and-drop file: MicroPython, the package and the user's script."""

from . import manifest
from .filesystem import littlefs_sectors
from .firmware import Firmware
from .package import board_files
from .script import Script


def build_image(firmware: Firmware, script: Script) -> bytes:
    arch = firmware.image.family.arch
    script.check_syntax(arch, firmware.micropython)
    files = {**board_files(arch, firmware.micropython), "main.py": script.source}
    files[manifest.PATH] = manifest.encode(manifest.describe(files))  # for a later deploy
    return firmware.image.plus(littlefs_sectors(files, firmware.filesystem)).to_bytes()
