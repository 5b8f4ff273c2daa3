"""Oscilloscopes' CSV files, in the layouts that their makers' firmware writes."""

import numpy as np
import pytest
from capture_files import sampled
from rzled_tools.captures import text as text_module
from waveforms import waveform

FRAME = "123456abcdef"
START_S, STEP_S = -6e-6, 2e-8


def probed(high_v=5.0, noise_v=0.06):
    """At 50 MS/s, with slow edges, ringing, noise, and a scope's coarse steps."""
    edges = waveform(bytes.fromhex(FRAME), start_ns=6000, t0l=1000, t1l=560)
    ideal = sampled(edges, 50, tail_ns=4000) * high_v
    volts = np.convolve(ideal, [0.3, 0.45, 0.55, -0.2, -0.25, 0.15])[: ideal.size]
    volts += np.random.default_rng(0).normal(0, noise_v, volts.size)
    return np.round(volts / 0.04) * 0.04


VOLTS = probed()


def rows(form, volts=VOLTS):
    """`form` has the sample number n, the time t or us, the signal v or mv, and an idle input."""
    idle = np.random.default_rng(1).normal(0, 0.03, volts.size)
    times = START_S + STEP_S * np.arange(volts.size)
    return "".join(
        form.format(n=n, t=t, us=t * 1e6, v=v, mv=v * 1000, idle=other) + "\n"
        for n, (t, v, other) in enumerate(zip(times, volts, idle, strict=True))
    )


def beside(preamble, text):
    lines = text.splitlines()
    left = preamble + [",,"] * (len(lines) - len(preamble))
    return "".join(f"{one},{other}\n" for one, other in zip(left, lines, strict=True))


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1 : number] = [line] if line else []
    return "\n".join(lines)


PLAIN = "Time (s),CH1 (V)\n" + rows("{t:.8f},{v:.2f}")
PICO = "Time,Channel A,Channel B\n(us),(V),(mV)\n\n" + rows("{us:.8f},{idle:.8f},{mv:.5f}")
TEK = "Model,MSO54\nLabel,\nWaveform Type,ANALOG\nSample Interval,2.0e-08\nVertical Units,V\n,\n"
HANTEK = "#timebase=4000000(ps)\n,#voltbase=2000000(uV)\n#size=4064\n"
OWON = (
    "Channel\t\t\t  :,CH2\nPeriod \t\t\t  :,T=  ?\nProbe attenuation\t  :,10X\n"
    "Voltage per ADC value:,40.00mV\nTime interval\t\t  :,0.02uS\n\nindex,CH2_Voltage(mV)\n"
) + rows("{n},{mv:.2f}")
LAYOUTS = {
    "plain": ("CH1", PLAIN),
    "no header": ("CH1", rows("{t:.8f},{v:.2f}")),
    "no units": ("ch1", "nr,time,ch1\n" + rows("{n},{t:g},{v:g}")),
    "times last": ("ch1", "ch1,time\n" + rows("{v:g},{t:g}")),
    "Rigol DS1000Z": (
        "CH2",
        "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-6.000000e-06,2.000000e-08\n"
        + rows("{n},{idle:.2e},{v:.2e},"),
    ),
    "Rigol, no index": (
        "CH3",
        "CH1,CH3,Start,Increment,\nVolt,Volt,-6.00000e-06,2.00000e-08\n"
        + rows("{idle:.2e},{v:.2e},"),
    ),
    "Rigol, no index, one channel": (
        "CH2",
        "CH2,Start,Increment,\nVolt,0.00000e+00,2.00000e-08\n" + rows("{v:.2e},"),
    ),
    "Hantek in mV": ("CH1", HANTEK + rows("{t:.5E},{mv:.3f}")),
    "Hantek, settings on one line": (
        "CH1",
        "#timebase=4000000(ps),#voltbase=2000000(uV)\n\n" + rows("{t:.5E},{mv:.3f}"),
    ),
    "Hantek in V": ("CH1", HANTEK.replace("uV", "mv/100") + rows("{t:.5E},{v:.3f}")),
    "Owon": ("CH2", OWON),
    "Owon, misspelt": ("CH2", OWON.replace("_Voltage", "_coltage")),
    "Owon, in German": ("CH2", OWON.translate(str.maketrans(",.", ";,"))),
    "Owon, tabs and two channels": (
        "CH2",
        "Channel     :\tCH1\tCH2\nTime interval     :\t20.00000nS\t20.00000nS\n\n"
        "index\tCH1_Voltage(mV)\tCH2_Voltage(mV)\n" + rows("{n}\t{idle:.2f}\t{mv:.2f}"),
    ),
    "Rigol DS1000E": ("CH1", "X,CH1,\nSecond,Volt,\n" + rows("{t:.5e},{v:.2e},")),
    "Rigol DHO, screen": ("CH1", "Time(s),CH1V\n" + rows("{t:e},{v:e}")),
    "Rigol DHO, memory": (
        "CH1",
        "CH1V,t0 =-6.000000e-06, tInc = 2.000000e-08,\n" + rows("{v:e},,"),
    ),
    "Siglent": (
        "C3",
        "Record Length,Analog:3400\nSample Interval,2.000000E-08\nVertical Units,V,\n"
        "Model,SDS824X HD\nSource,C3\nSecond,Value\n" + rows("{t:E},{v:E}"),
    ),
    "Siglent, older": (
        "CH1",
        "Record Length,Analog:3400\nSample Rate,50000000.0\nHorizontal Scale, 0.000010000\n"
        "Second,Volt\n" + rows("{t:.11f},{v:.5f},"),
    ),
    "Tektronix MSO": ("CH4", TEK + "TIME,CH4\n" + rows("{t:.8e},{v:.8e}")),
    "Tektronix, two records": (
        "CH2",
        TEK + "TIME,CH1,,TIME,CH2\n" + rows("{t:.8e},{idle:.4e},,{t:.8e},{v:.4e}"),
    ),
    "Tektronix, rounded times": ("CH4", TEK + "TIME,CH4\n" + rows("{t:.2E},{v:.2f}")),
    "Tektronix TDS": (
        "CH2",
        beside(
            ["Record Length,2.5e+03,", "Sample Interval,2e-08,", ",,", "Source,CH2,"],
            rows("  {t:.12f},  {v:.5f},"),
        ),
    ),
    "Tektronix, quoted": (
        "CH1",
        beside(
            ['"Record Length",3400,"Points"', '"Sample Interval",2e-008,s'],
            rows("{t:.8e},{v:.8e}").replace("e-0", "e-00"),
        ),
    ),
    "Keysight": (
        "2",
        "x-axis,1,2\nsecond,Volt,Volt\n-6.02E-06,,\n" + rows("{t:+.5E},{idle:+.4E},{v:+.4E}"),
    ),
    "PicoScope": ("Channel B", PICO),
    "PicoScope, in German": (
        "Kanal B",
        PICO.translate(str.maketrans(",.", ";,"))
        .replace("Time", "Zeit")
        .replace("Channel", "Kanal"),
    ),
    "PicoScope, over its range": ("Channel B", PICO.replace("6480.00000", "∞")),
    "LeCroy": (
        "Ampl",
        "LECROYWR,1,Waveform\nSegments,1,SegmentSize,3400\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,01-Jan-2025 10:00:00,0\nTime,Ampl\n" + rows("{t:g},{v:g}"),
    ),
    "beside logic": ("A0", "Time [s],D0,A0 [V]\n" + rows("{t:.8f},1,{v:.2f}")),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(text_module, "_BLOCK_CHARS", 20_000)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_result(check, layout):
    channel, text = LAYOUTS[layout]
    result = check(text)
    assert result.exit_code == 0, result.output
    report = result.report
    assert (report["channel"], report["frames"], report["sample_ns"]) == (channel, [FRAME], 20)
    assert report["levels_v"] == [0, 5]
    assert (report["widths_ns"]["t0h"], report["widths_ns"]["t1h"]) == ([300, 300], [740, 760])
    assert report["notes"] == []


def test_neither_a_spike_nor_a_long_quiet_start_moves_the_threshold(check):
    volts = np.concatenate((np.zeros(5000), VOLTS))
    volts[-300:] = np.where(np.arange(300) == np.argmax(volts[-300:]), 40, volts[-300:])
    report = check("Time,CH1\n" + rows("{t:.8f},{v:.2f}", volts)).report
    assert (report["frames"], report["levels_v"]) == ([FRAME], [0, 5])


def test_wild_samples_at_the_end_of_a_hantek_record_do_not_move_it_either(check):
    volts = np.concatenate((VOLTS, np.full(16, -9.0)))
    report = check(HANTEK + rows("{t:.5E},{mv:.3f}", volts)).report
    assert (report["frames"], report["levels_v"]) == ([FRAME], [0, 5])


def test_a_deep_hantek_record_is_read_although_its_last_times_are_rounded(check):
    volts = np.concatenate((np.zeros(500_000), VOLTS))
    text = "".join(f"{n * STEP_S:.5E},{v * 1000:.0f}\n" for n, v in enumerate(volts.tolist(), 1))
    report = check(HANTEK + text).report
    assert (report["verdict"], report["frames"], report["sample_ns"]) == ("in spec", [FRAME], 20)


def test_an_owon_interval_that_is_rounded_too_far_needs_the_rate(check):
    for interval in ("0.01uS", "0.00uS"):
        text = OWON.replace("0.02uS", interval)
        assert "give --sample-rate" in check(text).stderr
        assert check(text, "--sample-rate", "50").report["frames"] == [FRAME]


def test_noise_on_a_slow_edge_makes_no_pulse(check):
    slow = np.convolve(np.repeat(probed(noise_v=0), 10), np.ones(40) / 40, "same")
    noisy = slow + np.random.default_rng(2).uniform(-0.4, 0.4, slow.size)
    text = "CH1V,t0 =0, tInc = 2e-9,\n" + "".join(f"{volts:.2f},,\n" for volts in noisy)
    report = check(text).report
    assert (report["verdict"], report["frames"]) == ("in spec", [FRAME])


@pytest.mark.parametrize(
    ("high_v", "chip", "told"),
    [
        (3.28, "SK6805_EC15", "3.28 V, is under the input threshold at a 5 V supply: 3.5 V for SK"),
        (3.28, "SK6812", "3.5 V for SK6813_EC20, SK6805_EC20, SK6805_EC15, E6Z4020."),
        (3.28, "WS2813C_2020", None),
        (2.4, "WS2813C_2020", "2.7 V for WS2813C_2020."),
        (3.6, "SK6812", None),
        (0.32, "SK6812", "x1/x10"),
    ],
)
def test_a_high_under_the_input_threshold_is_pointed_out(check, high_v, chip, told):
    text = "Time (s),CH1 (V)\n" + rows("{t:.8f},{v:.2f}", probed(high_v, noise_v=0))
    report = check(text, chip=chip).report
    assert report["frames"] == [FRAME]
    assert [told in note for note in report["notes"] if "high level" in note] == [True] * bool(told)


REFUSALS = {
    "no two clear levels on 'CH1'": "Time,CH1\n" + rows("{t:.8f},{idle:.3f}"),
    "line 900: 'CH1' is '4.9V', not a number": with_line(PLAIN, 900, "0.00001196,4.9V"),
    "line 900: '0.00001196,4,96' is not a row of 2": with_line(PLAIN, 900, "0.00001196,4,96"),
    "line 900: '0.00001198' is not one sample after the last; rows": with_line(PLAIN, 900, None),
    "a gap (X or Z) at 0.011960 ms, or an empty cell": with_line(PLAIN, 900, "0.00001196,"),
    "a spreadsheet may have rounded the times": "Time,CH1\n" + rows("{t:.2E},{v:.2f}"),
    "over the scope's range": "Time,A (V)\n" + rows("{t:.8f},{v}", np.where(VOLTS > 2, np.inf, 0)),
    "16 logic inputs in one number": "#timebase=2000(ns)\n,#threshold=1400(mv)\n1E-06,4\n2E-06,0\n",
    "such as 'Volt', and not 'Watt,0,2e-8'": "CH1,Start,Increment\nWatt,0,2e-8\n" + rows("{v:.2f}"),
    "line 4: 'x' is no time": HANTEK + "x,0.000\n" + rows("{t:.5E},{mv:.3f}"),
    "line 900: '893' is not one sample after the last": with_line(OWON, 900, None),
    "give --sample-rate": "CH1 (V)\n" + rows("{v:.2f}"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_cannot_be_read_for_certain_is_refused(check, message):
    result = check(REFUSALS[message])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
