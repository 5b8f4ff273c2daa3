"""One drag-and-drop file: MicroPython, the package and the user's files."""

from collections.abc import Callable

from . import manifest
from .filesystem import littlefs_sectors
from .firmware import Firmware
from .microdot import microdot_files
from .modules import folders_of, hiding_warnings, official_modules
from .package import board_files, check_threads
from .project import Project


def build_image(
    firmware: Firmware, project: Project, wifi: bool, say: Callable[[str], None]
) -> bytes:
    arch = firmware.image.family.arch
    check_threads(firmware.has_thread)
    project.check_syntax(arch)
    files = board_files(arch, firmware.micropython) | project.files
    if project.needs_microdot():
        files |= microdot_files(project.microdot_modules, arch, firmware.micropython)
    folders = folders_of(files) | set(project.empty_folders)
    hidden = hiding_warnings(files, files, folders, project.reached_by_path)
    for line in project.describe(official_modules(wifi)) + hidden:
        say(line)
    files[manifest.PATH] = manifest.encode(manifest.describe(files))  # for a later deploy
    return firmware.image.plus(littlefs_sectors(files, firmware.filesystem, folders)).to_bytes()
