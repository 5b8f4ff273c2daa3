"""`asyncio.core`, whose queues libraries use to make a task wait for a socket or a time."""

import asyncio as host
from importlib import import_module
from typing import Any

from ._event_loop import Condition, event_loop
from .select import POLLIN, POLLOUT, events_of
from .time import ticks_add as ticks_add
from .time import ticks_diff as ticks_diff
from .time import ticks_ms

ticks = ticks_ms


def __getattr__(name: str) -> Any:
    if name == "cur_task":
        return host.current_task(event_loop())
    public = import_module(f"{__package__}.asyncio")
    if name not in public.__all__:
        raise AttributeError(f"module 'asyncio.core' has no attribute '{name}'")
    return getattr(public, name)


def _wake(task: Any, condition: Condition) -> None:
    event_loop().wakers.setdefault(task, []).append(condition)


class _IoQueue:
    def queue_read(self, stream: Any) -> None:
        _wake(host.current_task(), lambda: events_of(stream, POLLIN))

    def queue_write(self, stream: Any) -> None:
        _wake(host.current_task(), lambda: events_of(stream, POLLOUT))

    def remove(self, task: Any) -> None:
        event_loop().wakers.pop(task, None)


class _TaskQueue:
    def push(self, task: Any, due_ticks_ms: int | None = None) -> None:
        delay_ms = 0 if due_ticks_ms is None else ticks_diff(due_ticks_ms, ticks_ms())
        is_due = host.Event()
        event_loop().call_later(delay_ms / 1000, is_due.set)
        _wake(task, is_due.is_set)

    remove = _IoQueue.remove


_io_queue, _task_queue = _IoQueue(), _TaskQueue()
