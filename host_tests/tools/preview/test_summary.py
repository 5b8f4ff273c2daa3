"""What `rzled run` tells its user, and that its VCD tells the same."""

import json
import os
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from rzled_tools.cli import main

EXAMPLES = Path(__file__).parents[3] / "firmware" / "examples"
STRIP = "from rzled import Lanes, Strip, chips\n"
BUTTON = """
import time
from machine import Pin
from rzled import Strip
strip, button = Strip(2, 1), Pin(14, Pin.IN, Pin.PULL_UP)
while button.value():
    time.sleep_ms(10)
pressed_ms = time.ticks_ms()
while not button.value():
    time.sleep_ms(10)
print("held", pressed_ms // 100, "to", time.ticks_ms() // 100)
strip.show()
"""


def neopixel(module="neopixel", arguments="3", then="", colour=(9, 0, 0)):
    return (
        f"from machine import Pin\nfrom {module} import NeoPixel\n"
        f"leds = NeoPixel(Pin(2), {arguments})\n{then}\nleds.fill({colour})\nleds.write()\n"
    )


def test_several_outputs_end_in_one_table(run):
    result = run((EXAMPLES / "five_chips.py").read_text(), "--frames", 2)
    assert result.exit_code == 0
    assert len(re.findall(r"GP\d: 24 \w+, 2 frames +\d+ ns +in spec", result.output)) == 5
    assert "T0H" not in result.output


def test_of_several_outputs_only_a_miss_is_shown_in_full(run):
    source = STRIP + "for pin, chip in (2, 'E6Z4020'), (3, 'SK6812'): Strip(pin, 1, chip).show()"
    output = run(source, "--chip", "SK6812").output
    assert output.count("Datasheet") == 1
    assert "GP2: 1 SK6812, 1 frame\nThe waveform suits E6Z4020" in output


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (neopixel(), []),
        (
            neopixel().replace(
                "from neopixel import", "import neopixel\nNeoPixel = neopixel.NeoPixel #"
            ),
            [],
        ),
        (neopixel(arguments="3, timing=0"), []),
        (neopixel(arguments="3, timing=(350, 900, 900, 350)"), []),
        (neopixel(), ["--chip", "E6Z4020"]),
    ],
    ids=["from", "import", "400 kHz", "own timing", "named chip"],
)
def test_the_advice_for_stock_neopixel_brings_it_in_spec(run, source, options):
    before = run(source, *options)
    assert before.exit_code == 1
    line = re.search("change its import to:\n +(.*)", before.output)[1]
    source = re.sub("(?m)^(from|import) neopixel.*", line, source)
    if chip := re.search(r'chip="\w+"', before.output):
        source = re.sub(r"(?m)(NeoPixel\(Pin.*)\)$", rf"\1, {chip[0]})", source)
    after = run(source, *options)
    assert (after.exit_code, "GP2  090000*3" in after.output) == (0, True)


@pytest.mark.parametrize("module", ["neopixel", "rzled.neopixel"])
@pytest.mark.parametrize(
    ("script", "options", "shown"),
    [
        ({"then": "leds.ORDER = (0, 1, 2, 3)"}, [], "090000*3"),
        ({"then": "leds.ORDER = (2, 0, 1, 3)"}, [], "090000*3"),
        ({"arguments": "3, bpp=4", "colour": (9, 0, 0, 1)}, [], "09000001*3"),
        ({}, ["--order", "rgb"], "000900*3"),
        ({}, ["--chip", "WS2811"], "000900*3"),
    ],
)
def test_a_neopixel_is_shown_by_its_bpp_and_order(run, module, script, options, shown):
    assert f"GP2  {shown}\n" in run(neopixel(module, **script), *options).output


def test_bytes_that_look_like_rgbw_get_a_hint(run):
    source = "import machine\nmachine.bitstream(machine.Pin(2, 1), 0, (330, 950, 680, 720), {})"
    rgbw = source.format(b"\0\11\0\0" * 3)
    assert "--order GRBW" in run(rgbw).output
    assert "GP2  09000000*3" in run(rgbw, "--order", "GRBW").output
    assert "RGBW" not in run(source.format(b"\0\11\0" * 4)).output.replace("_RGBW", "")


@pytest.mark.parametrize(
    ("source", "told"),
    [
        (STRIP + "Strip(2, 4).fill(9)", "GP2 was opened and drawn on, but show() was never called"),
        (STRIP + "with Lanes(4, 2, 1): pass", "GP4-5 was opened, but show() was never called"),
        (STRIP + "Strip(pin=2, n=1, invert=True)", "GP2 was opened, but show()"),
        (neopixel().replace(".write()", ""), "drawn on, but write() was never called"),
        (neopixel("rzled.neopixel").replace(".write()", ""), "drawn on, but write() was never"),
        (STRIP + "Strip(2, 9000).show()", "the run ended before the pause"),
        (BUTTON, "add --press 14"),
        (
            STRIP + "from rzled import stream\nstream.Receiver(Strip(2, 1), stream.Usb()).run()",
            "with --listen",
        ),
        ("print('hello')", "opened no Strip"),
    ],
)
def test_when_no_frame_came_it_says_why(run, source, told):
    result = run(source, "--seconds", 0.05)
    assert (result.exit_code, told in result.output) == (3, True)


@pytest.mark.parametrize(
    ("press", "told"),
    [
        ("14", "held 5 to 7"),
        ("GP14@1.5", "held 15 to 17"),
        ("14@0-1", "held 0 to 10"),
        ("14@0-", "Frames:       0"),
        ("15", "--press 15 did nothing: the script never read GP15"),
        ("14@9", "came too late, at 9 s"),
    ],
)
def test_a_button_is_pressed_when_it_is_asked_for(run, press, told):
    assert told in run(BUTTON, "--seconds", 2, "--press", press).output


def test_a_script_that_only_sets_an_interrupt_waits_for_its_presses(run):
    source = STRIP + (
        "from machine import Pin\nstrip = Strip(2, 1)\n"
        "Pin(14, Pin.IN, Pin.PULL_UP).irq(lambda _: strip.show(), Pin.IRQ_FALLING)"
    )
    assert "Frames:       2\n" in run(source, "--press", "14@1", "--press", "14@2").output
    assert "waits for GP14" in run(source).output


def test_knobs_turn_and_stand_ins_are_named_once(run):
    source = """
import time
from machine import ADC, PWM, Pin
for _ in range(2):
    PWM(Pin(4)).freq(1000)
    print("read", round(ADC(26).read_u16() / 655.35))
    time.sleep(1)
"""
    output = run(source, "--knob", "26=0.2", "--knob", "gp26=90%@0.5").output
    assert re.findall(r"read (\d+)", output) == ["20", "90"]
    assert (output.count("PWM"), output.count("Stood in for:")) == (1, 1)


@pytest.mark.parametrize(("code", "status"), [("", 0), ("0", 0), ("1", 2), ("'no sensor'", 2)])
def test_sys_exit_fails_the_run_unless_its_status_is_zero(run, code, status):
    result = run(STRIP + f"import sys\nStrip(2, 1).show()\nsys.exit({code})")
    assert (result.exit_code, f"sys.exit({code})" in result.output) == (status, bool(status))


@pytest.mark.parametrize(("board", "mcu"), [("Pico-2", "RP2350"), ("xiao_rp2040", "RP2040")])
def test_every_board_runs_as_the_nearest_model(run, board, mcu):
    assert mcu in run("import os\nprint(os.uname().machine)", "--board", board).output


def test_a_strip_longer_than_any_guess_is_still_one_frame(run, monkeypatch):
    monkeypatch.setattr("rzled_tools.preview.session.MOST_PIXELS", 100)
    result = run(STRIP + "strip = Strip(2, 101)\nstrip.fill(7)\nstrip.show()")
    assert (result.exit_code, "GP2  000007*101" in result.output) == (0, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such file names")
def test_escape_codes_in_names_stay_text(run, tmp_path):
    name = "[/x]\x1b]0;T\x07 $end :smile:"
    vcd = tmp_path / "\x1b[31m.vcd"
    outputs = [
        run(STRIP + f"Strip(2, 1, chips.SK6812.replace(name={name!r})).show()", "--vcd", vcd)
    ]
    outputs.append(CliRunner().invoke(main, ["check", str(vcd)], color=True))
    for result in outputs:
        assert r"In spec for [/x]\x1b]0;T\x07 $end :smile:," in result.output
    vcd.write_text("junk")
    assert r"\x1b[31m.vcd" in CliRunner().invoke(main, ["check", str(vcd)], color=True).stderr


def test_a_letter_that_the_output_lacks_is_spelt_out(tmp_path):
    (tmp_path / "main.py").write_text("print(chr(0x706F))")
    result = CliRunner(charset="cp1252").invoke(main, ["run", str(tmp_path / "main.py")])
    assert (result.exit_code, result.stdout.split()[0]) == (3, r"\u706f")


@pytest.mark.parametrize(
    ("source", "options", "status"),
    [
        ("s = Strip(2, 3, fps='max'); s.fill(0x0F0F0F); s.show(); s.show()", [], 0),
        ("s = Strip(2, 3, 'E6Z4020', invert=True, skew_ns=120); s.fill(9); s.show()", [], 0),
        ("for c in 'E6Z4020', 'SK6812', 'E6Z4020':\n with Strip(2, 1, c) as s: s.show()", [], 0),
        ("import machine\nmachine.Pin(25, 1).on()\nLanes(2, 2, 1).show()", [], 0),
        ("s = Strip(2, 40)\nwhile True: s.show()", ["--seconds", 0.02], 0),
        ("Strip(2, 9000).show()", ["--seconds", 0.02], 3),
        ("Strip(3, 1).show()\n" + neopixel(), [], 1),
    ],
)
def test_our_vcd_gives_the_verdict_of_its_run(run, tmp_path, source, options, status):
    vcd = tmp_path / "out.vcd"
    ran = run(STRIP + source, *options, "--vcd", vcd)
    checked = CliRunner().invoke(main, ["check", str(vcd), "--json"])
    assert (ran.exit_code, checked.exit_code) == (status, status)
    assert f"{json.loads(checked.stdout)['margin_ns']} ns" in ran.output
