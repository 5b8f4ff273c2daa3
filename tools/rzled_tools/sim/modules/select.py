"""MicroPython's `select`. A stand-in can be polled if it has `poll_events()`.

So can a script's own stream, by its `ioctl`.
"""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..runtime import call
from ._support import to_int

POLLIN, POLLOUT, POLLERR, POLLHUP = 1, 4, 8, 16
_ONE_SHOT = 1
_IOCTL_POLL = 3


def events_of(stream: Any, mask: int) -> int:
    """Those of `mask` that have come about."""
    if not hasattr(type(_checked(stream)), "poll_events"):
        return max(to_int(stream.ioctl(_IOCTL_POLL, mask)), 0) & mask
    return int(stream.poll_events()) & mask


def _checked(stream: Any) -> Any:
    is_the_script_s = isinstance(stream, io.IOBase) and hasattr(stream, "ioctl")
    if not (is_the_script_s or hasattr(type(stream), "poll_events")):
        raise OSError("stream operation not supported")
    return stream


def _wait(timeout_ms: int | None, ready: Callable[[], bool]) -> None:
    runtime = call()
    for_ever = timeout_ms is None or to_int(timeout_ms) < 0
    end_ns = None if for_ever else runtime.soc.clock.now_ns + (timeout_ms or 0) * 1_000_000
    runtime.cpu.sleep_until(end_ns, ready, "poll()")


class poll:
    def __init__(self) -> None:
        self._masks: dict[Any, int] = {}

    def register(self, stream: Any, mask: int = POLLIN | POLLOUT, /) -> None:
        self._masks[_checked(stream)] = mask

    def unregister(self, stream: Any, /) -> None:
        self._masks.pop(stream, None)

    def modify(self, stream: Any, mask: int, /) -> None:
        if stream not in self._masks:
            raise OSError(2)
        self._masks[stream] = mask

    def poll(self, timeout_ms: int | None = -1, /) -> list[tuple[Any, int]]:
        _wait(timeout_ms, lambda: bool(self._ready()))
        return self._ready()

    def ipoll(self, timeout_ms: int | None = -1, flags: int = 0, /) -> Iterator[tuple[Any, int]]:
        ready = self.poll(timeout_ms)
        if flags & _ONE_SHOT:
            self._masks.update((stream, 0) for stream, _ in ready)
        return iter(ready)

    def _ready(self) -> list[tuple[Any, int]]:
        found = [(stream, events_of(stream, mask)) for stream, mask in self._masks.items()]
        return [(stream, events) for stream, events in found if events]


def select(
    readers: Sequence[Any],
    writers: Sequence[Any],
    failing: Sequence[Any],
    timeout_s: float | None = None,
    /,
) -> tuple[list[Any], ...]:
    def ready() -> tuple[list[Any], ...]:
        asked = (readers, POLLIN), (writers, POLLOUT), (failing, POLLERR | POLLHUP)
        return tuple(
            [stream for stream in streams if events_of(stream, mask)] for streams, mask in asked
        )

    _wait(None if timeout_s is None else int(timeout_s * 1000), lambda: any(ready()))
    return ready()
