"""Argument conversions that fail as MicroPython's do, and pieces that stand-ins share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NoReturn

from ..errors import Unsupported
from ..runtime import current

Handler = Callable[[Any], object]


def to_word(value: Any) -> int:
    """Any int, cut to 32 bits."""
    if not isinstance(value, int):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    return value & 0xFFFF_FFFF


def to_int(value: Any) -> int:
    """An int that fits a signed machine word."""
    to_word(value)
    if not -(1 << 31) <= value < 1 << 31:
        raise OverflowError("overflow converting long int to machine word")
    return int(value)


def view_of(value: Any) -> memoryview | None:
    try:
        return memoryview(value)
    except TypeError:
        return None


def buffer_of(value: Any, writable: bool = False) -> memoryview:
    view = view_of(value)
    if view is None or (writable and view.readonly):
        raise TypeError("object with buffer protocol required")
    return view


def bytes_of(value: Any) -> bytes:
    """On the board a string is a buffer too."""
    return value.encode() if isinstance(value, str) else buffer_of(value).tobytes()


def absent(module: str, names: str) -> Callable[[str], Any]:
    """A module `__getattr__`: these real names can be imported, and say so when they are used."""

    def find(name: str) -> Any:
        if name not in names.split():
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return _Absent(name, (), {"feature": f"{module}.{name}"})

    return find


class _Absent(type):
    feature: str

    def __call__(cls, *_: object, **__: object) -> NoReturn:
        raise Unsupported(cls.feature)

    def __getattr__(cls, name: str) -> NoReturn:
        raise AttributeError(name) if name.startswith("_") else Unsupported(cls.feature)


class Readable(ABC):
    """A stream whose `read` gives None when nothing has come."""

    @abstractmethod
    def read(self, size: int, /) -> bytes | None: ...

    def readinto(self, buffer: Any, size: int | None = None, /) -> int | None:
        view = buffer_of(buffer, writable=True).cast("B")
        data = self.read(len(view) if size is None else min(size, len(view)))
        if data is None:
            return None
        view[: len(data)] = data
        return len(data)

    def readline(self) -> bytes | None:
        line = b""
        while not line.endswith(b"\n") and (byte := self.read(1)):
            line += byte
        return line or None


class Irq:
    """What the `irq()` methods return. `take` acknowledges and returns the raised flags."""

    def __init__(
        self,
        key: object,
        parent: object,
        take: Callable[[], int],
        handler: Handler | None,
        hard: bool,
    ) -> None:
        self._parent, self._take, self._handler, self._hard = parent, take, handler, hard
        self._flags = 0
        sources = current().cpu.irq_sources
        sources.pop(key, None)
        if handler:
            sources[key] = self._look

    def flags(self) -> int:
        return self._flags

    def _look(self) -> None:
        if self._handler and (flags := self._take()):
            self._flags = flags
            current().cpu.interrupt(self._handler, self._parent, self._hard)


KEEP: Any = object()  # irq() with no handler given returns the Irq and changes nothing


def irq(
    key: tuple[str, int], parent: object, take: Callable[[], int], handler: Any, hard: bool
) -> Irq:
    state, name = current().state, "{} irq {}".format(*key)
    if handler is not KEEP or name not in state:
        state[name] = Irq(key, parent, take, None if handler is KEEP else handler, hard)
    found: Irq = state[name]
    return found
