"""Keeping the other core and soft callbacks out, while code loads or hardware changes hands.

MicroPython runs soft callbacks, and raises KeyboardInterrupt, only at a jump or in a call that
waits. Code without an `if` or a loop is therefore not interrupted, which the firmware relies on.
"""

from _thread import allocate_lock, get_ident

try:
    from micropython import schedule
except ImportError:  # CPython, which has no soft callbacks
    schedule = None  # type: ignore[assignment]

if False:
    from collections.abc import Callable
    from typing import Any, TypeVar

    T = TypeVar("T")

_lock = allocate_lock()
_holder = 0  # the id of the thread that has the lock
_offered = False  # whether _serve is in the scheduler's queue
_errand: "Any" = None  # what it is to call. As its argument, the queue would keep that alive


def exclusively(action: "Callable[..., T]", *arguments: "Any") -> "T":
    """Call `action` under the lock, with no soft callback in the middle. Keep it short."""
    if callbacks_may_come():
        return as_callback(action, arguments)
    leave = enter()
    try:
        return action(*arguments)
    finally:
        leave()


def enter() -> "Callable[[], None]":
    """Take the lock unless this core has it; return what undoes that, without a jump."""
    global _holder
    if _holder == get_ident():
        return _stay
    _lock.acquire()
    _holder = get_ident()
    return _leave


def callbacks_may_come() -> bool:
    """They run on core 0. Whoever holds the lock there has already shut them out."""
    return schedule is not None and get_ident() == 1 and _holder != 1


def as_callback(action: "Callable[..., T]", arguments: "tuple[Any, ...]") -> "T":
    """Callbacks never interrupt each other, so being one is the way to hold the others back."""
    global _offered, _errand
    outcome: list[Any] = []

    def run() -> None:
        if not outcome:
            leave = enter()
            try:
                outcome.append((action(*arguments), None))
            except BaseException as error:
                outcome.append((None, error))
            finally:
                leave()

    try:
        # Each lap lets one of the queue's eight callbacks run, unless we are a callback already.
        for _ in range(18):
            if outcome:
                break
            if not _offered:
                _offered, _errand = True, run
                try:
                    schedule(_serve, None)
                except BaseException as error:
                    _offered = False
                    if not isinstance(error, RuntimeError):  # which says that the queue is full
                        raise
        run()
    finally:
        outcome.append(None)  # after Ctrl-C, it must not run later
        if _errand is run:
            _errand = None
    result, failure = outcome[0]
    if failure:
        raise failure
    return result


def _serve(_: None) -> None:
    global _offered
    _offered = False
    if _errand:
        _errand()


def _leave() -> None:
    global _holder
    _holder = 0
    _lock.release()


def _stay() -> None:
    pass
