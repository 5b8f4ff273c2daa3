"""MicroPython's `_thread`, which on this port means the second core."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .. import runtime
from ..runtime import current
from ._support import to_int


def start_new_thread(
    function: Callable[..., object], args: Sequence[Any], kwargs: dict[str, Any] | None = None, /
) -> int:
    if not isinstance(args, tuple | list):
        raise TypeError(f"object '{type(args).__name__}' isn't a tuple or list")
    if not isinstance(kwargs, dict | None):
        raise TypeError("expecting a dict for keyword args")
    args, options = tuple(args), dict(kwargs or {})
    runtime.call().cpu.start_thread(lambda: function(*args, **options))
    current().heap.note_thread(current().state.get("thread stack", 0))
    return 2


def get_ident() -> int:
    return runtime.active.cpu.core + 1 if runtime.active else 1


def stack_size(size: int = 0, /) -> int:
    state = current().state
    before, state["thread stack"] = state.get("thread stack", 0), to_int(size)
    return int(before)


def exit() -> NoReturn:
    raise SystemExit


class LockType:
    """Takes time only when it is contended, so that a loop that polls it makes progress."""

    def __init__(self) -> None:
        self._holder: int | None = None
        self._waiting: list[int] = []

    def acquire(self, wait: int = 1, timeout: float = -1, /) -> bool:
        """The board, too, ignores `timeout`."""
        me = get_ident()
        if self._holder is None:
            self._holder = me
            return True
        if not to_int(wait):
            self._let_the_holder_run()
            return False
        self._waiting.append(me)
        try:
            current().cpu.block_until(lambda: me not in self._waiting, "lock.acquire()")
        except BaseException:  # the script was stopped, or hangs
            if me in self._waiting:
                self._waiting.remove(me)
            else:
                self.release()
            raise
        return True

    def release(self) -> None:
        if self._holder is None:
            raise RuntimeError
        # A waiting core wakes sooner than Python can ask again.
        self._holder = self._waiting.pop(0) if self._waiting else None

    def locked(self) -> bool:
        if self._holder is not None:
            self._let_the_holder_run()
        return self._holder is not None

    __enter__ = acquire

    def __exit__(self, *_: object) -> None:
        self.release()

    def _let_the_holder_run(self) -> None:
        if runtime.active and runtime.active.cpu.second.in_use:
            runtime.call()


allocate_lock = LockType
