"""From an oscilloscope's volts to levels, and whether the high is high enough."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..wire.pulses import Floats
from .capture import NO_DATA, Levels, Swing

# The least input high on the datasheets, at a supply of 5 V.
_THRESHOLDS_V = {
    "SK6813_EC20": 3.5,
    "SK6805_EC20": 3.5,
    "SK6805_EC15": 3.5,
    "WS2813C_2020": 2.7,
    "E6Z4020": 3.5,
}
_PLAUSIBLE_HIGH_V = 1, 7
_STEP_V = 0.01
_OVER_RANGE_V = 10_000  # scopes write such a sample as infinity, or as 9.9E+37
_LEAST_SWING_V = 0.25  # a 3.3 V signal through an undeclared x10 probe is still over it
# How many samples at each extreme to pass over. A Hantek record can end in 16 wild ones; the
# smaller number still finds the levels of a lone pulse.
_SPIKE_SAMPLES = 20, 5


class Histogram:
    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()
        self._over_range = 0

    def add(self, volts: Floats) -> None:
        self._over_range += int((np.abs(volts) >= _OVER_RANGE_V).sum())
        steps = np.rint(volts[np.abs(volts) < _OVER_RANGE_V] / _STEP_V)
        values, counts = np.unique(steps, return_counts=True)
        self._counts.update(dict(zip(values.tolist(), counts.tolist(), strict=True)))

    def is_clipped(self, swing: Swing | None) -> bool:
        """Whether more samples are over the scope's range than at the high level."""
        least = sum(swing) / 2 / _STEP_V if swing else np.inf
        return self._over_range > sum(n for step, n in self._counts.items() if step > least)

    def swing(self) -> Swing | None:
        """The two levels at which the line mostly rests, if they stand clear of its noise."""
        if len(self._counts) < 2:
            return None
        return next(filter(None, map(self._swing_without, _SPIKE_SAMPLES)), None)

    def _swing_without(self, spike_samples: int) -> Swing | None:
        steps, counts = np.array(sorted(self._counts.items())).T
        whole = _Part(steps * _STEP_V, counts)
        # Spikes and overshoot must not move the threshold, so it is found from medians.
        spike = min(spike_samples / counts.sum(), 0.01)
        low_v, high_v = whole.quantile(spike), whole.quantile(1 - spike)
        for _ in range(4):
            if high_v - low_v < _LEAST_SWING_V:
                return None
            is_high = whole.volts > (low_v + high_v) / 2
            low, high = (_Part(whole.volts[side], counts[side]) for side in (~is_high, is_high))
            low_v, high_v = low.quantile(0.5), high.quantile(0.5)
        noise_v = min(part.quantile(0.75) - part.quantile(0.25) for part in (low, high))
        if high_v - low_v < max(_LEAST_SWING_V, 5 * noise_v):
            return None
        return Swing(round(low_v, 2) + 0.0, round(high_v, 2) + 0.0)  # never -0


class _Part(NamedTuple):
    volts: Floats
    counts: Floats

    def quantile(self, share: float) -> float:
        running = np.cumsum(self.counts)
        return float(self.volts[np.searchsorted(running, share * running[-1])])


class Comparator:
    """Goes high at 60% of the swing and low at 40%, so that noise on an edge makes no pulse.

    Both edges are late alike, which leaves a width as it is at half height.
    """

    def __init__(self, swing: Swing | None) -> None:
        low_v, high_v = swing or (0, 0)
        self._flat = swing is None
        self._low_v, self._high_v = (low_v + share * (high_v - low_v) for share in (0.4, 0.6))
        self._level = NO_DATA

    def levels(self, volts: Floats) -> Levels:
        if self._flat:
            return np.zeros(volts.size, np.uint8)
        levels = np.where(np.isnan(volts), NO_DATA, volts >= self._high_v)
        decided = ~((volts > self._low_v) & (volts < self._high_v))
        latest = np.maximum.accumulate(np.where(decided, np.arange(1, volts.size + 1), 0))
        levels = np.concatenate(([self._level], levels))[latest].astype(np.uint8)
        self._level = int(levels[-1])
        return levels


def level_note(swing: Swing, chip_name: str | None) -> str | None:
    """For a chip whose threshold is not known here, it speaks of those whose is."""
    high = f"The high level, {swing.high_v:g} V,"
    if not _PLAUSIBLE_HIGH_V[0] <= swing.high_v <= _PLAUSIBLE_HIGH_V[1]:
        return f"{high} is no logic level. Check the probe's x1/x10 setting, and use DC coupling."
    names = [chip_name] if chip_name in _THRESHOLDS_V else list(_THRESHOLDS_V)
    missed = {name: _THRESHOLDS_V[name] for name in names if swing.high_v < _THRESHOLDS_V[name]}
    if not missed:
        return None
    needs = [
        f"{volts:g} V for {', '.join(name for name in missed if missed[name] == volts)}"
        for volts in sorted(set(missed.values()), reverse=True)
    ]
    return (
        f"{high} is under the input threshold at a 5 V supply: {'; '.join(needs)}."
        " That can make LEDs flicker. Add a level shifter, such as a 74AHCT125."
    )
