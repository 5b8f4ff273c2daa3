"""The host's event loop on virtual time, with tasks that wait as MicroPython's do."""

import asyncio as host
import contextlib
import math
import types
from asyncio import Task
from collections.abc import Callable, Coroutine, Generator
from typing import Any

from ..errors import Stop
from ..runtime import Runtime, current

_SWITCH_NS = 50_000  # one turn of the loop
_NEXT_TURN = object()
Job = Coroutine[Any, Any, Any]
Condition = Callable[[], object]


@types.coroutine
def next_turn() -> Generator[object, None, None]:
    yield _NEXT_TURN


class _Steps(Coroutine[Any, Any, Any]):
    """A coroutine or a generator, as the host's tasks need it.

    MicroPython takes no notice of what a task yields. The task goes on only when what it
    has queued itself for comes about, and so never if it has queued itself for nothing.
    """

    def __init__(self, job: Job, park: Callable[[], host.Future[None]]) -> None:
        self._job, self._park = job, park

    def send(self, value: Any) -> Any:
        return self._for_the_host(self._job.send(value))

    def throw(self, *error: Any) -> Any:
        return self._for_the_host(self._job.throw(*error))

    def close(self) -> None:
        self._job.close()

    def __await__(self) -> Any:
        return self

    def __next__(self) -> Any:
        return self.send(None)

    def _for_the_host(self, yielded: object) -> object:
        if yielded is _NEXT_TURN:
            return None
        return yielded if host.isfuture(yielded) else next(iter(self._park()))


class VirtualLoop(host.BaseEventLoop):
    _ready: Any

    def __init__(self, runtime: Runtime) -> None:
        super().__init__()
        self._runtime, self._selector = runtime, self
        self._clock_resolution = 1e-6
        self.set_debug(False)
        self._jobs: dict[Task[Any], Job] = {}  # MicroPython keeps every task alive
        self.on_error: Callable[[Task[Any], Exception], object] | None = None
        self._waiters: dict[host.Future[None], Condition] = {}
        self.wakers: dict[Task[Any], list[Condition]] = {}  # what each task has queued itself for
        runtime.before_reset.append(self._abandon)

    @property
    def jobs(self) -> list[Job]:
        return list(self._jobs.values())

    def time(self) -> float:
        return self._runtime.soc.clock.now_ns / 1e9

    def select(self, timeout: float | None) -> list[Any]:
        """Where the host's loop would block on its sockets."""
        cpu, now_ns = self._runtime.cpu, self._runtime.soc.clock.now_ns
        end_ns = None if timeout is None else now_ns + math.ceil(timeout * 1e9)
        cpu.spend(_SWITCH_NS)
        cpu.sleep_until(end_ns, self._has_work, "asyncio")
        return []

    def until(self, condition: Condition) -> host.Future[None]:
        """Where MicroPython's loop would poll a stream."""
        self._waiters[waiter := self.create_future()] = condition
        waiter.add_done_callback(self._waiters.pop)
        return waiter

    def start(self, job: Job) -> Task[Any]:
        if not hasattr(job, "send"):
            raise TypeError("coroutine expected")
        task = self.create_task(_Steps(job, lambda: self._park(task)))
        self._jobs[task] = job
        task.add_done_callback(self._forget)
        task.add_done_callback(self._report_soon)
        return task

    def run_task(self, task: Task[Any]) -> Any:
        """The caller gets this task's exception, so the loop must not report it too."""
        task.remove_done_callback(self._report_soon)
        return self.run_until_complete(task)

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        """Tasks that a reset abandons are no cause for a warning."""

    def _park(self, task: Task[Any]) -> host.Future[None]:
        waiter = self.until(lambda: any(wakes() for wakes in self.wakers.get(task, ())))
        waiter.add_done_callback(lambda _: self.wakers.pop(task, None))
        return waiter

    def _has_work(self) -> bool:
        for waiter, condition in list(self._waiters.items()):
            if not waiter.done() and condition():
                waiter.set_result(None)
        return bool(self._ready)

    def _process_events(self, events: list[Any]) -> None:
        pass

    def _forget(self, task: Task[Any]) -> None:
        del self._jobs[task]
        self.wakers.pop(task, None)

    def _report_soon(self, task: Task[Any]) -> None:
        self.call_soon(self._report_unless_awaited, task)

    def _report_unless_awaited(self, task: Task[Any]) -> None:
        if task._log_traceback and isinstance(error := task.exception(), Exception):
            if self.on_error:
                self.on_error(task, error)
            else:
                self._runtime.cpu.report(error)

    def _abandon(self) -> None:
        # Closed now, so that their `finally` blocks cannot run later on another board.
        for job in list(self._jobs.values()):
            with contextlib.suppress(Stop, Exception):
                job.close()
        self.close()


def event_loop() -> VirtualLoop:
    runtime = current()
    if "asyncio" not in runtime.state:
        runtime.state["asyncio"] = VirtualLoop(runtime)
    loop: VirtualLoop = runtime.state["asyncio"]
    return loop
