"""What holds no LED data must not pass, and what was misread must get no verdict at all."""

import numpy as np
import pytest
from capture_files import logic2, sampled, session, sigrok_csv, vcd
from click.testing import CliRunner
from rzled_tools.cli import main
from waveforms import waveform

ROOMY = {"t0l": 1010, "t1l": 560}
LEVELS = sampled(waveform(b"abc", **ROOMY), 50)


def square_wave(cycles, lead_in=10, tail=10):
    """440 kHz at 50 MHz, which has the widths of a WS2811_400K's ones."""
    cycle = np.repeat([1, 0], [55, 59])
    return np.concatenate(([0] * lead_in, np.tile(cycle, cycles), [0] * tail)).astype(np.uint8)


def in_volts(levels, header="Time (s),CH1 (V)", step=2e-8, high=5):
    return header + "".join(f"\n{n * step:.6e},{high * int(bit)}" for n, bit in enumerate(levels))


@pytest.mark.parametrize("form", [in_volts, lambda levels: logic2(levels, 50)])
@pytest.mark.parametrize("cycles", [5, 23, 24, 48, 301])
@pytest.mark.parametrize(("lead_in", "tail"), [(10, 10), (5000, 10), (10, 5000)])
def test_a_square_wave_is_no_pass(check, form, cycles, lead_in, tail):
    result = check(form(square_wave(cycles, lead_in, tail)), "--sample-rate", "50", chip=None)
    assert (result.exit_code, result.report["suits"], result.report["may_suit"]) == (3, [], [])


def test_the_report_of_a_clock_says_why_and_names_no_chip_that_it_suits(check):
    lines = check(in_volts(square_wave(100)), chip=None, as_json=False).stdout.splitlines()
    assert "with no reset, so it may be a clock" in lines[0]
    assert lines[-1] == "Probe the LEDs' data line, and record at least one whole frame."


def test_the_same_pulses_between_resets_are_white_pixels(check):
    whole = check(in_volts(square_wave(48, 5000, 5000)), chip=None).report
    assert (whole["verdict"], whole["frames"]) == ("in spec", ["ff" * 6])
    two_halves = np.concatenate((square_wave(30, tail=5000), square_wave(30)))
    assert check(in_volts(two_halves), chip=None).exit_code == 0


@pytest.mark.parametrize(("size", "status"), [(2, 3), (3, 0)])
def test_a_run_and_its_vcd_both_need_a_whole_pixel(check, tmp_path, size, status):
    script, saved = tmp_path / "main.py", tmp_path / "out.vcd"
    script.write_text(
        "import machine, time\npin = machine.Pin(2, machine.Pin.OUT)\nfor _ in range(2):\n"
        f"    machine.bitstream(pin, 0, (300, 1000, 750, 550), b'a' * {size})\n"
        "    time.sleep_ms(1)\n"
    )
    ran = CliRunner().invoke(main, ["run", str(script), "--chip", "SK6812", "--vcd", str(saved)])
    assert (ran.exit_code, check(saved, chip=None).exit_code) == (status, status), ran.output
    assert ("In spec" in ran.output) == (status == 0)


IMPOSSIBLE = {
    "would be 5e+19 Hz, and instruments sample at 1 Hz to 500 GHz": in_volts(
        LEVELS, "Time (ps),CH1 (V)"
    ),
    "would be 0.05 Hz": in_volts(LEVELS, step=20),
    "would be 1e+15 Hz": "CH1V,t0 =0, tInc = 1e-15,\n" + "".join(f"{5 * n},,\n" for n in LEVELS),
    "would be 9e+11 Hz": sigrok_csv(LEVELS, 900_000),
    "its edges would be 7.4e-07 ns apart": logic2(LEVELS, 50).replace("[s]", "[ns]"),
    "fit no sample rate up to 500 GHz": vcd(LEVELS, 50).replace("1000ps", "1fs"),
    "no instrument resolves less than 0.002 ns": "; Samplerate: 50 MHz\n"
    + logic2(LEVELS, 50).replace("[s]", "[us]"),
    "changes only once": "Time [s],a\n0,0\n0.001,1\n0.002,1\n",
    "from 0 V to 5000 V, and the limit is 100 V": in_volts(LEVELS[4900:], "Time,CH1", high=5000),
    "from -3300 V to 0 V": in_volts(LEVELS, high=-3300),
}


@pytest.mark.parametrize("message", IMPOSSIBLE)
def test_an_impossible_rate_or_level_gets_no_verdict(check, message):
    result = check(IMPOSSIBLE[message])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_nor_does_a_session_with_such_a_rate(check, tmp_path):
    result = check(session(tmp_path / "a.sr", LEVELS << 1, mhz=900_000))
    assert (result.exit_code, "9e+11 Hz" in result.stderr) == (2, True)


def test_a_simulators_picoseconds_are_read_with_the_rate_that_the_message_gives(check):
    text = vcd(LEVELS, 49.9993, tick_ns=0.001)
    assert "1GHz" in check(text).stderr
    assert check(text, "--sample-rate", "1GHz").exit_code == 0


def test_high_volts_on_another_channel_do_no_harm(check):
    rows = (f"\n{n * 2e-8:.6e},{325 * (n // 2000 % 2)},{5 * bit}" for n, bit in enumerate(LEVELS))
    assert check("Time,Mains (V),Data (V)" + "".join(rows)).report["levels_v"] == [0, 5]
