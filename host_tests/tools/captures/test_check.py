import random

import numpy as np
import pytest
from capture_files import logic2, sampled, session
from rzled_tools.wire import VcdWriter
from waveforms import columns, waveform

FRAMES = [b"\x12\x34\x56\xab\xcd\xef", b"\xff\x00\x80\x01\x7f\xfe"]
HEX = [frame.hex() for frame in FRAMES]
ROOMY = {"t0l": 1010, "t1l": 560, "gap_ns": 100_000}


def capture(mhz=24, frames=FRAMES, **widths):
    return sampled(waveform(*frames, **ROOMY | widths), mhz)


def test_a_fault_is_named_with_its_time_frame_pixel_and_bit(check):
    result = check(logic2(capture(100, stretch={48 + 26: (120, 1200)}), 100), as_json=False)
    assert result.exit_code == 1
    assert "2 frames: 2 of 2 pixels" in result.stdout
    assert "0.296380 ms, frame 1, pixel 1, bit 2: T0H of 120 ns (+-10 ns) is too short" in (
        result.stdout
    )


def test_frames_prints_nothing_but_hex(check):
    result = check(logic2(capture()), "--frames", as_json=False)
    assert (result.exit_code, result.stdout.splitlines()) == (0, HEX)


@pytest.mark.parametrize(
    ("t0h", "status"), [(380, 0), (390, 0), (400, 3), (410, 1), (210, 0), (200, 3), (190, 1)]
)
def test_a_width_within_a_sample_of_its_limit_is_inconclusive(check, t0h, status):
    assert check(logic2(capture(100, t0h=t0h, t0l=1030), 100)).exit_code == status


@pytest.mark.parametrize("seed", range(30))
def test_sampling_never_turns_the_truth_into_the_opposite_verdict(check, seed):
    rng = random.Random(seed)
    mhz, t0h = rng.choice([8, 12, 16, 24, 48, 50]), rng.randrange(140, 460)
    report = check(logic2(capture(mhz, t0h=t0h, t0l=1103), mhz)).report
    assert report["verdict"] != ("violation" if 200 <= t0h <= 400 else "in spec")
    assert report["sample_ns"] == round(1000 / mhz, 3)


@pytest.mark.parametrize("chip", ["SK6805_EC15", "E6Z4020"])
@pytest.mark.parametrize(
    ("frames", "widths"),
    [
        (FRAMES, {"t0h": 320, "t1h": 800}),
        (FRAMES, {"t0h": 440, "t1h": 870}),
        ([bytes(6)], {"t0h": 320}),
        ([b"\xff" * 6], {"t1h": 650}),
    ],
)
def test_at_4_mhz_frames_decode_but_are_not_judged(check, chip, frames, widths):
    result = check(logic2(capture(4, frames, **widths), 4), chip=chip)
    assert (result.exit_code, result.report["frames"]) == (3, [frame.hex() for frame in frames])
    assert result.report["violations"] == result.report["suits"] == []


def test_bits_that_a_coarse_capture_leaves_open_are_owned_up_to(check):
    notes = check(logic2(capture(4, t0h=380, t1h=620), 4)).report["notes"]
    assert any("bytes may be wrong" in note for note in notes)


def test_a_given_rate_overrides_the_inferred_one(check):
    round_widths = logic2(capture(4, t0h=250, t0l=1000, t1l=500), 4)
    assert check(round_widths).exit_code == 3
    assert check(round_widths, "--sample-rate", "100").exit_code == 0


def test_frames_cut_off_at_any_sample_are_no_violations(check):
    levels = capture(frames=[FRAMES[0], FRAMES[1], FRAMES[0]])
    last_fall = np.flatnonzero(levels)[-1]
    for cut in range(0, 64, 3):
        report = check(logic2(levels[2400 + 100 + cut : last_fall - 100 - cut])).report
        assert (report["verdict"], report["cut_off_frames"]) == ("in spec", [0, 2])
        assert report["frames"] == [HEX[0][2:], HEX[1], HEX[0][:-2]]


def test_a_capture_triggered_by_the_first_edge_keeps_the_first_bit(check):
    assert check(logic2(capture()[2400:])).report["frames"] == HEX


def test_it_says_which_chips_the_waveform_suits(check):
    e6z = capture(100, t0h=310, t0l=640, t1h=640, t1l=310)
    result = check(logic2(e6z, 100))
    assert (result.exit_code, result.report["suits"]) == (1, ["E6Z4020", "TM1809_800K"])


def test_a_reset_that_is_too_short_merges_the_frames(check):
    report = check(logic2(capture(gap_ns=50_000))).report
    assert report["frames"] == ["".join(HEX)]
    assert "too short for a reset" in report["violations"][0]["what"]


@pytest.fixture
def busy_session(tmp_path):
    data = capture()
    ticks = np.arange(data.size)
    clock, serial, output = ticks // 12 % 2, ticks // 208 % 3 == 0, np.roll(data, 700)
    samples = clock | serial << 1 | output << 2 | data << 3
    return session(tmp_path / "busy.sr", samples, names=["CLK", "TX", "D7", "Data in"])


def test_the_data_channel_is_found_beside_a_clock_and_a_pixels_output(check, busy_session):
    report = check(busy_session).report
    assert (report["channel"], report["frames"]) == ("Data in", HEX)
    assert "also like LED data: D7" in report["notes"][0]


@pytest.mark.parametrize(("given", "found"), [("data IN", "Data in"), ("7", "D7"), ("0", "CLK")])
def test_a_channel_is_chosen_by_name_or_number(check, busy_session, given, found):
    assert check(busy_session, "--channel", given).report["channel"] == found


def test_wrong_names_get_the_right_ones(check, busy_session):
    assert "it has 'CLK', 'TX', 'D7', 'Data in'" in check(busy_session, "--channel", "D9").stderr
    assert "SK6805_EC15" in check(busy_session, chip="SK6805").stderr


def test_an_inverted_line_is_pointed_out_and_can_be_read(check):
    inverted = logic2(1 - capture())
    assert any("--invert" in note for note in check(inverted).report["notes"])
    result = check(inverted, "--invert")
    assert (result.exit_code, result.report["frames"]) == (0, HEX)


def test_our_own_vcd_is_read_back(check, tmp_path):
    frames = [random.Random(1).randbytes(3000)] * 2
    with VcdWriter(tmp_path / "out.vcd") as writer:
        writer.feed(2, *columns(waveform(*frames, t0h=312, t0l=984)))
    report = check(tmp_path / "out.vcd").report
    assert (report["verdict"], report["channel"], report["sample_ns"]) == ("in spec", "GP2", 10)
    assert report["frames"] == [frame.hex() for frame in frames]
