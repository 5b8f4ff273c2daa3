"""From a chip's table and the system clock to an integer divider and PIO cycle counts."""

from ._checks import check_int, check_number
from ._program import padding
from ._viper import const

if False:
    from typing import Any

    from ._program import Counts
    from .chips import Chip

    Limits = list[int]  # min and max of T0H, T0L, T1H, T1L and the period

_OPEN_NS = const(2_000_000)  # stands for no limit: two of the longest phases that a Chip takes
_MAX_NOPS = const(20)  # what fills a PIO block beside the longest program
_FRAMING_CYCLES = const(8)  # covers the instructions between a frame's last bit and its reset
# A strip's FIFO holds about 300 us of bits, time enough to start the next frame. That of lanes
# holds a few slots, so a promised rate must leave the CPU this long.
_LANES_RESTART_NS = const(300_000)


class Timing:
    """The pulses as the LEDs see them, in ns, and the PIO cycles that make them on the pin."""

    def __init__(self, problem: "Problem", divider: int, counts: "Counts") -> None:
        self.clock_hz = problem.clock_hz
        self.divider = divider
        self._counts = counts
        self.t0h_cycles, self.t0l_cycles, self.t1h_cycles, self.t1l_cycles = counts
        self._reset_cycles = -(-problem.reset_clocks // divider)

        clocks, ns, limits = problem.clocks, problem.ns, problem.limits_ns
        periods = counts[0] + counts[1], counts[2] + counts[3]
        widths = []
        margin = _OPEN_NS * clocks
        for index, cycles in enumerate(counts + periods + (self._reset_cycles,)):
            width = cycles * divider * ns  # in 1/clocks of a ns, to stay exact
            widths.append((width + clocks // 2) // clocks)
            if index < 6:
                at = min(index, 4) * 2
                margin = min(margin, width - limits[at] * clocks, limits[at + 1] * clocks - width)
        skew_ns = problem.skew_ns
        self.t0h_ns, self.t1h_ns = widths[0] + skew_ns, widths[2] + skew_ns
        self.t0l_ns, self.t1l_ns = widths[1] - skew_ns, widths[3] - skew_ns
        self.reset_ns = widths[6] - skew_ns
        self.margin_ns = margin // clocks
        self._frame_clocks = problem.bits * max(periods) * divider + problem.gap_clocks(divider)

    @property
    def fps(self) -> float:
        """The frame rate that the wire allows, whatever the pixels hold."""
        return self.clock_hz / self._frame_clocks

    def __repr__(self) -> str:
        return "<Timing 0: %d+%d ns, 1: %d+%d ns, reset %d us, margin %d ns, %.1f frames/s>" % (
            self.t0h_ns,
            self.t0l_ns,
            self.t1h_ns,
            self.t1l_ns,
            self.reset_ns // 1000,
            self.margin_ns,
            self.fps,
        )


def solve(
    chip: "Chip",
    clock_hz: int,
    pixels: int = 1,
    *,
    fps: "float | str | None" = None,
    channels: int = 3,
    lanes: bool = False,
    skew_ns: int = 0,
) -> Timing:
    """The timing with the largest margin that reaches `fps`; of equals, the fastest.

    `fps="max"` gives up margin for speed. With `lanes`, a 0 and a 1 last equally long.
    """
    frame_clocks = None
    if fps is not None and fps != "max":
        rate = check_number('fps, unless "max" or None,', fps, 1_000_000, 0.001)
        frame_clocks = clock_hz * 1000 // -int(-rate * 1000 // 1)
    problem = Problem(chip, clock_hz, pixels * channels * 8, lanes, skew_ns)
    timing = problem.best(fps != "max", frame_clocks)
    if timing is None and not problem.best(False, None):
        # A program without nops leaves room for other chips, so pad only where nothing else fits.
        problem.max_nops = _MAX_NOPS
        timing = problem.best(fps != "max", frame_clocks)
    if timing is None:
        from ._refusals import explain

        raise ValueError(explain(chip, problem, fps, frame_clocks, channels))
    return timing


class Problem:
    """A table as the pin must meet it at one clock. "Clocks" are system clock cycles."""

    def __init__(self, chip: "Chip", clock_hz: int, bits: int, lanes: bool, skew_ns: int) -> None:
        self.clock_hz = check_int("the clock in Hz", clock_hz, 1_000_000, 1_000_000_000)
        self.skew_ns = check_int("skew_ns", skew_ns, -1000, 1000)
        self.bits = bits
        self.lanes = lanes
        self.max_nops = 0
        self.min_low_cycles = 7 if lanes else 4  # the instructions that run during a low
        # So many clocks take so many ns. In lowest terms, the products stay small ints.
        common, rest = clock_hz, 1_000_000_000
        while rest:
            common, rest = rest, common % rest
        self.clocks, self.ns = clock_hz // common, 1_000_000_000 // common
        self.limits_ns = []
        for index, (low, high) in enumerate((chip.t0h_ns, chip.t0l_ns, chip.t1h_ns, chip.t1l_ns)):
            shift_ns = skew_ns if index & 1 else -skew_ns
            self.limits_ns += [low + shift_ns, high + shift_ns]
        self.limits_ns += [chip.period_ns[0], chip.period_ns[1] or _OPEN_NS]
        # The sheets ask for more than their figure, and the chips time it with an RC oscillator.
        reset_ns = chip.reset_ns + chip.reset_ns // 16 + abs(skew_ns) + 1
        self.reset_clocks = -(-reset_ns * self.clocks // self.ns)

    def gap_clocks(self, divider: int) -> int:
        """From the end of one frame's last bit to the next frame, at the most."""
        restart_clocks = _LANES_RESTART_NS * self.clocks // self.ns if self.lanes else 0
        return self.reset_clocks + (_FRAMING_CYCLES + 1) * divider + restart_clocks

    def best(self, widen: bool, frame_clocks: "int | None") -> "Timing | None":
        best: Any = None
        margin_ns, limits = 0, self.limits(0)
        divider = 0
        while 2 * divider < limits[1]:
            divider += 1
            if limits[1] // divider * divider < limits[0]:
                continue  # the quick way out for most dividers: no T0H fits
            found = self._ranked(limits, divider, frame_clocks)
            if found is None:
                continue
            too_wide_ns = (self.limits_ns[1] - self.limits_ns[0]) // 2 + 1 if widen else 0
            while margin_ns + 1 < too_wide_ns:
                trial_ns = (margin_ns + too_wide_ns) // 2
                narrowed = self.limits(trial_ns)
                better = self._ranked(narrowed, divider, frame_clocks)
                if better is None:
                    too_wide_ns = trial_ns
                else:
                    margin_ns, limits, found, best = trial_ns, narrowed, better, None
            if best is None or found < best:
                best = found
        return Timing(self, best[-2], best[-1]) if best else None

    def limits(self, margin_ns: int) -> "Limits":
        """The windows in whole clocks, each narrowed by `margin_ns` at both ends."""
        clocks, ns = self.clocks, self.ns
        limits = self.limits_ns[:]
        for at in range(0, 10, 2):
            limits[at] = -(-(limits[at] + margin_ns) * clocks // ns)
            limits[at + 1] = (limits[at + 1] - margin_ns) * clocks // ns
        return limits

    def fit(self, limits: "Limits", divider: int) -> "Any":
        """The fastest (counts, cycles off centre), or the index of the window that fails."""
        bits = []
        min_high = 2
        for at in (0, 4):
            high_min, high_max = max(-(-limits[at] // divider), min_high), limits[at + 1] // divider
            if high_min > high_max:
                return at // 2
            low_min = max(-(-limits[at + 2] // divider), self.min_low_cycles)
            low_max = limits[at + 3] // divider
            if low_min > low_max:
                return at // 2 + 1
            period = max(high_min + low_min, -(-limits[8] // divider))
            bits.append((high_min, high_max, low_min, low_max, period))
            min_high = high_max + 1

        counts: Any = ()
        off_centre = 0
        reach = 32  # the longest high that needs no nop
        for high_min, high_max, low_min, low_max, period in bits:
            if self.lanes:
                period = max(bits[0][4], bits[1][4])
            least, most = max(high_min, period - low_max), min(high_max, period - low_min)
            if least > most or period * divider > limits[9]:
                return 4
            centre = (least + most) // 2
            high = max(least, min(centre, reach))
            counts += (high, period - high)
            off_centre += centre - high
            reach = high + 32
        return counts, off_centre

    def _ranked(self, limits: "Limits", divider: int, frame_clocks: "Any") -> "Any":
        """A solution that sorts by speed and ends with its divider and counts, or None."""
        found = self.fit(limits, divider)
        if isinstance(found, int) or padding(found[0], self.lanes) > self.max_nops:
            return None
        counts = found[0]
        bit_clocks = max(counts[0] + counts[1], counts[2] + counts[3]) * divider
        if frame_clocks is not None and (
            self.bits * bit_clocks + self.gap_clocks(divider) > frame_clocks
        ):
            return None
        return bit_clocks, sum(counts) * divider, found[1] * divider, divider, counts
