"""MicroPython's `micropython`, and the names that its compiler builds in."""

import sys
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from ..errors import NoAssembler
from ..runtime import call, current
from ._stdin import kbd_intr as kbd_intr
from ._support import absent, buffer_of, to_word

__getattr__ = absent("micropython", "RingIO")

T = TypeVar("T")


def const(value: T) -> T:
    return value


native = viper = const


def asm_thumb(function: Callable[..., object]) -> NoReturn:
    """A script's own functions do not come here: see `script.assembly`."""
    raise NoAssembler(function.__name__)


asm_rv32 = asm_thumb


def schedule(function: Callable[[Any], object], argument: Any, /) -> None:
    if not current().cpu.schedule(function, argument):
        raise RuntimeError("schedule queue full")
    call()


def stack_use() -> int:
    """The stack is not modelled."""
    return 0


def mem_info(verbose: object = None, /) -> None:
    print("The heap is not simulated")


qstr_info = mem_info


def heap_lock() -> None:
    """Only counted: the host's allocations are not the board's."""
    current().state["heap locks"] = heap_locked() + 1


def heap_unlock() -> int:
    current().state["heap locks"] = heap_locked() - 1
    return heap_locked()


def heap_locked() -> int:
    return int(current().state.get("heap locks", 0))


def alloc_emergency_exception_buf(size: int, /) -> None:
    """The host always has room for a traceback."""


def opt_level(level: int | None = None, /) -> int | None:
    return 0 if level is None else None


class _Pointer:
    """A viper pointer, to a buffer or an address. Stores are cut to its width."""

    size = 1

    def __init__(self, target: Any) -> None:
        if isinstance(target, _Pointer):
            target = target._address
        elif not isinstance(target, int):
            buffer_of(target)
            self._buffer, target = target, current().soc.ram.address_of(target)
        self._address: int = to_word(target)

    def __int__(self) -> int:
        return self._address

    def __getitem__(self, index: int) -> int:
        return current().soc.read(self._address + index * self.size, self.size)

    def __setitem__(self, index: int, value: int) -> None:
        current().soc.write(self._address + index * self.size, value, self.size)


BUILTINS: dict[str, object] = {
    "const": const,
    "micropython": sys.modules[__name__],  # its decorators need no import
    "uint": lambda value: int(value) & 0xFFFF_FFFF,
    "ptr": _Pointer,
    **{f"ptr{8 * n}": type(f"ptr{8 * n}", (_Pointer,), {"size": n}) for n in (1, 2, 4)},
}
