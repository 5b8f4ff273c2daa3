"""The modules through which a script reaches files, made for its flash."""

import io
import logging
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from ..modules import os
from .flash import Flash

_FILELESS = ("dupterm", "dupterm_notify", "uname", "urandom")
_ON_FLASH = (
    *("chdir", "getcwd", "ilistdir", "listdir", "mkdir", "remove", "rename", "rmdir", "stat"),
    *("statvfs", "sync", "unlink"),
)


def file_modules(flash: Flash) -> dict[str, ModuleType]:
    def file_handler(filename: str, mode: str = "a", encoding: str = "") -> logging.Handler:
        return logging.StreamHandler(flash.open(filename, mode))

    def basic_config(filename: str | None = None, filemode: str = "a", **options: Any) -> None:
        if filename:
            options["stream"] = flash.open(filename, filemode)
        logging.basicConfig(**options)

    return {
        "io": module_of("io", _some(io, "BytesIO", "IOBase", "StringIO"), {"open": flash.open}),
        "logging": module_of(
            "logging",
            _some(logging, *logging.__all__),
            {"FileHandler": file_handler, "basicConfig": basic_config},
        ),
        "os": module_of("os", _some(os, *_FILELESS), _some(flash, *_ON_FLASH), {"sep": "/"}),
    }


def module_of(name: str, *contents: Mapping[str, object]) -> Any:
    module = ModuleType(name)
    for names in contents:
        vars(module).update(names)
    return module


def _some(owner: object, *names: str) -> dict[str, object]:
    return {name: getattr(owner, name) for name in names}
