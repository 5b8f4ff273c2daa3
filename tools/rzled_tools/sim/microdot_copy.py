"""The Microdot that is installed on the PC, loaded as board code.

Imported in the usual way, it would take the host's asyncio and run handlers in threads.
"""

import builtins
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

from ..microdot_files import PACKAGE, microdot_source

_NOT_ON_A_BOARD = ("inspect", "orjson")


class MicrodotCopy:
    def __init__(self, find_stand_in: Callable[[str], ModuleType | None]) -> None:
        self._find_stand_in = find_stand_in
        self._modules: dict[str, ModuleType] = {}
        self.builtins = vars(builtins) | {"__import__": self._import}

    def module(self, name: str) -> ModuleType | None:
        """`name` is "microdot" or one of its modules."""
        child = name.partition(".")[2]
        package = self.module(PACKAGE) if child else None
        if name not in self._modules and (path := microdot_source(child or "__init__")):
            self._modules[name] = module = ModuleType(name)
            vars(module).update(__builtins__=self.builtins)
            if package:
                setattr(package, child, module)
            else:
                vars(module).update(__getattr__=self._child)
            exec(compile(path.read_bytes(), path, "exec"), vars(module))
        return self._modules.get(name)

    def _child(self, child: str) -> ModuleType:
        if child.startswith("_") or not (module := self.module(f"{PACKAGE}.{child}")):
            raise AttributeError(child)
        return module

    def _import(self, name: str, *rest: Any) -> ModuleType:
        if name.partition(".")[0] == PACKAGE and (module := self.module(name)):
            return module if rest[2] else self._modules[PACKAGE]
        if name in _NOT_ON_A_BOARD:
            raise ImportError(f"no module named '{name}'")
        return self._find_stand_in(name) or import_module(name)
