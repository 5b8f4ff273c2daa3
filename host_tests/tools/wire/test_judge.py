import random

import pytest
from rich.console import Console
from rzled import chips
from rzled_tools.wire import Judge, judge, pulse_table
from rzled_tools.wire.table import verdict_line
from waveforms import columns, waveform

SK = chips.SK6805_EC15


def test_a_clean_waveform_gives_its_bytes_widths_and_margin():
    report = judge(waveform(b"\x12\x34\x56", b"\xff\x00\x81"), SK)
    assert report.frames == [b"\x12\x34\x56", b"\xff\x00\x81"]
    assert report.frame_starts_ns == [100_000, 100_000 + 23 * 1250 + 300 + 400_000]
    assert report.widths_ns == {
        "t0h": (300, 300),
        "t0l": (950, 950),
        "t1h": (750, 750),
        "t1l": (500, 500),
        "period": (1250, 1250),
        "reset": (400_000, 400_000),
    }
    assert (report.in_spec, report.margin_ns, report.violations) == (True, 50, [])


@pytest.mark.parametrize(
    ("on_the_limit", "past_it", "complaint"),
    [
        ((200, 1100), (199, 1100), "T0H of 199 ns is too short (200-400 ns)"),
        ((400, 900), (401, 900), "a high of 401 ns is too long for T0H"),
        ((580, 700), (579, 700), "too short for T1H (580-1000 ns)"),
        ((1000, 300), (1001, 300), "T1H of 1001 ns is too long"),
        ((400, 800), (400, 799), "T0L of 799 ns is too short"),
        ((300, 20_000), (300, 20_001), "too long for a bit and too short for a reset"),
        ((1000, 200), (1000, 199), "T1L of 199 ns is too short"),
        ((700, 1000), (700, 1001), "T1L of 1001 ns is too long"),
        ((700, 500), (700, 499), "period of 1199 ns is too short (from 1200 ns)"),
    ],
)
def test_a_limit_is_legal_and_one_ns_more_is_named_with_its_place(on_the_limit, past_it, complaint):
    frames = bytes(6), bytes(6)
    legal = judge(waveform(*frames, stretch={48 + 29: on_the_limit}), SK)
    assert (legal.in_spec, legal.margin_ns) == (True, 0)

    edges = waveform(*frames, stretch={48 + 29: past_it})
    report = judge(edges, SK)
    assert report.verdict == "violation"
    assert report.violations[0][:4] == (edges[2 * (48 + 29)][0], 1, 1, 5)
    assert complaint in report.violations[0].what


def test_a_reset_must_be_longer_than_the_sheets_figure():
    assert judge(waveform(b"abc", b"def", gap_ns=80_001), SK).frames == [b"abc", b"def"]
    merged = judge(waveform(b"abc", b"def", gap_ns=80_000), SK)
    assert (merged.frames, merged.violation_count) == ([b"abcdef"], 1)


def test_a_lost_bit_is_a_violation_but_a_recording_may_stop_anywhere():
    assert "after 23 bits" in judge(waveform("1" * 23, b"abc"), SK).violations[0].what
    assert judge(waveform(b"abc", "1" * 23)[:-1], SK).in_spec


def test_a_line_left_high_is_a_violation():
    stream = Judge(SK)
    stream.feed(*columns([*waveform(b"abc"), (900_000, 1)]))
    stream.finish(950_000)
    assert stream.report.violations[0].what == "the line is still high after 50 us"


def test_a_silent_line_is_not_in_spec():
    report = judge([], SK)
    assert (report.verdict, report.frames, report.margin_ns) == ("inconclusive", [], None)


@pytest.mark.parametrize(
    ("frames", "chip", "reason"),
    [
        (["11111"], SK, "no whole pixel; the longest frame has 5 bits of 24"),
        ([b"ab"] * 3, SK, "no whole pixel; the longest frame has 16 bits of 24"),
        ([b"abc"] * 2, SK.replace(order="GRBW"), "the longest frame has 24 bits of 32"),
        (["1" * 1000], SK, "may be a clock"),
        (["0" * 25], SK, "may be a clock"),
    ],
)
def test_legal_pulses_that_make_no_pixel_are_no_pass(frames, chip, reason):
    report = judge(waveform(*frames), chip)
    assert (report.verdict, report.violations) == ("inconclusive", [])
    assert reason in verdict_line(report).plain


@pytest.mark.parametrize("frame", [bytes(3), b"\xff" * 6])
def test_one_black_or_white_frame_is_no_clock(frame):
    assert judge(waveform(frame), SK).in_spec


def test_repeated_levels_are_no_edges():
    edges = waveform(b"abc")
    doubled = [(0, 0)] + [(time_ns + late, level) for time_ns, level in edges for late in (0, 9)]
    assert judge(doubled, SK) == judge(edges, SK)


@pytest.mark.parametrize("seed", range(10))
def test_the_report_does_not_depend_on_how_edges_are_batched(seed):
    rng = random.Random(seed)
    faults = {rng.randrange(300): (rng.randrange(1500), rng.randrange(3000)) for _ in range(20)}
    edges = waveform(*[rng.randbytes(9) for _ in range(4)], "101", b"abc", stretch=faults)
    stream, at = Judge(SK), 0
    while at < len(edges):
        step = rng.choice([0, 1, 2, 3, 50, 144])
        stream.feed(*columns(edges[at : at + step]))
        at += step
        if at < len(edges):
            stream.advance(edges[at][0])
    stream.finish()
    assert stream.report == judge(edges, SK)
    assert len(stream.report.violations) == 10 < stream.report.violation_count


def test_edges_out_of_order_are_refused():
    with pytest.raises(ValueError, match="edge at 5 ns follows one at 9 ns"):
        judge([(9, 1), (5, 0)], SK)


def test_the_table_shows_each_pulse_beside_its_window():
    console = Console(width=120, record=True)
    console.print(pulse_table(judge(waveform(b"abc", stretch={3: (150, 1100)}), SK)))
    lines = [" ".join(line.split()) for line in console.export_text().splitlines()]
    assert "T0H 150-300 ns 200-400 ns -50 ns violation" in lines
    assert "T1H 750 ns 580-1000 ns 170 ns in spec" in lines
    assert "0.103750 ms, frame 0, pixel 0, bit 3: T0H of 150 ns is too short (200-400 ns)" in lines
    assert lines[-1] == "Out of spec for SK6805_EC15: 1 violation"
