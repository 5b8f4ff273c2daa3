"""Makes board code's imports find the stand-ins, and leaves the host's libraries theirs.

Swapping `sys.modules["time"]` would hand the virtual clock to any library imported meanwhile.
So `__import__` is wrapped instead, and looks at who is asking.
"""

import builtins
import sys
import sysconfig
from collections.abc import Mapping, Sequence
from functools import lru_cache
from importlib import import_module, reload
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import Unsupported
from .script import Neighbours

_BOARD_ONLY = ("framebuf", "machine", "micropython", "neopixel", "network", "rp2", "uctypes")
_ALSO_ON_HOST = ("_thread", "array", "asyncio", "gc", "os", "select", "socket", "sys", "time")
_ALIASED = (
    *("array", "asyncio", "binascii", "collections", "errno", "hashlib", "heapq", "io", "json"),
    *("machine", "os", "platform", "random", "re", "select", "socket", "struct", "sys", "time"),
)
_ABSENT = (
    "bluetooth",
    "deflate",
    "dht",
    "ds18x20",
    "mip",
    "ntptime",
    "onewire",
    "urequests",
    "vfs",
)
# The host's would run outside virtual time, or reach the real network.
_ABSENT_FROM_SCRIPTS = ("requests", "ssl")
_HOLD_NO_STATE = ("array", "micropython", "sys")
# Host code holds on to its importers, so it is run again in place rather than dropped.
_RENEWED = "rzled._turns"
_HOST_FOLDERS = (
    *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")),
    str(Path(__file__).parents[1]),
    "<frozen ",
)


class Imports:
    def __init__(self, wifi: bool) -> None:
        names = [name for name in _BOARD_ONLY + _ALSO_ON_HOST if wifi or name != "network"]
        self._stand_ins = {name: import_module(f"{__package__}.modules.{name}") for name in names}
        self._bound: set[str] = set()  # modules that hold a stand-in, or one that does
        self.neighbours: Neighbours | None = None

    def install(self, extra_builtins: Mapping[str, object]) -> None:
        self._host_import = builtins.__import__
        self._older = set(sys.modules)
        self._added = [name for name in extra_builtins if not hasattr(builtins, name)]
        vars(builtins).update({name: extra_builtins[name] for name in self._added})
        board_only = {
            name: self._stand_ins[name] for name in _BOARD_ONLY if name in self._stand_ins
        }
        self._displaced = {name: sys.modules.get(name) for name in board_only}
        sys.modules.update(board_only)
        builtins.__import__ = self._import
        _renew()

    def remove(self) -> None:
        builtins.__import__ = self._host_import
        self._drop_bound_modules()
        for name in self._added:
            delattr(builtins, name)
        for name, module in self._displaced.items():
            sys.modules.pop(name, None)
            if module:
                sys.modules[name] = module
        _renew()

    def forget_modules(self) -> None:
        """Drop the modules whose state belongs to the board, so that they load afresh."""
        self._drop_bound_modules()
        _renew()

    def _drop_bound_modules(self) -> None:
        self.look_beside(None)
        dropped, self._bound = self._bound - self._older, set()
        for name in dropped:
            sys.modules.pop(name, None)
        # A package keeps its submodules, and may have cached names from them.
        for parent in {name[:at] for name in dropped for at, dot in enumerate(name) if dot == "."}:
            package = getattr(sys.modules.get(parent), "__dict__", {})
            for key, value in list(package.items()):
                home = "__name__" if isinstance(value, ModuleType) else "__module__"
                if str(getattr(value, home, None)) in dropped:
                    del package[key]

    def look_beside(self, script: Path | None) -> None:
        if self.neighbours:
            self.neighbours.close()
        self.neighbours = Neighbours(script.parent) if script else None

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        asker = sys._getframe(1).f_globals if globals is None and level else globals or {}
        asker_name = str(asker.get("__name__"))
        # C code that imports passes its Python caller's globals, and an empty list.
        if not asker or fromlist == [] or _is_host(asker_name, asker.get("__file__")):
            return self._host_import(name, globals, locals, fromlist, level)
        module = None if level else self._board_module(name)
        if module:
            binds = name.removeprefix("u") not in _HOLD_NO_STATE
        else:
            fromlist = ("__name__",) if fromlist is True else fromlist  # type: ignore[comparison-overlap]
            module = self._host_import(name, asker, None, fromlist, level)
            if fromlist and "*" in fromlist:
                fromlist = getattr(module, "__all__", ())
            full = resolve_name("." * level + name, asker.get("__package__")) if level else name
            homes = [_home(module, item) for item in fromlist or ()]
            names = [full, *homes, *(f"{full}.{item}" for item in fromlist or ())]
            binds = any(isinstance(name, str) and name in self._bound for name in names)
        # An import inside a function is made again each time.
        if binds and locals is asker and asker_name != _RENEWED:
            self._bound.add(asker_name)
        return module

    def _board_module(self, name: str) -> ModuleType | None:
        if name.startswith("u") and name[1:] in _ALIASED:
            return self._board_module(name[1:]) or import_module(name[1:])
        if self.neighbours and (module := self.neighbours.module(name)):
            return module
        if name in _ABSENT or (self.neighbours and name in _ABSENT_FROM_SCRIPTS):
            return _Absent(name)
        return self._stand_ins.get(name)


def _renew() -> None:
    if module := sys.modules.get(_RENEWED):
        reload(module)


def _home(module: ModuleType, name: str) -> object:
    """The module that defines what another offers by this name."""
    return getattr(vars(module).get(name), "__module__", None)


class _Absent(ModuleType):
    """Imports, since many scripts import more than they use, and fails when it is used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        raise Unsupported(f"{self.__name__}.{name}")


@lru_cache(maxsize=4096)
def _is_host(module_name: str, file: str | None) -> bool:
    if module_name.partition(".")[0] == "rzled":
        return False
    if file is None:
        return module_name.partition(".")[0] in sys.stdlib_module_names
    return file.startswith(_HOST_FOLDERS) or "site-packages" in file or "dist-packages" in file
