"""Which of the catalogue's chips a waveform's widths suit."""

import numpy as np
from rzled import chips

from ..wire.limits import Limits
from ..wire.pulses import Pulses


class Suitability:
    def __init__(self, sample_ns: float, one_above_ns: float | None) -> None:
        self._possible = {
            name: Limits(chips.get(name), sample_ns, one_above_ns) for name in chips.names()
        }
        self._doubtful: set[str] = set()
        self._saw_pulses = False

    def take(self, pulses: Pulses, *_: object) -> None:
        self._saw_pulses = True
        if not self._possible:
            return
        # Few pulses differ, so each chip need only see one of each. Complex numbers sort as pairs.
        pairs = np.empty(pulses.high_ns.size, np.complex128)
        pairs.real, pairs.imag = pulses.high_ns, np.nan_to_num(pulses.low_ns, nan=1e15)
        pairs = np.unique(pairs.round(3))
        for name, limits in list(self._possible.items()):
            spans = limits.sort(pairs.real, pairs.imag).spans()
            verdicts = {limits.verdict(*item) for item in spans.items()}
            if "violation" in verdicts:
                del self._possible[name]
            elif "inconclusive" in verdicts:
                self._doubtful.add(name)

    @property
    def suits(self) -> list[str]:
        return [name for name in self._possible if self._saw_pulses and name not in self._doubtful]

    @property
    def may_suit(self) -> list[str]:
        return [name for name in self._possible if name in self._doubtful]
