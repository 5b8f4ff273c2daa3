"""A script and the modules beside it, with builtins and imports of their own.

They stay out of the host's `sys.path` and `sys.modules`, where a `secrets.py` would shadow its own.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from ...microdot_files import PACKAGE
from ...printable import printable
from ...script_file import Script, read_script
from ..modules import micropython
from ..runtime import Runtime
from ..stand_ins import NEEDS_WIFI, StandIns, unaliased
from . import assembly, coroutines, dialect, elsewhere, python_time
from .compiling import compile_script
from .file_modules import file_modules, module_of
from .flash import Flash

# No file can take the place of these.
_BUILT_IN = (
    *("_thread", "builtins", "framebuf", "gc", "math", "micropython", "sys"),
    *("asyncio", "rzled", "uasyncio"),  # a copy of these would not run here
)
_FROZEN = ("dht", "ds18x20", "neopixel", "onewire", "rp2")


class Program:
    def __init__(self, script: Path, runtime: Runtime, stand_ins: StandIns) -> None:
        self._script, self._runtime, self._stand_ins = script, runtime, stand_ins
        self._flash = flash = Flash(script.parent)
        self._modules: dict[str, Any] = {}
        self._builtins = module_of(
            "builtins",
            vars(builtins) | micropython.BUILTINS | dialect.BUILTINS,
            assembly.BUILTINS,
            coroutines.BUILTINS,
            python_time.builtins_for(runtime.cpu.take),
            {"__import__": self._import, "open": flash.open},
        )
        self._sys = module_of(
            "sys",
            {"argv": [], "modules": self._modules, "path": ["", ".frozen", "/lib"]},
            {"__getattr__": lambda name: getattr(stand_ins.find("sys"), name)},
        )
        stand_ins.microdot.builtins["open"] = flash.open
        self.file_modules = file_modules(flash)
        self._own = {"builtins": self._builtins, "sys": self._sys, **self.file_modules}

    def run(self) -> None:
        # A Pico's _boot.py leaves these behind.
        names = {name: self._stand_ins.find(name) for name in ("machine", "rp2")}
        self._runtime.heap.find_script = self.source_of
        self._execute(module_of("__main__", names), "/" + self._script.name)

    def neighbour(self, name: str) -> ModuleType | None:
        """The module of this name among the script's files, loaded once."""
        if name in self._modules:
            module: ModuleType = self._modules[name]
            return module
        if name in _BUILT_IN:
            return None
        package, _, child = name.rpartition(".")
        if not package:
            return self._load(name, self._sys.path)
        parent = self.neighbour(package)
        found = self._load(name, [parent.__path__]) if parent and _is_package(parent) else None
        if found:
            setattr(parent, child, found)
        return found

    def protect_files(self) -> None:
        self._flash.is_read_only = True

    def source_of(self, name: str) -> Script | None:
        """That of a module beside the script or in lib/, without running it."""
        stem = name.replace(".", "/")
        for file in f"/{stem}.py", f"/lib/{stem}.py", f"/{stem}/__init__.py":
            with suppress(OSError, SyntaxError):
                script = read_script(self._flash.source_path(file))
                compile_script(script, self._runtime.mcu.arch)
                return script
        return None

    def _load(self, name: str, folders: Sequence[Any]) -> ModuleType | None:
        for folder in folders:
            try:
                stem = self._flash.absolute(f"{folder or '.'}/{name.rpartition('.')[2]}")
            except OSError:  # it lies above the flash
                continue
            place, module = self._flash.source_path(stem), ModuleType(name)
            if (place / "__init__.py").is_file() or self._is_bare_package(name, place):
                vars(module).update(__path__=stem, __package__=name)
                self._modules[name] = module
                if (place / "__init__.py").is_file():
                    self._execute(module, f"{stem}/__init__.py")
                return module
            if self._flash.source_path(f"{stem}.py").is_file():
                if name in _FROZEN and folder == "/lib":
                    _warn(f"a board takes its own {name} before lib/{name}.py: move that file up")
                module.__package__ = name.rpartition(".")[0]
                self._execute(module, f"{stem}.py")
                return module
            if self._flash.source_path(f"{stem}.mpy").is_file() and not self._stand_ins.find(name):
                raise ImportError(f"{stem}.mpy is compiled: the simulator needs its .py", name=name)
        return None

    def _is_bare_package(self, name: str, place: Path) -> bool:
        """A folder of data or examples, which is not for the board, must not hide a module."""
        if not place.is_dir() or place.with_name(f"{place.name}.py").is_file():
            return False
        taken = name in sys.stdlib_module_names or self._stand_ins.find(name, name != PACKAGE)
        return not taken and any(place.rglob("*.py"))

    def _execute(self, module: ModuleType, file: str) -> None:
        name = module.__name__
        vars(module).update(__file__=file, __builtins__=vars(self._builtins))
        self._modules[name] = module
        try:
            script = read_script(self._flash.source_path(file))
            code = compile_script(script, self._runtime.mcu.arch)
            self._runtime.heap.note_script(script, code, module)
            exec(code, vars(module))
        except BaseException:
            if name != "__main__":  # whose globals live on, as at the REPL
                self._modules.pop(name, None)
            raise

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: object = None,
        fromlist: Any = (),
        level: int = 0,
    ) -> ModuleType:
        if level:
            asker = globals or sys._getframe(1).f_globals
            if not asker.get("__package__"):
                raise ImportError("can't perform relative import")
            name = resolve_name("." * level + name, asker["__package__"])
        top = name.partition(".")[0]
        wanted = fromlist if isinstance(fromlist, list | tuple) else ()
        if package := self.neighbour(top):
            module = self.neighbour(name)
            if not module:
                raise elsewhere.missing(name)
            for item in wanted if _is_package(module) else ():
                if item != "*" and not hasattr(module, item):
                    self.neighbour(f"{name}.{item}")
            return module if fromlist else package
        self._runtime.heap.note_import(name, wanted)
        if package := self._provided(unaliased(top)):
            module = package
            for part in name.split(".")[1:]:
                module = getattr(module, part, None)
                if not isinstance(module, ModuleType):
                    raise elsewhere.missing(name)
            return module if fromlist else package
        if not elsewhere.host_may_provide(unaliased(top)):
            raise elsewhere.missing(top)
        name = unaliased(top) + name.removeprefix(top)
        module = builtins.__import__(name, fromlist=tuple(wanted))
        return import_module(name) if fromlist else module

    def _provided(self, name: str) -> ModuleType | None:
        if name in NEEDS_WIFI and not self._runtime.model.wifi:
            raise ImportError(
                f"no module named '{name}' on a {self._runtime.model.title}: "
                "for Wi-Fi, choose the board pico_w or pico2_w",
                name=name,
            )
        return self._own.get(name) or self._stand_ins.find(name, for_script=True)


def _is_package(module: ModuleType) -> bool:
    return "__path__" in vars(module)


def _warn(text: str) -> None:
    print(printable(f"Warning: {text}"), file=sys.stderr)
