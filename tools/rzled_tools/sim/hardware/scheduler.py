"""Runs the enabled state machines through time, each as far ahead as is safe.

Most machines only turn their FIFO into pin changes. Nothing can affect one of those until the
CPU next acts, so it runs a whole span alone. The rest (those that read pins, use IRQ flags or
share pins) run afterwards, in time order, and look inputs up in the recorded traces.
"""

from collections.abc import Callable, Sequence

from .clock import FRACTION_BITS, Clock
from .gpio import Gpio
from .pio import Pio
from .state_machine import StateMachine

_SLICE = 1 << 19 + FRACTION_BITS  # about 4 ms: bounds what is recorded between flushes
_BACKLOG = 20_000  # recorded words worth a flush


class Scheduler:
    def __init__(self, clock: Clock, gpio: Gpio, dma_links_machines: Callable[[], bool]) -> None:
        self._clock, self._gpio, self._dma_links_machines = clock, gpio, dma_links_machines
        self.blocks: Sequence[Pio] = ()
        self.idle = True  # nothing will happen until the CPU acts
        self._planned = False
        self._runs = 0
        self._alone: dict[StateMachine, int] = {}  # and the pins that each writes
        self._together: list[StateMachine] = []

    def forget_plan(self) -> None:
        """Call before any change to a program, a machine's settings or a pad's routing."""
        if self._planned:
            self._planned = False
            for sm, pins in self._alone.items():
                driver = sm.block.driver
                driver.values = driver.values & ~pins | sm.pins & pins
            self._gpio.reclaim()
        self.idle = False

    def wake(self) -> None:
        """Call after the CPU has done anything that a stalled machine may be waiting for."""
        now = self._clock.cycle << FRACTION_BITS
        self.idle = False
        for block in self.blocks:
            for sm in block.machines:
                if sm.injected is not None and not sm.enabled:
                    self.forget_plan()
                    sm.retry_forced(now)
                elif sm.stalled:
                    sm.wake(now)

    def is_simple(self) -> bool:
        """Whether every enabled machine runs alone."""
        if not self._planned:
            self._plan()
        return not self._together

    def run_to(self, cycle: int) -> None:
        clock = self._clock
        if not self.idle and not self._planned:
            self._plan()
        end = cycle << FRACTION_BITS
        now = clock.cycle << FRACTION_BITS
        while now < end and not self.idle:
            limit = min(end, now + _SLICE)
            never = due = end + _SLICE
            for sm in self._alone:
                if not sm.stalled:
                    if limit < end:
                        sm.skip_spin(limit, end)
                    sm.advance(now, limit, end)
                    if not sm.stalled:
                        due = min(due, sm.time, end)
            if self._together:
                due = min(due, self._run_together(now, limit, end, never))
            self.idle = due == never
            now = max(limit, min(end, due & ~0xFF))
            clock.cycle = now >> FRACTION_BITS
            if now < end and self._gpio.backlog() > _BACKLOG:
                self._gpio.flush()
        clock.cycle = cycle
        self._runs += 1
        if self._runs % 16 == 0 and self._gpio.backlog() > _BACKLOG:
            self._gpio.flush()

    def _run_together(self, now: int, limit: int, end: int, never: int) -> int:
        """Run the machines that may affect each other, and return when one is next due."""
        machines, next_input_change = self._together, self._gpio.next_input_change

        def due(sm: StateMachine) -> int:
            return next_input_change(sm.time, never) if sm.stalled else sm.time

        while True:
            # Of two machines in one cycle the higher goes last, and so wins a shared pin.
            sm = min(machines, key=lambda sm: due(sm) >> FRACTION_BITS)
            time = due(sm)
            if time >= limit:
                break
            sm.wake(time)
            if sm.time >= limit:
                continue
            if len(machines) == 1:
                sm.advance(now, limit, end)
            elif sm.time >> FRACTION_BITS == time >> FRACTION_BITS:
                now = time = sm.time
                sm.advance(now, time + 1, end)
                for other in machines:
                    if other.stalled and sm.time != time:
                        other.wake((time | 0xFF) + 1)
            if sm.stalled and sm.block.read_flags(sm.time) != sm.block.flags:
                sm.wake((sm.time | 0xFF) + 1)  # it has not yet seen this cycle's change
        for sm in machines:
            if sm.tx:
                sm.advance(now, limit, end)  # autopull works during a delay too
        return never if time == never else min(time, end)

    def _plan(self) -> None:
        self._planned = True
        self._alone, self._together = {}, []
        linked = self._dma_links_machines()
        for block in self.blocks:
            programs = {sm: sm.compile(shared=False) for sm in block.machines if sm.enabled}
            injecting = any(sm.injected is not None for sm in programs)
            for sm, program in programs.items():
                others = (other for rival, other in programs.items() if rival is not sm)
                overlaps = any(other.pin_mask & program.pin_mask for other in others)
                if program.interacts or overlaps or linked or injecting:
                    sm.compile(shared=True)
                    self._together.append(sm)
                else:
                    self._alone[sm], sm.pins = program.pin_mask, block.driver.values
                    self._gpio.lend(sm.trace, block.driver, program.pin_mask)
