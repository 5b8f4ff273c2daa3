"""MicroPython's `asyncio`: the host's tasks, on a loop of its own that keeps virtual time."""

import asyncio as host
import contextlib
import math
from asyncio import CancelledError, Event, Lock, Task, current_task
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any

from ..errors import Stop
from ..runtime import Runtime, current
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
_SWITCH_NS = 50_000  # one turn of the loop
Job = Coroutine[Any, Any, Any]


class _VirtualLoop(host.BaseEventLoop):
    _ready: Any

    def __init__(self, runtime: Runtime) -> None:
        super().__init__()
        self._runtime, self._selector = runtime, self
        self._clock_resolution = 1e-6
        self.set_debug(False)
        self.jobs: dict[Task[Any], Job] = {}  # MicroPython keeps every task alive
        self.handler: Callable[[Any, dict[str, Any]], object] | None = None
        self._waiters: dict[host.Future[None], Callable[[], object]] = {}
        runtime.before_reset.append(self.abandon)

    def time(self) -> float:
        return self._runtime.soc.clock.now_ns / 1e9

    def select(self, timeout: float | None) -> list[Any]:
        """Where the host's loop would block on its sockets."""
        cpu, now_ns = self._runtime.cpu, self._runtime.soc.clock.now_ns
        end_ns = None if timeout is None else now_ns + math.ceil(timeout * 1e9)
        cpu.spend(_SWITCH_NS)
        cpu.sleep_until(end_ns, self._has_work, "asyncio")
        return []

    async def until(self, condition: Callable[[], object]) -> None:
        """Where MicroPython's loop would poll a stream."""
        self._waiters[waiter := self.create_future()] = condition
        try:
            await waiter
        finally:
            del self._waiters[waiter]

    def _has_work(self) -> bool:
        for waiter, condition in self._waiters.items():
            if not waiter.done() and condition():
                waiter.set_result(None)
        return bool(self._ready)

    def _process_events(self, events: list[Any]) -> None:
        pass

    def start(self, job: Job) -> Task[Any]:
        if not host.iscoroutine(job):
            raise TypeError("coroutine expected")
        task = self.create_task(job)
        self.jobs[task] = job
        task.add_done_callback(self._ended)
        return task

    def _ended(self, task: Task[Any]) -> None:
        self.jobs.pop(task, None)
        self.call_soon(self._report_unless_awaited, task)

    def _report_unless_awaited(self, task: Task[Any]) -> None:
        if task._log_traceback and isinstance(error := task.exception(), Exception):
            if self.handler:
                message = "Task exception wasn't retrieved"
                self.handler(Loop, {"message": message, "exception": error, "future": task})
            else:
                self._runtime.cpu.report(error)

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        """Tasks that a reset abandons are no cause for a warning."""

    def abandon(self) -> None:
        # Closed now, so that their `finally` blocks cannot run later on another board.
        for job in list(self.jobs.values()):
            with contextlib.suppress(Stop, Exception):
                job.close()
        self.close()


def _loop() -> _VirtualLoop:
    runtime = current()
    if "asyncio" not in runtime.state:
        runtime.state["asyncio"] = _VirtualLoop(runtime)
    loop: _VirtualLoop = runtime.state["asyncio"]
    return loop


def create_task(job: Job) -> Task[Any]:
    return _loop().start(job)


def run(job: Job) -> Any:
    """Other tasks are left as they are, and carry on at the next run."""
    return Loop.run_until_complete(job)


def sleep(seconds: float) -> Awaitable[None]:
    return sleep_ms(int(seconds * 1000 + 1e-6))


def sleep_ms(ms: int) -> Awaitable[None]:
    current().cpu.settle()  # the sleep starts after the work before it
    return host.sleep(to_int(ms) / 1000)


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
        return _loop().run_until_complete(_awaited(_as_task(job)))

    @staticmethod
    def run_forever() -> None:
        _loop().run_forever()

    @staticmethod
    def stop() -> None:
        _loop().stop()

    @staticmethod
    def close() -> None:
        """As in MicroPython, there is nothing to close."""

    @staticmethod
    def set_exception_handler(handler: Callable[[Any, dict[str, Any]], object] | None) -> None:
        _loop().handler = handler

    @staticmethod
    def get_exception_handler() -> object:
        return _loop().handler


def _awaited(task: Task[Any]) -> Task[Any]:
    """The caller gets this task's exception, so the loop must not report it too."""
    loop = _loop()
    task.remove_done_callback(loop._ended)
    task.add_done_callback(lambda task: loop.jobs.pop(task, None))
    return task


def get_event_loop() -> type[Loop]:
    return Loop


def new_event_loop() -> type[Loop]:
    current().state.pop("asyncio", None)
    return Loop
