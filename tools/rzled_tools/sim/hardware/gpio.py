"""The pads: who drives each, and the edges that result."""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..models import PIN_COUNT, Mcu
from .clock import FRACTION_BITS, Clock

SIO, PIO0, NO_FUNCTION = 5, 6, 31
ALL_PINS = (1 << PIN_COUNT) - 1
INPUT_DELAY = 3 << FRACTION_BITS  # a cycle to reach the pad, two through the synchroniser

Times = NDArray[np.int64]
Levels = NDArray[np.uint8]
Listener = Callable[[int, Times, Levels], None]


class Trace:
    """The recent history of some pads, as words: cheap to append to, cut into edges in bulk."""

    def __init__(self) -> None:
        self.times: list[int] = []  # fine
        self.words: list[int] = []
        self.first_word = 0  # what came before `words`
        self.mask = 0
        self.inverted = 0

    def levels_at(self, time: int) -> int:
        count = bisect_right(self.times, time)
        return ((self.words[count - 1] if count else self.first_word) ^ self.inverted) & self.mask


class Driver:
    """The output and direction words of one peripheral, and the pins switched over to it."""

    def __init__(self) -> None:
        self.values = self.directions = self.selected = 0


class Gpio:
    """A pad that nothing drives or pulls up is low.

    A state machine that runs alone keeps its own trace of the pads that it drives; every
    other pad is in the shared one.
    """

    def __init__(self, mcu: Mcu, clock: Clock) -> None:
        self._mcu, self._clock = mcu, clock
        self.drivers = {function: Driver() for function in range(SIO, PIO0 + mcu.pio_count)}
        self.sio = self.drivers[SIO]
        self.ctrl = [NO_FUNCTION] * PIN_COUNT
        self.pulled_up = self.held_low = 0
        self.driven = 0
        self.pressed = 0  # a button works against the pull
        self.listeners: list[Listener] = []
        self._value_override = self._direction_override = (0, 0)  # pins forced, pins flipped
        self._shared = Trace()
        self._shared.mask = ALL_PINS
        self._traces = [self._shared]
        self._flushed_at = 0
        self._before_flush = [0, 0, 0]  # inputs lag, so they may still need these cycles

    def set_ctrl(self, pin: int, value: int) -> None:
        """Write GPIOx_CTRL. No machine may be running alone."""
        self.ctrl[pin] = value
        for function, driver in self.drivers.items():
            driver.selected = self._pins_where(0, 31, function)
        self._value_override = self._override(self._mcu.outover_bit)
        self._direction_override = self._override(self._mcu.oeover_bit)
        self.update()

    def update(self, time: int | None = None) -> None:
        """Record the pads after a change to a driver, a pull or a short."""
        values, directions = self._outputs()
        self.driven = directions
        word = (
            values & directions | (self.pulled_up ^ self.pressed) & ~directions
        ) & ~self.held_low
        shared = self._shared
        time = self._clock.cycle << FRACTION_BITS if time is None else time
        if shared.times and shared.times[-1] == time:  # a cycle's last write is what counts
            shared.times.pop()
            shared.words.pop()
        if word != (shared.words[-1] if shared.words else shared.first_word):
            shared.times.append(time)
            shared.words.append(word)

    def play(self, pin: int, cycles: list[int]) -> None:
        """Toggle a low SIO output at each of `cycles`, an even number of them."""
        low = self.levels_now() & ~(1 << pin)
        high = low | 1 << pin & ~self.held_low
        self._shared.times += [cycle << FRACTION_BITS for cycle in cycles]
        self._shared.words += [high, low] * (len(cycles) // 2)

    def lend(self, trace: Trace, driver: Driver, pins: int) -> None:
        """Let `trace` speak for those of `pins` that follow `driver`'s values."""
        forced, trace.inverted = self._value_override
        trace.mask = pins & driver.selected & self._outputs()[1] & ~forced & ~self.held_low
        trace.first_word = driver.values
        self._shared.mask &= ~trace.mask
        self._traces.append(trace)

    def reclaim(self) -> None:
        """Take every lent pad back. The drivers' values must be up to date."""
        self.flush()
        self._shared.first_word, self._shared.mask = self.levels_now(), ALL_PINS
        del self._traces[1:]

    def levels_now(self) -> int:
        return self.levels_at(self._clock.cycle << FRACTION_BITS)

    def levels_at(self, time: int) -> int:
        """The pads during the cycle that holds the fine time `time`."""
        if time < self._flushed_at:
            return self._before_flush[(time - self._flushed_at) >> FRACTION_BITS]
        word = 0
        for trace in self._traces:
            word |= trace.levels_at(time | 0xFF)
        return word

    def next_input_change(self, time: int, never: int) -> int:
        """The first fine time after `time` at which a machine may read something new."""
        seen = time - INPUT_DELAY | 0xFF
        if seen < self._flushed_at:
            return min(never, (time | 0xFF) + 1)
        for trace in self._traces:
            count = bisect_right(trace.times, seen)
            if count < len(trace.times):
                never = min(never, (trace.times[count] & ~0xFF) + INPUT_DELAY)
        return never

    def backlog(self) -> int:
        return sum(len(trace.times) for trace in self._traces)

    def flush(self) -> None:
        """Hand every recorded edge to the listeners."""
        if not self.backlog():
            return
        now = self._clock.cycle << FRACTION_BITS
        self._before_flush = [self.levels_at(now - (n << FRACTION_BITS)) for n in (3, 2, 1)]
        self._flushed_at = now
        for trace in self._traces:
            if trace.times:
                self._deliver(trace)

    def _deliver(self, trace: Trace) -> None:
        times_ns = self._clock.times_ns(np.array(trace.times, np.int64) >> FRACTION_BITS)
        words = np.array([trace.first_word, *trace.words], np.uint32)
        trace.first_word = trace.words[-1]
        trace.times.clear()
        trace.words.clear()
        changes = words[1:] ^ words[:-1]
        changed = int(np.bitwise_or.reduce(changes)) & trace.mask
        for pin in range(changed.bit_length()):
            if changed >> pin & 1:
                where = np.flatnonzero(changes & np.uint32(1 << pin))
                levels = (words[where + 1] ^ np.uint32(trace.inverted)) >> pin & 1
                for listener in self.listeners:
                    listener(pin, times_ns[where], levels.astype(np.uint8))

    def _outputs(self) -> tuple[int, int]:
        values = directions = 0
        for driver in self.drivers.values():
            values |= driver.values & driver.selected
            directions |= driver.directions & driver.selected
        (value_forced, value_flipped) = self._value_override
        (direction_forced, direction_flipped) = self._direction_override
        return (
            values & ~value_forced ^ value_flipped,
            directions & ~direction_forced ^ direction_flipped,
        )

    def _override(self, bit: int) -> tuple[int, int]:
        # 1 inverts, 2 forces low, and 3, forcing high, is both.
        return self._pins_where(bit + 1, 1, 1), self._pins_where(bit, 1, 1)

    def _pins_where(self, shift: int, mask: int, value: int) -> int:
        return sum(1 << pin for pin, ctrl in enumerate(self.ctrl) if ctrl >> shift & mask == value)
