"""An rzled or a Microdot that is frozen into the firmware, and what that means for the files.

A board searches its root first, then the frozen modules, and /lib last.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from ..freezing import STAMP_PREFIX
from ..microdot_files import PACKAGE as MICRODOT
from ..microdot_files import microdot_source
from . import InstallError
from .modules import SUFFIXES, importable_names, module_path
from .package import package_stamp
from .project import Project

_RZLED = "rzled"
_NAME_IN_FLASH = re.compile(rb"(?:rzled|microdot)(?<![\w/]rzled)(?<![\w/]microdot)[\w/]*\.py\0")
_STAMP_IN_FLASH = re.compile(STAMP_PREFIX.encode() + rb"[0-9a-f]{64}")
_MANUAL = 'see "Frozen firmware" in docs/install.md'


@dataclass(frozen=True)
class Frozen:
    modules: Collection[str]  # as "rzled/web/__init__"; others may be among them
    stamp: str | None  # only our manifest leaves one

    @property
    def packages(self) -> set[str]:
        return importable_names(self.modules) & {_RZLED, MICRODOT}

    @property
    def has_rzled(self) -> bool:
        return _RZLED in self.packages

    @property
    def has_microdot(self) -> bool:
        return MICRODOT in self.packages

    def check(self, project: Project) -> None:
        if project.uses_web and self.has_rzled and "rzled/web/__init__" not in self.modules:
            raise InstallError(
                "Your project uses rzled.web, but the rzled that is frozen into this firmware has "
                "no web server, and it would hide a copy in files. Nothing was written. Build the "
                f"firmware without web=False ({_MANUAL}), or use an official MicroPython."
            )

    def describe(
        self, project: Project | None, files: Collection[str], folders: Collection[str]
    ) -> Iterator[str]:
        """For a board that ends up with these files and folders."""
        if self.has_rzled:
            yield "rzled is frozen into this firmware, so no copy of it is added."
            yield from self._rzled_warnings(project)
        if self.has_microdot and project and project.uses_web:
            yield "Microdot is frozen into this firmware, so no copy of it is added."
        modules = [path for path in files if path.endswith(SUFFIXES)]
        at_root = {module_path(path) for path in (*modules, *folders) if "/" not in path}
        in_lib = importable_names(path for path in modules if path.startswith("lib/"))
        for name in sorted(self.packages):
            if name in at_root:
                yield f"Warning: the board imports its /{name}, not the frozen one. Remove it."
            elif name in in_lib:
                yield f"Warning: the board imports the frozen {name}, not its /lib/{name}."
        if self.has_microdot and project and MICRODOT not in at_root:
            yield from self._microdot_warnings(project)

    def _rzled_warnings(self, project: Project | None) -> Iterator[str]:
        if self.stamp != package_stamp():
            cause = (
                "differs from this command's"
                if self.stamp
                else "was not frozen with rzled's manifest.py, and may differ from this command's"
            )
            yield (
                f"Warning: the frozen rzled {cause}. The board runs the frozen one, which would "
                "hide a newer copy in files. To run this command's, build the firmware again "
                f"({_MANUAL}), or use an official MicroPython."
            )
        if project and project.uses_web and not self.stamp:
            yield "Warning: without rzled's manifest.py, the frozen web server has no page."
        if project and project.puts_lib_first:
            yield (
                "Warning: your project inserts /lib into sys.path. If it comes before .frozen, "
                "`import rzled` finds /lib/rzled, which holds no driver. Remove that line."
            )

    def _microdot_warnings(self, project: Project) -> Iterator[str]:
        for module in sorted(project.microdot_modules) if project.uses_web else ():
            if microdot_source(module) and f"{MICRODOT}/{module}" not in self.modules:
                yield (
                    f"Warning: your project needs {MICRODOT}.{module}, which the frozen Microdot "
                    f"lacks. Freeze that too, or put a whole Microdot beside your script."
                )


def frozen_in(flash: bytes) -> Frozen:
    """MicroPython keeps the frozen files' names as plain text."""
    stamp = _STAMP_IN_FLASH.search(flash)
    modules = {name.decode().removesuffix(".py\0") for name in _NAME_IN_FLASH.findall(flash)}
    return Frozen(modules, stamp[0].decode() if stamp else None)
