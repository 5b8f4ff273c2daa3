"""Microdot for the board, where a project uses rzled.web and nobody has a copy of their own."""

import re
from collections.abc import Collection, Iterable

from ..compiler import Version
from ..microdot_files import PACKAGE, microdot_licence, microdot_source
from .modules import importable_names
from .package import compile_source

FOLDER = f"lib/{PACKAGE}"


def microdot_files(modules: Iterable[str], arch: str, micropython: Version) -> dict[str, bytes]:
    """These of its modules and all that they import, compiled, by their paths on the board."""
    files, waiting = {}, ["__init__", *modules]
    while waiting:
        module = waiting.pop()
        target = f"{FOLDER}/{module}.mpy"
        if target not in files and (path := microdot_source(module)):
            source = path.read_bytes()
            # Its line numbers would take over 1 kB of the little heap that a server leaves.
            # Its two tiny modules are not padded as rzled's are, which saves 8 kB of flash.
            name = f"{PACKAGE}.{module}".removesuffix(".__init__")
            files[target] = compile_source(source, name, arch, micropython, keep_lines=False)
            waiting += re.findall(rf"^ *from {PACKAGE}\.(\w+) import", source.decode(), re.M)
    return dict(sorted(files.items())) | {f"{FOLDER}/LICENSE": microdot_licence().encode()}


def has_microdot(paths: Collection[str]) -> bool:
    """Whether a board with these files could import one."""
    return PACKAGE in importable_names(paths)
