"""The CPU's part in virtual time: what calls cost, alarms, callbacks and being stopped.

Time passes when code sleeps, with a script's own statements, and a little with each call into the
hardware or the clock, so that any polling loop makes progress.
"""

import contextlib
import heapq
import itertools
from collections import deque
from collections.abc import Callable
from typing import Any, NoReturn

from .errors import Hang, Stop
from .hardware.clock import NS_PER_S
from .hardware.soc import Soc
from .second_core import SecondCore
from .tracebacks import print_error

CALL_NS = 5_000
_WATCH_NS = 20_000  # how late a PIO or DMA interrupt may be noticed
_QUEUE_DEPTH = 8
_MOST_OWED_CYCLES = 125_000

Action = Callable[[], None]


class Alarms:
    """Actions in order of their virtual time."""

    def __init__(self) -> None:
        self.heap: list[tuple[int, int, Action]] = []
        self._order = itertools.count()

    def add(self, time_ns: int, action: Action) -> None:
        heapq.heappush(self.heap, (time_ns, next(self._order), action))

    def cancel(self, action: Action) -> None:
        self.heap[:] = sorted(alarm for alarm in self.heap if alarm[2] != action)

    def fire(self, now_ns: int) -> None:
        while self.heap and self.heap[0][0] <= now_ns:
            heapq.heappop(self.heap)[2]()


class Cpu:
    def __init__(self, soc: Soc) -> None:
        self._soc, self._clock = soc, soc.clock
        self.timers = Alarms()  # the board's own, held up while interrupts are off
        self.outside = Alarms()  # the host's: Ctrl-C, time limits, the preview
        self.irq_sources: dict[object, Action] = {}  # each looks whether its handler is due
        self.callback_errors = 0
        self.stopping = False
        self.second = SecondCore()
        self.reset()

    def reset(self) -> None:
        self.timers.heap.clear()
        self.irq_sources.clear()
        self.interrupts_on = True  # core 0's, which takes them all
        self._atomic_depths = [0, 0]  # of disable_irq(), on each core
        self._blocked = self._ctrl_c_pending = False
        self._queue: deque[tuple[Callable[[Any], object], Any]] = deque()
        self._in_callback = False
        self._owed_cycles = 0

    @property
    def core(self) -> int:
        return int(self.second.is_running)

    @property
    def has_work(self) -> bool:
        """Whether a timer or the second core will still run code, with no help from outside."""
        return bool(self.timers.heap) or self.second.due_ns() is not None

    def spend(self, duration_ns: int = CALL_NS) -> None:
        end_ns = self._clock.now_ns + duration_ns
        if self._owed_cycles:
            end_ns += self._owed_cycles * NS_PER_S // self._clock.hz
            self._owed_cycles = 0
        if self.second.is_running:
            self.second.pause(end_ns)
            return
        while True:
            if self.stopping:
                raise Stop
            self._soc.run_to(max(self._clock.now_ns, min(end_ns, self._next_event_ns(end_ns))))
            self._handle_events()
            if self._clock.now_ns >= end_ns:
                return

    def sleep_until(self, end_ns: int | None, woken: Callable[[], bool], what: str) -> None:
        """Sleep to `end_ns`, or for ever, unless a callback makes `woken()` true."""
        self.settle()
        while not woken() and (end_ns is None or self._clock.now_ns < end_ns):
            if self.second.is_running:
                self.second.pause(end_ns, woken)
                continue
            if end_ns is None:
                self._check_not_stuck(what, bool(self.irq_sources))
            latest_ns = self._clock.now_ns + 10**9 if end_ns is None else end_ns
            self.spend(max(0, self._next_event_ns(latest_ns) - self._clock.now_ns))

    def wait_for(self, ready: Callable[[], bool], what: str) -> None:
        """Spin until the hardware makes `ready()` true."""
        while not ready():
            self._check_not_stuck(what, hardware_helps=True)
            self.spend(1_000_000 if self._soc.scheduler.idle else CALL_NS)

    def block_until(self, ready: Callable[[], bool], what: str) -> None:
        """Wait for the other core as C code does: without soft callbacks or Ctrl-C."""
        if self.second.is_running:  # which gets neither anyway
            self.sleep_until(None, ready, what)
            return
        before, self._blocked = self._blocked, True
        try:
            self.sleep_until(None, ready, what)
        finally:
            self._blocked = before

    def start_thread(self, function: Callable[[], object]) -> None:
        if self.second.in_use:
            raise OSError("core1 in use")

        def job() -> None:
            with contextlib.suppress(SystemExit):
                try:
                    function()
                    self.settle()
                except Exception as error:
                    self.report(error)
            self._atomic_depths[1] = 0

        self.second.start(job, self._clock.now_ns + CALL_NS)

    def disable_irq(self) -> bool:
        """Returns whether they were off already. The cores exclude each other meanwhile."""
        core, depths = self.core, self._atomic_depths
        while depths[1 - core]:
            self.block_until(lambda: not depths[1 - core], "disable_irq()")
        depths[core] += 1
        if core:
            return depths[core] > 1
        were_off, self.interrupts_on = not self.interrupts_on, False
        return were_off

    def restore_irq(self, were_off: bool) -> None:
        core, depths = self.core, self._atomic_depths
        depths[core] = max(0, depths[core] - 1) if were_off else 0
        if not core:
            self.interrupts_on = not were_off

    def press_ctrl_c(self) -> None:
        self._ctrl_c_pending = True

    def take(self, cycles: int) -> None:
        """A script's own work. It passes with the next call that takes time, or as it mounts up."""
        self._owed_cycles += cycles
        if self._owed_cycles > _MOST_OWED_CYCLES or self.stopping:
            self.spend(0)

    def settle(self) -> None:
        if self._owed_cycles:
            self.spend(0)

    def stop(self) -> NoReturn:
        """Raise Stop from now on, so that a script cannot catch it and carry on."""
        self.stopping = True
        raise Stop

    def schedule(self, function: Callable[[Any], object], argument: Any) -> bool:
        if len(self._queue) >= _QUEUE_DEPTH:
            return False
        self._queue.append((function, argument))
        return True

    def interrupt(self, handler: Callable[[Any], object], argument: Any, hard: bool) -> None:
        if not hard:
            self.schedule(handler, argument)
            return
        self.interrupts_on = False
        try:
            self._call(handler, argument)
        finally:
            self.interrupts_on = True

    def report(self, error: BaseException) -> None:
        """The board prints what a callback or a task raises, and carries on."""
        if isinstance(error, BrokenPipeError):  # the host's: nobody reads the output any more
            self.stop()
        self.callback_errors += 1
        print_error(error)

    def _check_not_stuck(self, what: str, hardware_helps: bool) -> None:
        moving = hardware_helps and not self._soc.scheduler.idle
        if self.second.is_running:  # core 0 may yet help
            return
        if not (moving or self.has_work or self.outside.heap or self._callback_is_due()):
            raise Hang(f"{what} would wait for ever")

    def _callback_is_due(self) -> bool:
        return bool(self._queue) and not (self._in_callback or self._blocked)

    def _next_event_ns(self, latest_ns: int) -> int:
        if self.outside.heap:
            latest_ns = min(latest_ns, self.outside.heap[0][0])
        if self.second.in_use and (due_ns := self.second.due_ns()) is not None:
            latest_ns = min(latest_ns, due_ns)
        if self.interrupts_on:
            if self._queue and self._callback_is_due():
                return self._clock.now_ns
            if self.timers.heap:
                latest_ns = min(latest_ns, self.timers.heap[0][0])
            if self.irq_sources and not self._soc.scheduler.idle:
                latest_ns = min(latest_ns, self._clock.now_ns + _WATCH_NS)
        return latest_ns

    def _handle_events(self) -> None:
        if self.outside.heap:
            self.outside.fire(self._clock.now_ns)
        if self.second.in_use:
            self.second.resume_if_due(self._clock.now_ns)
        if self._ctrl_c_pending and not self._blocked:
            self._ctrl_c_pending = False
            raise KeyboardInterrupt
        if not self.interrupts_on:
            return
        if self.timers.heap:
            self.timers.fire(self._clock.now_ns)
        if self.irq_sources:
            for look in list(self.irq_sources.values()):
                look()
        if self._queue:
            for _ in range(_QUEUE_DEPTH):  # a slow timer's callback must leave the main code a turn
                if self._callback_is_due():
                    self._call(*self._queue.popleft())

    def _call(self, function: Callable[[Any], object], argument: Any) -> None:
        nested, self._in_callback = self._in_callback, True
        try:
            function(argument)
            self.settle()
        except Exception as error:
            self.report(error)
        finally:
            self._in_callback = nested
