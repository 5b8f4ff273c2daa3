"""Pairs a stream of edges into pulses, whichever way it is cut into batches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Pulses(NamedTuple):
    """Highs, each with the low after it. A low whose end was not seen is NaN."""

    rise_ns: Floats
    high_ns: Floats
    low_ns: Floats


class PulseSplitter:
    """Holds back the newest pulse until the next rising edge ends its low."""

    def __init__(self) -> None:
        self.held_ns: Floats = np.empty(0)  # nothing, a rise, or a rise and its fall
        self.last_edge_ns = -np.inf

    def feed(self, times_ns: ArrayLike, levels: ArrayLike) -> Pulses:
        times = np.asarray(times_ns, dtype=np.float64)
        is_high = np.asarray(levels, dtype=np.bool_)
        if times.ndim != 1 or times.shape != is_high.shape:
            raise ValueError(f"got {times.size} times for {is_high.size} levels")
        if times.size:
            steps = np.diff(times, prepend=self.last_edge_ns)
            if not steps.min() >= 0:
                at = int(np.argmin(steps >= 0))
                before = times[at - 1] if at else self.last_edge_ns
                raise ValueError(f"edge at {times[at]:.0f} ns follows one at {before:.0f} ns")
            self.last_edge_ns = times[-1]
            times = times[np.diff(is_high, prepend=self.held_ns.size == 1)]

        edges = np.concatenate((self.held_ns, times))
        end = max(edges.size - 1, 0) // 2 * 2
        self.held_ns = edges[end:].copy()
        rises, falls = edges[0:end:2], edges[1:end:2]
        return Pulses(rises, falls - rises, edges[2 : end + 1 : 2] - falls)

    def release(self) -> Pulses:
        """The held pulse, if it has fallen, with its low left open."""
        if self.held_ns.size < 2:
            return Pulses(np.empty(0), np.empty(0), np.empty(0))
        edges, self.held_ns = self.held_ns, np.empty(0)
        return Pulses(edges[:1], np.diff(edges), np.full(1, np.nan))
