"""Refuses rates and levels that no instrument gives: they mean that a unit was misread."""

import numpy as np

from ..wire.pulses import Floats
from .capture import CaptureError, Swing
from .text import quoted

_SLOWEST_HZ, _FASTEST_HZ = 1, 500e9
_HIGHEST_V = 100  # a 5 V signal through a probe that is wrongly set to x10 stays under it
_CHECK_THE_UNIT = "check the unit of its times"


def check_times(edges_ns: Floats, sample_ns: float, is_inferred: bool) -> None:
    """A `sample_ns` of 0 stands for the exact times of rzled's own simulation."""
    if not sample_ns:
        return
    if is_inferred and edges_ns.size < 2:
        raise CaptureError("the level changes only once, which is too little to tell a sample rate")
    sample_hz = 1e9 / sample_ns
    fastest = f"{_FASTEST_HZ / 1e9:g} GHz"
    if is_inferred and sample_hz > _FASTEST_HZ:
        raise CaptureError(
            f"its edges fit no sample rate up to {fastest}; {_CHECK_THE_UNIT},"
            " or give --sample-rate (1GHz suits a simulator's waveform)"
        )
    if not _SLOWEST_HZ <= sample_hz <= _FASTEST_HZ:
        raise CaptureError(
            f"its sample rate would be {sample_hz:.3g} Hz, and instruments sample at"
            f" {_SLOWEST_HZ} Hz to {fastest}; {_CHECK_THE_UNIT}, and any --sample-rate"
        )
    # A stated rate does not vouch for the times beside it.
    usual_gap_ns = float(np.median(np.diff(edges_ns))) if edges_ns.size > 1 else np.inf
    if usual_gap_ns < 1e9 / _FASTEST_HZ:
        raise CaptureError(
            f"its edges would be {usual_gap_ns:.3g} ns apart, and no instrument resolves less than"
            f" {1e9 / _FASTEST_HZ:g} ns; {_CHECK_THE_UNIT}"
        )


def check_levels(channel: str, swing: Swing | None) -> None:
    if swing and max(map(abs, swing)) > _HIGHEST_V:
        raise CaptureError(
            f"{quoted(channel)} would swing from {swing.low_v:g} V to {swing.high_v:g} V, and the"
            f" limit is {_HIGHEST_V} V; if these are millivolts, head the column like 'CH1 (mV)',"
            " and otherwise check the scope's probe setting"
        )
