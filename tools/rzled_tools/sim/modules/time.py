"""MicroPython's `time`, on the board's virtual clock. The calendar starts at 2021-01-01."""

import calendar
import time as host_time
from collections.abc import Sequence

from ..runtime import call, current
from ._support import to_int

__all__ = [
    "gmtime",
    "localtime",
    "mktime",
    "sleep",
    "sleep_ms",
    "sleep_us",
    "ticks_add",
    "ticks_cpu",
    "ticks_diff",
    "ticks_ms",
    "ticks_us",
    "time",
    "time_ns",
]

_PERIOD = 1 << 30


def _now_ns() -> int:
    return call().soc.clock.now_ns


def _sleep_ns(duration_ns: int) -> None:
    if duration_ns > 0:
        current().cpu.spend(duration_ns)
    else:
        call()


def sleep(seconds: float, /) -> None:
    if not isinstance(seconds, int | float):
        raise TypeError(f"can't convert {type(seconds).__name__} to float")
    sleep_ms(int(seconds * 1000 + 1e-6))  # the board, too, sleeps whole milliseconds


def sleep_ms(ms: int, /) -> None:
    _sleep_ns(to_int(ms) * 1_000_000)


def sleep_us(us: int, /) -> None:
    _sleep_ns(to_int(us) * 1000)


def ticks_ms() -> int:
    return _now_ns() // 1_000_000 % _PERIOD


def ticks_us() -> int:
    return _now_ns() // 1000 % _PERIOD


ticks_cpu = ticks_us  # as on the rp2 port


def ticks_diff(end: int, start: int, /) -> int:
    return (to_int(end) - to_int(start) + _PERIOD // 2) % _PERIOD - _PERIOD // 2


def ticks_add(ticks: int, delta: int, /) -> int:
    if not -_PERIOD // 2 < to_int(delta) < _PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (to_int(ticks) + delta) % _PERIOD


def time_ns() -> int:
    return call().calendar_ns // 1000 * 1000


def time() -> int:
    return time_ns() // 10**9


def gmtime(seconds: int | None = None, /) -> tuple[int, ...]:
    return tuple(host_time.gmtime(time() if seconds is None else seconds)[:8])


localtime = gmtime


def mktime(date: Sequence[int], /) -> int:
    if len(date) not in (8, 9):
        raise TypeError("mktime needs a tuple of length 8 or 9")
    return calendar.timegm(tuple(date))
