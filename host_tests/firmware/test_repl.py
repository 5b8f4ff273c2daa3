"""selftest(), demo() and the examples."""

import pytest
import rzled
from leds import EXAMPLE_PINS, STANDALONE_EXAMPLES, frames, grb, noise
from rzled import chips
from rzled_tools.wire import judge


@pytest.mark.parametrize(
    "options",
    [{}, {"fps": "max"}, {"invert": True}, {"skew_ns": 100}, {"order": "GRBW"}, {"chip": "COMMON"}],
)
def test_selftest_passes_and_gives_its_machine_back(board, open_output, options, capsys):
    output, _ = open_output(2, 3, **options)
    before = board.usage()
    assert output.selftest() is True
    printed = capsys.readouterr().out
    assert printed.endswith("PASS\n") and board.usage() == before
    t0h_ns = printed.splitlines()[1].split()[1].split("..")
    assert [int(ns) for ns in t0h_ns] == pytest.approx([output.timing.t0h_ns] * 2, abs=16)


def test_selftest_leaves_the_leds_as_they_were(board, open_output):
    output, pixels = open_output(2, 5)
    pixels.buf[:] = noise(15)
    output.show()
    pixels.fill(0)
    output.selftest()
    assert frames(board.edges(2))[-1] == grb(noise(15))
    output.show()
    output.wait()
    assert frames(board.edges(2))[-1] == bytes(15)


def test_selftest_fails_on_wrong_timing(board, open_output, capsys):
    from machine import mem32

    output, _ = open_output(2, 3, sm=0)
    mem32[0x502000C8] = 3 << 16  # the divider
    assert output.selftest() is False
    assert "FAIL: T0H out of spec; T1H out of spec" in capsys.readouterr().out


def test_selftest_fails_on_a_pin_held_low(board, open_output, capsys):
    output, _ = open_output(2, 3)
    board.hold_low(2)
    assert output.selftest() is False
    assert "FAIL: pulses missing on pin 2" in capsys.readouterr().out


def test_demo_names_each_colour_as_it_shows_it(board, capsys):
    before = board.usage()
    rzled.demo(2, 6)
    shown = frames(board.edges(2), chips.COMMON)
    assert shown[:3] == [grb(colour) * 6 for colour in (b" \0\0", b"\0 \0", b"\0\0 ")]
    assert len({shown[-1][at : at + 3] for at in range(0, 18, 3)}) == 6
    assert capsys.readouterr().out.split()[:4] == ["red", "green", "blue", "rainbow"]
    assert board.usage() == before


@pytest.mark.parametrize("path", STANDALONE_EXAMPLES, ids=lambda path: path.stem)
def test_each_example_animates_in_spec(board, path, capsys):
    board.turn(26, 0.9, at_ms=30)
    board.run(path, seconds=0.07)
    board.advance(ms=70)
    for pin, chip in EXAMPLE_PINS[path.stem].items():
        report = judge(board.edges(pin), chips.get(chip))
        assert report.in_spec and len({frame for frame in report.frames if any(frame)}) >= 2
    assert ("primes" in capsys.readouterr().out) == (path.stem == "async_animation")
