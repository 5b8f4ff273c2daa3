"""MicroPython's `asyncio`: the host's tasks, on a loop of its own that keeps virtual time."""

import asyncio as host
from asyncio import CancelledError, Event, Lock, Task, current_task
from collections.abc import Awaitable, Callable
from typing import Any

from ..runtime import current
from . import _asyncio_core as core
from ._event_loop import Job, event_loop, next_turn
from ._streams import Stream, open_connection, start_server
from ._support import to_int

__all__ = [
    "CancelledError",
    "Event",
    "Lock",
    "Loop",
    "StreamReader",
    "StreamWriter",
    "Task",
    "ThreadSafeFlag",
    "TimeoutError",
    "core",
    "create_task",
    "current_task",
    "gather",
    "get_event_loop",
    "new_event_loop",
    "open_connection",
    "run",
    "sleep",
    "sleep_ms",
    "start_server",
    "wait_for",
    "wait_for_ms",
]

StreamReader = StreamWriter = Stream
TimeoutError = host.TimeoutError
_HANDLER = "asyncio exception handler"


def create_task(job: Job) -> Task[Any]:
    return event_loop().start(job)


def run(job: Job) -> Any:
    """Other tasks are left as they are, and carry on at the next run."""
    return Loop.run_until_complete(job)


def sleep(seconds: float) -> Awaitable[None]:
    return sleep_ms(int(seconds * 1000 + 1e-6))


def sleep_ms(ms: int) -> Awaitable[None]:
    current().cpu.settle()  # the sleep starts after the work before it
    return host.sleep(ms / 1000) if to_int(ms) > 0 else next_turn()


async def wait_for(job: Any, timeout: float | None) -> Any:
    return await host.wait_for(_as_task(job), timeout)


async def wait_for_ms(job: Any, timeout: int) -> Any:
    return await wait_for(job, timeout / 1000)


async def gather(*jobs: Any, return_exceptions: bool = False) -> Any:
    return await host.gather(*map(_as_task, jobs), return_exceptions=return_exceptions)


def _as_task(job: Any) -> Any:
    return job if isinstance(job, Task) else create_task(job)


class ThreadSafeFlag(Event):
    async def wait(self) -> None:  # type: ignore[override]
        await super().wait()
        self.clear()


class Loop:
    create_task = staticmethod(create_task)

    @staticmethod
    def run_until_complete(job: Any) -> Any:
        return event_loop().run_task(_as_task(job))

    @staticmethod
    def run_forever() -> None:
        event_loop().run_forever()

    @staticmethod
    def stop() -> None:
        event_loop().stop()

    @staticmethod
    def close() -> None:
        """As in MicroPython, there is nothing to close."""

    @staticmethod
    def set_exception_handler(handler: Callable[[Any, dict[str, Any]], object] | None) -> None:
        def tell(task: Task[Any], error: Exception) -> None:
            assert handler
            message = "Task exception wasn't retrieved"
            handler(Loop, {"message": message, "exception": error, "future": task})

        current().state[_HANDLER] = handler
        event_loop().on_error = tell if handler else None

    @staticmethod
    def get_exception_handler() -> object:
        return current().state.get(_HANDLER)


def get_event_loop(runq_len: int = 0, waitq_len: int = 0) -> type[Loop]:
    return Loop


def new_event_loop() -> type[Loop]:
    current().state.pop("asyncio", None)
    current().state.pop(_HANDLER, None)
    return Loop
