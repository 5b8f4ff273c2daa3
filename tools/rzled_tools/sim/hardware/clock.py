"""The system clock: virtual nanoseconds against cycles."""

import numpy as np
from numpy.typing import NDArray

NS_PER_S = 1_000_000_000
FRACTION_BITS = 8  # PIO dividers count in 256ths of a cycle, and so do "fine" times


class Clock:
    def __init__(self, hz: int) -> None:
        self.hz = hz
        self.now_ns = 0
        self.cycle = 0  # every earlier cycle has been simulated
        self._epoch_ns = 0
        self._epoch_cycle = 0

    @property
    def settled_ns(self) -> int:
        """The start of the present cycle: no edge can still come before this."""
        return self._epoch_ns + (self.cycle - self._epoch_cycle) * NS_PER_S // self.hz

    def cycle_at(self, time_ns: int) -> int:
        return self._epoch_cycle + (time_ns - self._epoch_ns) * self.hz // NS_PER_S

    def times_ns(self, cycles: NDArray[np.int64]) -> NDArray[np.int64]:
        """When each of `cycles`, all since the last change of rate, began."""
        seconds, rest = np.divmod(cycles - self._epoch_cycle, self.hz)  # keeps within 64 bits
        rest_ns = (rest * NS_PER_S + self.hz // 2) // self.hz
        return np.asarray(self._epoch_ns + seconds * NS_PER_S + rest_ns)

    def set_rate(self, hz: int) -> None:
        self._epoch_ns, self._epoch_cycle, self.hz = self.now_ns, self.cycle, hz
