"""Core 1, as a coroutine that core 0 resumes whenever its virtual time has come.

A greenlet, since host threads would race, and would block each other on the host's import locks.
"""

from collections.abc import Callable
from types import FrameType

from greenlet import getcurrent, greenlet  # type: ignore[import-untyped]

from .errors import Stop


class SecondCore:
    def __init__(self) -> None:
        self.in_use = False
        self.is_running = False  # it is the one that executes now
        self._killed = False
        self._due_ns: int | None = None
        self._woken: Callable[[], bool] = _never

    def start(self, job: Callable[[], None], due_ns: int) -> None:
        self._thread, self._killed = greenlet(job), False
        self.in_use, self._due_ns, self._woken = True, due_ns, _never

    def waiting_frame(self) -> FrameType | None:
        """Where the core that is not executing now has got to."""
        waiting = self.in_use and (self._core0 if self.is_running else self._thread)
        return waiting.gr_frame if waiting else None

    def due_ns(self) -> int | None:
        """None if it is not in use, or waits for something other than time."""
        if not self.in_use:
            return None
        return 0 if self._woken() else self._due_ns

    def pause(self, due_ns: int | None, woken: Callable[[], bool] | None = None) -> None:
        """Called on core 1. Returns once that time has come, or `woken()` is true."""
        if self._killed:  # a `finally` block must not touch the board
            raise Stop
        self._due_ns, self._woken = due_ns, woken or _never
        self._core0.switch()

    def resume_if_due(self, now_ns: int) -> None:
        if (due_ns := self.due_ns()) is not None and due_ns <= now_ns:
            self._enter(self._thread.switch)

    def kill(self) -> None:
        self._killed = True
        if self.in_use and self._thread:  # a greenlet is true once it has started
            self._enter(lambda: self._thread.throw(Stop))
        self.in_use = False

    def _enter(self, switch: Callable[[], object]) -> None:
        self._core0, self.is_running = getcurrent(), True
        try:
            switch()
        finally:
            self.is_running, self.in_use = False, not self._thread.dead


def _never() -> bool:
    return False
