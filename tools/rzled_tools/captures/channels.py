"""A first look at a capture: which channel carries the LED data, and its first edges."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..wire.limits import PAUSE_NS
from ..wire.pulses import Pulses, PulseSplitter
from .capture import NO_DATA, Capture, CaptureError, Trace, changes
from .text import quoted

_ENOUGH_EDGES = 20_000
# Wider than every chip's table, so that a faulty waveform is still found.
_BIT_PERIOD_NS = 600, 3500
_LEAST_PULSES = 7


class Survey(NamedTuple):
    chosen: list[int]
    rivals: list[int]  # other channels that look like LED data
    traces: dict[int, Trace]  # each one's level at the start, then its first edges


def survey(
    capture: Capture, name: str | None, every: bool, on_progress: Callable[[float], None]
) -> Survey:
    """Finds the channel of this name, or `every` one of LED data, or else the likeliest.

    It reads only as far as it needs to.
    """
    wanted = list(range(len(capture.channels))) if name is None else [_named(capture, name)]
    traces = {channel: Trace(np.empty(0), np.empty(0, np.uint8)) for channel in wanted}
    for block in capture.read(wanted):
        on_progress(block.share_read)
        settled = False
        for channel, more in block.traces.items():
            if more.times_ns.size and traces[channel].times_ns.size < _ENOUGH_EDGES:
                known = more.levels != NO_DATA
                times_ns, levels = changes(
                    np.concatenate((traces[channel].times_ns, more.times_ns[known])),
                    np.concatenate((traces[channel].levels, more.levels[known])),
                )
                trace = traces[channel] = Trace(times_ns[:_ENOUGH_EDGES], levels[:_ENOUGH_EDGES])
                if times_ns.size >= _ENOUGH_EDGES:
                    settled |= len(wanted) == 1 or _likeness(trace) == _TWO_WIDTHS
        if all(t.times_ns.size >= _ENOUGH_EDGES for t in traces.values()) if every else settled:
            break

    active = [channel for channel in wanted if traces[channel].times_ns.size > 1]
    if not active:
        raise CaptureError(f"the level never changes on {_listed(capture, wanted)}")
    likeness = {channel: _likeness(traces[channel]) for channel in active}
    best = [channel for channel in active if likeness[channel] == max(likeness.values())]
    if len(best) > 1 and likeness[best[0]] == _UNLIKE:
        raise CaptureError(
            f"none of {_listed(capture, best)} looks like LED data; choose one with --channel"
        )
    if every:
        return Survey([c for c in active if likeness[c] >= _IN_BURSTS] or best, [], traces)
    # A pixel's input starts before its output does.
    chosen = min(best, key=lambda channel: traces[channel].times_ns[1])
    return Survey([chosen], [channel for channel in best if channel != chosen], traces)


def whole_pulses(trace: Trace) -> Pulses:
    return PulseSplitter().feed(trace.times_ns[1:], trace.levels[1:])


_UNLIKE, _LIKE_A_CLOCK, _IN_BURSTS, _TWO_WIDTHS = range(4)


def _likeness(trace: Trace) -> int:
    pulses = whole_pulses(trace)
    period_ns = pulses.high_ns + pulses.low_ns
    in_bits = (period_ns >= _BIT_PERIOD_NS[0]) & (period_ns <= _BIT_PERIOD_NS[1])
    if in_bits.sum() < max(_LEAST_PULSES, 0.8 * in_bits.size):
        return _UNLIKE
    if pulses.high_ns[in_bits].max() > 1.5 * pulses.high_ns[in_bits].min():
        return _TWO_WIDTHS
    # All zeros or all ones differ from a clock in their duty, or at least in their resets.
    duty = np.mean(pulses.high_ns[in_bits] / period_ns[in_bits])
    return _IN_BURSTS if abs(duty - 0.5) > 0.05 or period_ns.max() > PAUSE_NS else _LIKE_A_CLOCK


def _named(capture: Capture, name: str) -> int:
    """By name, else by the number that ends a name, else by place from 0."""
    number = int(name) if re.fullmatch("[0-9]{1,6}", name) else None
    tests: list[Callable[[str], object]] = [
        lambda known: known == name,
        lambda known: known.casefold().split() == name.casefold().split(),
        lambda known: number is not None and re.fullmatch(rf"\D*0*{number}", known),
    ]
    for test in tests:
        found = [channel for channel, known in enumerate(capture.channels) if test(known)]
        if len(found) == 1:
            return found[0]
    if number is not None and number < len(capture.channels):
        return number
    everything = _listed(capture, list(range(len(capture.channels))))
    raise CaptureError(f"no single channel is called {quoted(name)}; it has {everything}")


def _listed(capture: Capture, channels: list[int]) -> str:
    names = ", ".join(quoted(capture.channels[channel]) for channel in channels[:32])
    return names + ", ..." * (len(channels) > 32)
