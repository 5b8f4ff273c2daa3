"""Users' effects under a Light."""

from itertools import product

import numpy as np
import pytest
from lamp import BLUE, GREEN, RED, WARM, Lamp
from rzled import Light, Matrix, effects
from rzled.effects import TURN, Beat

SIGNATURES = [
    ", ".join(filter(None, sorted(parts, key=lambda part: "=" in part)))
    for parts in product(*(("", key, f"{key}='own'") for key in ("colour", "palette", "speed")))
]


@pytest.mark.parametrize("signature", SIGNATURES)
def test_an_effect_gets_whichever_options_it_takes(board, signature, capsys):
    names = {"got": (got := [])}
    exec(f"def mine(pixels, {signature}):\n got.append(dict(locals()))\n yield", names)
    lamp = Lamp(board, effects={"mine": names["mine"]})
    takes = {part.partition("=")[0]: "=" in part for part in signature.split(", ") if part}

    def check(**wanted):
        lamp.settled()
        assert {key: got[-1][key] for key in takes} == {key: wanted[key] for key in takes}

    colour = "own" if takes.get("colour") else 0xFF6A19
    check(colour=colour, palette="own" if takes.get("palette") else "rainbow", speed=1)
    lamp.light.set(colour=RED, palette="ice", speed=3)
    check(colour=RED, palette="ice", speed=3)
    lamp.light.set(speed=2)
    check(colour=RED, palette="ice", speed=2)
    assert not capsys.readouterr().out


def test_an_option_that_it_does_not_take_does_not_restart_it(board):
    starts = []

    def mine(pixels):
        starts.append(1)
        while True:
            yield

    lamp = Lamp(board, effects={"mine": mine})
    lamp.film(20, lambda frame: lamp.light.set(colour=frame, speed=frame, brightness=frame / 20))
    assert len(starts) == 1


def clock_hand(pixels, speed=1):
    beat = Beat(6, speed)
    while True:
        pixels.fill(beat.phase() * 100 // TURN)
        yield


@pytest.mark.parametrize(
    "function, per_s",
    [
        (clock_hand, 10),
        (lambda pixels: clock_hand(pixels, 0.5), 5),
        (lambda pixels, **options: clock_hand(pixels, **options), 10),
        (lambda pixels: effects.sequence(pixels, [clock_hand], 100), 10),
    ],
)
def test_its_beats_follow_the_lights_speed_with_no_jump(board, function, per_s):
    lamp = Lamp(board, effects={"hand": function})
    assert lamp.film(3, frame_ms=1000)[-1, 0, 2] == pytest.approx(2 * per_s, abs=1)
    lamp.light.set(0, speed=3)
    assert lamp.film(2, frame_ms=1000)[:, 0, 2] == pytest.approx([5 * per_s, 8 * per_s], abs=1)
    outside = Beat(60)
    board.advance(ms=1000)
    assert outside.phase() == pytest.approx(TURN, rel=0.01)


def test_one_that_counts_its_steps_starts_over_only_when_the_slider_rests(board):
    def counting(pixels, colour=RED):
        for step in range(256):
            pixels[0], pixels[1] = step, colour
            yield

    lamp = Lamp(board, effects={"counting": counting})
    lamp.film(5)
    film = lamp.film(40, lambda frame: lamp.light.set(colour=(0, 216 + frame, 0)))
    assert film[:, 0, 2].tolist() == list(range(5, 45))
    assert tuple(lamp.film(35)[-1, 1]) == GREEN


def test_a_still_one_follows_the_slider_at_once(board):
    def glow(pixels, colour):
        while True:
            pixels.fill(colour)
            yield

    lamp = Lamp(board, effects={"glow": glow}, colour=0)
    assert lamp.film(40, lambda frame: lamp.light.set(colour=4 * frame))[-1, 0, 2] == 156


def test_one_that_ends_keeps_its_last_frame(board):
    def flash(pixels):
        for colour in RED, GREEN:
            pixels.fill(colour)
            yield

    film = Lamp(board, effects={"flash": flash}).film(4)
    assert [tuple(frame[0]) for frame in film] == [RED, GREEN, GREEN, GREEN]


def fails_at_once(pixels, colour=0):
    yield 1 / 0


def fails_later(pixels):
    pixels.fill(GREEN)
    yield
    yield 1 / 0


def forgets_to_yield(pixels):
    pixels.fill(GREEN)


@pytest.mark.parametrize(
    "function, words",
    [
        (fails_at_once, "ZeroDivisionError"),
        (fails_later, "ZeroDivisionError"),
        (forgets_to_yield, "the effect 'broken' must `yield`"),
        (lambda pixels, size: iter([]), "size"),
        (lambda pixels: [][0], "IndexError"),
    ],
)
@pytest.mark.parametrize("first", ["broken", "comet"])
def test_one_that_raises_is_reported_once_and_the_light_goes_on(
    board, capsys, function, words, first
):
    lamp = Lamp(board, effects=["comet", ("broken", function)], effect=first)
    lamp.film(1)
    lamp.light.set(effect="broken")
    assert tuple(lamp.film(40)[-1, 0]) == WARM
    lamp.light.set(colour=BLUE, brightness=0.5, speed=2)
    assert tuple(lamp.film(40)[-1, 0]) == (0, 0, 57) and lamp.light.state["effect"] == "broken"
    lamp.light.next_effect()
    assert len(np.unique(lamp.film(40)[-10:], axis=0)) > 1
    lamp.light.next_effect()
    lamp.film(5)
    printed = capsys.readouterr().out
    assert printed.count("the effect 'broken' has failed") == 1 and words in printed


def test_ctrl_c_in_an_effect_reaches_the_program_and_the_light_plays_on(board):
    presses = [KeyboardInterrupt]

    def mine(pixels, colour):
        if presses:
            raise presses.pop()
        yield from effects.solid(pixels, colour)

    lamp = Lamp(board, effects={"mine": mine}, colour=RED)
    with pytest.raises(KeyboardInterrupt):
        lamp.film(1)
    assert lamp.settled() == RED


def test_one_that_keeps_raising_is_tried_after_ever_longer_pauses(board, capsys):
    tries_s = []

    def broken(pixels):
        tries_s.append(board.now_ns / 1e9)
        yield 1 / 0

    lamp = Lamp(board, effects=[("broken", broken)])
    assert (lamp.film(800, frame_ms=250)[:, 0] == WARM).all()
    assert np.diff(tries_s) == pytest.approx([1, 2, 4, 8, 16, 32, 60, 60], abs=0.3)
    assert capsys.readouterr().out.count("has failed") == 1


@pytest.mark.parametrize("failures", [1, 2])
def test_a_sign_goes_dark_while_its_effect_fails_and_then_comes_back(board, failures):
    errors, heard = [], []

    def temperature():
        if errors:
            raise errors.pop()
        return "1"

    lamp = Lamp(board, 40)
    sign = [("sign", lambda matrix: effects.scroll(matrix, temperature))]
    light = lamp.light = Light(lamp.strip, Matrix(lamp.strip, 8, 5), effects=sign)
    light.on_change(lambda light: heard.append(light.error))
    text = lamp.film(1)[0]
    errors += [OSError(110) for _ in range(failures)]
    assert not lamp.film(5).any() and light.error.args == (110,)
    film = lamp.film(40, frame_ms=100)
    assert (film <= text).all() and (film[-1] == text).all() and text.any()
    assert light.error is None and [bool(error) for error in heard] == [True] * failures + [False]


@pytest.mark.parametrize("blank_frames", [0, 5])
@pytest.mark.parametrize("fills_its_own", [False, True])
def test_one_that_draws_past_its_argument_gets_one_line(board, capsys, blank_frames, fills_its_own):
    def stray(pixels):
        pixels.fill(BLUE if fills_its_own else 0)
        yield from range(blank_frames)
        while True:
            yield lamp.strip.fill(RED)

    lamp = Lamp(board, effects=[("stray", stray)])
    lamp.film(40)
    [line] = capsys.readouterr().out.splitlines()
    assert "the effect 'stray' must draw on its argument" in line
