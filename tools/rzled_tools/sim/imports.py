"""Makes board code's imports find the stand-ins, and leaves the host's libraries theirs.

Swapping `sys.modules["time"]` would hand the virtual clock to any library imported meanwhile.
So `__import__` is wrapped instead, and looks at who is asking.
"""

import builtins
import sys
from collections.abc import Mapping
from importlib import import_module, reload
from importlib.util import resolve_name
from types import ModuleType
from typing import Any, NoReturn

from ..microdot_files import PACKAGE
from .modules._wrapping import WrappingBytes
from .runtime import Runtime
from .script import Program
from .script.elsewhere import is_host
from .stand_ins import BOARD_ONLY, StandIns, unaliased

_HOLD_NO_STATE = ("array", "micropython", "sys")
# Host code holds on to their importers, so they are run again in place rather than dropped.
_RENEWED = "rzled._locks", "rzled._loading"
_WRAPS_BYTES = "rzled.neopixel"  # stores users' values in a bytearray, unchecked


class Imports:
    def __init__(self, runtime: Runtime, stand_ins: StandIns) -> None:
        self._runtime, self._stand_ins = runtime, stand_ins
        self._bound: set[str] = set()  # modules that hold a stand-in, or one that does
        self.program: Program | None = None  # the last script's, whose modules a test may import

    def install(self, extra_builtins: Mapping[str, object]) -> None:
        self._host_import = builtins.__import__
        self._older = set(sys.modules)
        self._added = [name for name in extra_builtins if not hasattr(builtins, name)]
        vars(builtins).update({name: extra_builtins[name] for name in self._added})
        board_only = {name: found for name in BOARD_ONLY if (found := self._stand_ins.find(name))}
        self._displaced = {name: sys.modules.get(name) for name in board_only}
        sys.modules.update(board_only)
        builtins.__import__ = self._import
        _lend_wrapping_bytes()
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
        self.program = None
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

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Any = (),
        level: int = 0,
    ) -> ModuleType:
        asker = sys._getframe(1).f_globals if globals is None and level else globals or {}
        asker_name = str(asker.get("__name__"))
        # C code that imports passes its Python caller's globals, and an empty list.
        if not asker or fromlist == [] or is_host(asker_name, asker.get("__file__")):
            if not asker and name.startswith("rzled"):  # by __import__(), as the package does it
                self._runtime.heap.note_import(name, ())
            return self._host_import(name, globals, locals, fromlist, level)
        full = resolve_name("." * level + name, asker.get("__package__")) if level else name
        if asker_name not in _RENEWED:  # those run for each board, whatever its program imports
            self._runtime.heap.note_import(full, fromlist)
        if asker_name == _WRAPS_BYTES:
            _lend_wrapping_bytes()
        module = None if level else self._board_module(name, asker_name)
        if module:
            binds = unaliased(name) not in _HOLD_NO_STATE
            if "." in name and not fromlist:
                module = self._board_module(name.partition(".")[0], asker_name) or module
        else:
            if isinstance(fromlist, int):  # MicroPython takes any true value
                fromlist = ("__name__",) * fromlist
            module = self._host_import(name, asker, None, fromlist, level)
            if fromlist and "*" in fromlist:
                fromlist = getattr(module, "__all__", ())
            homes = [_home(module, item) for item in fromlist or ()]
            names = [full, *homes, *(f"{full}.{item}" for item in fromlist or ())]
            binds = any(isinstance(name, str) and name in self._bound for name in names)
        # An import inside a function is made again each time.
        if binds and locals is asker and asker_name not in _RENEWED:
            self._bound.add(asker_name)
        return module

    def _board_module(self, name: str, asker_name: str) -> ModuleType | None:
        if self.program and "." not in name and (module := self.program.neighbour(name)):
            return module
        if name.partition(".")[0] == PACKAGE:
            if self.program and self.program.neighbour(PACKAGE):  # the user's own copy
                return self.program.neighbour(name) or _missing(name)
            return self._stand_ins.microdot.module(name) or _missing(name)
        plain = unaliased(name)
        # The files that rzled keeps for a script lie in its flash.
        if self.program and asker_name.startswith("rzled.") and plain in self.program.file_modules:
            return self.program.file_modules[plain]
        # Until a script has run, `requests` is the host's to a test, and `urequests` the board's.
        module = self._stand_ins.find(plain, for_script=bool(self.program) or plain != name)
        return module or (import_module(plain) if plain != name else None)


def _missing(name: str) -> NoReturn:
    raise ImportError(f"no module named '{name}'", name=name)


def _renew() -> None:
    for name in _RENEWED:
        if module := sys.modules.get(name):
            reload(module)


def _lend_wrapping_bytes() -> None:
    if module := sys.modules.get(_WRAPS_BYTES):
        vars(module)["bytearray"] = WrappingBytes


def _home(module: ModuleType, name: str) -> object:
    """The module that defines what another offers by this name."""
    return getattr(vars(module).get(name), "__module__", None)
