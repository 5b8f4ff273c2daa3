import random
from fractions import Fraction

import adafruit_pioasm
import pytest
from leds import FIVE, SHEETS, frames, sent
from rzled import Chip, Lanes, Strip, chips
from rzled._timing.program import lanes_program, padding, strip_program
from rzled._timing.solver import solve
from rzled_tools.sim import Board
from rzled_tools.wire import judge

PHASES = ("t0h_ns", "t0l_ns", "t1h_ns", "t1l_ns")


def random_table(dice):
    def window(least_ns, most_ns):
        low = dice.randint(least_ns, most_ns)
        return low, low + dice.choice([3, 20, 60, 160, 400])

    t0h = window(30, 500)
    period_min = dice.choice([0, dice.randint(600, 2000)])
    return Chip(
        "random",
        t0h_ns=t0h,
        t0l_ns=window(60, 2000),
        t1h_ns=window(t0h[1] + 1, t0h[1] + 900),
        t1l_ns=window(60, 2000),
        period_ns=(period_min, dice.choice([None, period_min + dice.randint(1, 3000)])),
        reset_ns=dice.randint(10, 300) * 1000,
    )


def exact_margin_ns(chip, clocks, clock_hz):
    widths = [Fraction(count * 10**9, clock_hz) for count in clocks]
    limits = [getattr(chip, phase) for phase in PHASES] + [chip.period_ns] * 2
    widths += [widths[0] + widths[1], widths[2] + widths[3]]
    return min(
        min(ns - low, (high or 10**9) - ns) for ns, (low, high) in zip(widths, limits, strict=True)
    )


def periods_in_reach(chip, bit, clock_hz, least_low):
    """By brute force, with no divider: the periods in clocks that this bit can have."""

    def clocks(window, least):
        low, high = window[0] * clock_hz, (window[1] or 10**5) * clock_hz
        return range(max(least, -(-low // 10**9)), high // 10**9 + 1)

    highs = clocks(getattr(chip, f"t{bit}h_ns"), 2)
    lows = clocks(getattr(chip, f"t{bit}l_ns"), least_low)
    allowed = clocks(chip.period_ns, 0)
    return {high + low for high in highs for low in lows if high + low in allowed}


def test_random_tables_are_met_or_refused_with_a_window_that_cannot_be_met():
    dice, met, refused = random.Random(2040), 0, 0
    for _ in range(1500):
        chip, lanes = random_table(dice), dice.random() < 0.3
        clock_hz = dice.choice([12, 48, 125, 133, 250]) * 10**6 + dice.choice([0, 333_333])
        zeros, ones = (periods_in_reach(chip, bit, clock_hz, 7 if lanes else 4) for bit in "01")
        possible = bool(zeros & ones if lanes else zeros and ones)
        try:
            timing = solve(chip, clock_hz, fps=dice.choice([None, "max"]), lanes=lanes)
        except ValueError as error:
            refused += 1
            named = str(error).split()[3]
            assert f"random's {named} {getattr(chip, named)} at {clock_hz} Hz" in str(error)
            assert not possible or "such long phases" in str(error), (chip, error)
            continue
        met += 1
        margin_ns = exact_margin_ns(chip, [c * timing.divider for c in timing.cycles], clock_hz)
        assert 0 <= timing.margin_ns <= margin_ns < timing.margin_ns + 1
        assert timing.reset_ns > chip.reset_ns
        program = lanes_program(timing, 8) if lanes else strip_program(timing)
        assert len(program) <= 32
        assert len(program) - padding(timing.cycles, lanes) in ((10,) if lanes else (9, 10, 12))
    assert met > 300 and refused > 300


def test_the_programs_of_random_tables_make_the_pulses_that_were_solved():
    dice, lengths = random.Random(7), set()
    for _ in range(250):
        chip, lanes = random_table(dice), dice.random() < 0.3
        with Board() as board:
            try:
                output = Lanes(2, 2, [2, 1], chip) if lanes else Strip(2, 2, chip)
            except ValueError:
                continue
            output.fill(0x5A5A5A)
            assert sent(board, output) == b"\x5a" * 6
            widths = judge(board.edges(2), chip).widths_ns
            for phase in PHASES:
                assert widths[phase[:3]] == (getattr(output.timing, phase),) * 2
            lengths.add(board.usage().instruction_slots[0])
    assert {9, 10, 12} < lengths and max(lengths) > 16  # every shape, and padded ones


@pytest.mark.parametrize("name, perfect_ns", [*zip(FIVE, (66, 100, 100, 80, 56), strict=True)])
def test_the_margin_is_within_a_clock_of_what_a_perfect_one_allows(name, perfect_ns):
    assert perfect_ns - 8 <= solve(chips.get(name), 125_000_000).margin_ns <= perfect_ns


def test_of_equal_margins_the_fastest_is_taken_and_the_bits_may_differ_in_length():
    timing = solve(chips.WS2813C_2020, 125_000_000)
    assert [getattr(timing, phase) for phase in PHASES] == [304, 768, 656, 768]
    assert repr(timing) == (
        "<Timing 0: 304+768 ns, 1: 656+768 ns, reset 297 us, margin 76 ns, 3013.6 frames/s>"
    )


def test_a_rate_costs_only_the_margin_that_it_must():
    margins = [
        solve(chips.WS2813C_2020, 125_000_000, 1024, fps=fps).margin_ns
        for fps in (None, 20, 29, 30, 31, "max")
    ]
    assert margins[0] == margins[1] > margins[2] > margins[3] > margins[4] > margins[5] >= 0


def test_a_rate_out_of_reach_gives_the_highest_rate_and_the_longest_strip():
    with pytest.raises(ValueError, match=r"fps=60 .* allow 33\.81 frames/s; 575 pixels would do"):
        solve(chips.SK6805_EC20, 125_000_000, 1024, fps=60)
    for pixels, fps in ((575, 60), (1024, 33.81)):
        assert solve(chips.SK6805_EC20, 125_000_000, pixels, fps=fps).fps >= fps
    for pixels, fps in ((576, 60), (1024, 33.82)):
        with pytest.raises(ValueError, match="out of reach"):
            solve(chips.SK6805_EC20, 125_000_000, pixels, fps=fps)


@pytest.mark.parametrize("name", FIVE)
@pytest.mark.parametrize("fps", [30, "max"])
def test_1024_white_pixels_reach_their_rate_on_the_pin(board, name, fps):
    strip = Strip(2, 1024, name, fps=fps)
    strip.fill(0xFFFFFF)
    for _ in range(3):
        strip.show()
    strip.wait()
    assert frames(board.edges(2), name) == [b"\xff" * 3072] * 3
    starts_ns = judge(board.edges(2), SHEETS[name]).frame_starts_ns
    allowed = {"WS2813C_2020": 32.0, "E6Z4020": 44.5}.get(name, 33.8)
    measured = 1e9 / (starts_ns[2] - starts_ns[1])
    assert measured >= (30 if fps == 30 else 0.97 * allowed)
    assert strip.timing.fps <= measured < strip.timing.fps + 0.01


@pytest.mark.parametrize(
    "program, listing",
    [
        (
            strip_program(solve(chips.SK6805_EC20, 125_000_000)),
            "out y, 32; bit:; out x, 1 [29]; mov pins, ~null [18]; mov pins, x [29];"
            "mov pins, null; jmp y-- bit; out null, 32",
        ),
        (
            strip_program(solve(chips.COMMON, 125_000_000), invert=True),
            "out y, 32; bit:; out x, 1 [31]; mov pins, null; jmp !x fall [18]; nop [20]; fall:;"
            "mov pins, ~null; jmp x-- next; nop [14]; next:; jmp y-- bit [10]; out null, 32",
        ),
        (
            lanes_program(solve(chips.E6Z4020, 125_000_000, lanes=True), 16),
            "out isr, 32; out y, 32; bit:; out x, 16 [13]; mov pins, isr [19]; mov pins, x [19];"
            "mov pins, null; jmp y-- more; more:; jmp bit [3]",
        ),
    ],
)
def test_opcodes_match_adafruits_assembler(program, listing):
    source = "out y, 32; pause:; jmp y-- pause;" + listing
    assert program == list(adafruit_pioasm.assemble(source.replace(";", "\n")))
