"""How a Light gets from one state to the next, as the LEDs show it."""

import numpy as np
import pytest
from lamp import BLUE, GREEN, RED, WHITE, Lamp, lightness
from leds import SK, frames
from rzled import Light, effects, hsv, play, play_async
from rzled_dev.gallery import NAMES

LIMITED = {"max_ma": 120}  # a quarter of what 30 white pixels draw


def steps(film):
    return np.abs(np.diff(film, axis=0))


def test_a_colour_fades_in_a_straight_line_for_as_long_as_asked(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    for fade_s, colour, count in (None, BLUE, 25), (2, RED, 100):
        lamp.light.set(fade_s, colour=colour)
        rising = lamp.film(count + 1)[:, 0, colour.index(255)]
        assert rising[0] > 0 and rising[-3] < 255 == rising[-1]
        assert rising == pytest.approx(np.linspace(255 / count, 255, count + 1), abs=300 / count)


@pytest.mark.parametrize("strip", [{}, {"gamma": 2.2}, {"brightness": 0.4}, LIMITED])
def test_the_knob_and_the_fade_to_off_look_even(board, strip):
    lamp = Lamp(board, 30, strip, colour=WHITE)
    knob = lamp.film(11, lambda frame: lamp.light.set(0, brightness=frame / 10))[:, 0, 0]
    lamp.light.toggle()
    fade = np.append(knob[-1], lamp.film(25)[:, 0, 0])
    for sent in knob, fade[::-1]:
        looks = lightness(255 * sent / knob[-1])
        assert sent[0] == 0 and looks == pytest.approx(np.linspace(0, 100, len(sent)), abs=12)
        assert (np.diff(sent) >= 0).all()


def test_full_brightness_is_the_outputs_own_and_the_limit_holds(board):
    lamp = Lamp(board, 30, LIMITED, colour=WHITE, brightness=0)
    lamp.film(1)
    lamp.light.set(brightness=1)
    drawn_ma = 9 + lamp.film(30).sum(axis=(1, 2)) * 5 / 255
    assert 114 < drawn_ma[-1] == drawn_ma.max() <= 120 == lamp.strip.max_ma
    lamp.strip.brightness = 0.1
    assert lamp.settled() == (25, 25, 25)


def test_a_dimmed_output_is_whole_again_for_a_new_light_or_a_new_brightness(board):
    lamp = Lamp(board, 30, LIMITED | {"brightness": 0.5}, colour=WHITE)
    full = lamp.settled()
    lamp.light.set(on=False)
    assert lamp.settled() == (0, 0, 0) and lamp.strip.brightness == 0
    lamp.light = Light(lamp.strip, colour=WHITE)
    assert lamp.settled() == full and lamp.strip.brightness == 0.5
    lamp.light.set(brightness=0.2)
    lamp.settled()
    lamp.strip.brightness = 0.5
    play(lamp.strip, effects.solid(lamp.strip, WHITE), seconds=0.02)
    assert lamp.chain.colours[0] == full


@pytest.mark.parametrize("strip", [{}, {"gamma": 2.8, "brightness": 0.25}, {"max_ma": 20}])
@pytest.mark.parametrize("name", ["solid", *NAMES])
def test_any_brightness_above_0_shows_something(board, strip, name):
    lamp = Lamp(board, 30, strip, effect=name, brightness=1e-6)
    brightest = lamp.film(12, frame_ms=200).max(axis=(1, 2))
    assert (brightest > 0).mean() > 0.5 and brightest.max() <= 7


def test_the_lowest_brightness_shows_a_dark_colour_too(board):
    lamp = Lamp(board, strip={"gamma": 2.2}, brightness=0.01)
    assert max(lamp.settled()) < 6
    lamp.light.set(colour=0x200000)
    assert lamp.settled() == (1, 0, 0)


def test_dither_gives_the_levels_between_two_steps(board):
    lamp = Lamp(board, strip={"dither": True}, colour=WHITE)
    means = []
    for brightness in 0.05, 0.06, 0.07:
        lamp.light.set(0, brightness=brightness)
        means.append(lamp.film(16).mean())
    assert 2 < means[0] < means[1] < means[2] < 3


def test_a_change_in_mid_fade_starts_from_what_the_leds_show(board):
    lamp = Lamp(board, colour=RED)
    wishes = {
        1: {"colour": BLUE},
        10: {"colour": GREEN, "brightness": 0.5},
        18: {"on": False},
        25: {"on": True, "effect": "breathe", "brightness": 1},
        31: {"effect": "solid"},
    }
    film = lamp.film(60, lambda frame: lamp.light.set(**wishes.get(frame, {})))
    assert steps(film).max() <= 24 and tuple(film[-1, 0]) == GREEN


def test_each_part_keeps_its_own_fade(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    lamp.light.set(100, colour=BLUE)
    lamp.light.set(0.1, brightness=0.5, speed=2)
    red, _, blue = lamp.settled()
    assert 54 <= red <= 57 and blue <= 1


def test_a_sunrise_starts_from_the_state_that_was_set_just_before(board):
    lamp = Lamp(board, colour=BLUE)
    lamp.film(1)
    lamp.light.set(0, brightness=0, colour=RED)
    lamp.light.set(1800, brightness=1, colour=(255, 40, 0))
    lamp.film(2)
    red, green, blue = lamp.film(10, frame_ms=180_000)[:, 0].T
    assert lightness(red) == pytest.approx(range(10, 101, 10), abs=6) and not blue.any()
    assert green == pytest.approx(red * np.arange(1, 11) * 4 / 255, abs=1.5)


def test_asking_again_can_hurry_a_fade_but_never_holds_it_up(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    assert tuple(lamp.film(27, lambda _: lamp.light.set(colour=BLUE, on=True))[-1, 0]) == BLUE
    lamp.light.set(1000, colour=RED, brightness=0.5)
    lamp.film(2)
    lamp.light.set(colour=RED, brightness=0.5)
    assert lamp.settled() == (57, 0, 0)


def test_it_comes_on_with_nothing_of_the_colour_that_it_went_off_with(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    lamp.light.toggle()
    lamp.settled()
    lamp.light.set(on=True, colour=BLUE)
    film = lamp.film(26)
    assert not film[..., 0].any() and steps(film).max() < 24 and tuple(film[-1, 0]) == BLUE


@pytest.mark.parametrize("name", NAMES)
def test_a_new_colour_or_palette_does_not_move_the_picture(board, name):
    """Going there and back again must leave it where it would have been."""

    def film(each):
        import random

        random.seed(1)
        lamp = Lamp(board, 30, effect=name, colour=RED, palette="heat")
        return lamp.film(90, lambda frame: each(lamp.light, frame))

    def there_and_back(light, frame):
        wishes = {20: {"colour": BLUE, "palette": "ice"}, 50: {"colour": RED, "palette": "heat"}}
        light.set(**wishes.get(frame, {}))

    plain, changed = film(lambda *_: None), film(there_and_back)
    assert (plain[80:] == changed[80:]).all() and (plain[48] != changed[48]).any()


def heads(film):
    return np.unwrap(film.sum(axis=-1).argmax(axis=1), period=film.shape[1])


def test_a_new_speed_goes_on_from_where_the_effect_is(board):
    lamp = Lamp(board, 150, effect="comet")
    assert np.diff(heads(lamp.film(30))).mean() == pytest.approx(1, abs=0.05)
    moves = np.diff(heads(lamp.film(70, lambda frame: lamp.light.set(0, speed=frame / 20))))
    assert moves == pytest.approx(np.arange(1, 70) / 20, abs=1.2)
    lamp.light.set(speed=0)
    assert not steps(lamp.film(30)[-4:]).any()


def test_a_colour_slider_is_followed_without_a_smear(board):
    lamp = Lamp(board, 150, effect="comet", colour=hsv(0))
    lit = lamp.film(5).any(axis=-1).sum(axis=1)[-1]
    film = lamp.film(60, lambda frame: lamp.light.set(colour=hsv(2 * frame)))
    assert film.any(axis=-1).sum(axis=1).max() <= lit + 2 and np.diff(heads(film)).min() >= -1
    brightest = film.max(axis=1)
    assert steps(brightest).max() < 24 and brightest[-1] == pytest.approx((8, 255, 0), abs=4)


def test_a_slow_slider_moves_a_plain_colour_step_by_step(board):
    lamp = Lamp(board, colour=(0, 0, 0))
    red = lamp.film(90, lambda frame: lamp.light.set(colour=(frame, 0, 0)))[:, 0, 0]
    assert red[30:].tolist() == list(range(30, 90)) and set(np.diff(red)) <= {0, 1, 2, 3}


def test_a_brightness_knob_is_followed_smoothly(board):
    lamp = Lamp(board, colour=WHITE)
    sent = lamp.film(90, lambda frame: lamp.light.set(0.1, brightness=1 - frame / 100))[:, 0, 0]
    assert 0 <= -np.diff(sent).max() <= -np.diff(sent).min() <= 6 and sent[-1] < 8


@pytest.mark.parametrize("is_async", [False, True])
@pytest.mark.parametrize(
    "strip, state, count",
    [
        ({}, {}, 4),
        ({}, {"effect": "fire", "speed": 0}, 4),
        ({"dither": True}, {"effect": "fire", "on": False}, 4),
        ({"dither": True}, {}, 60),
        ({}, {"effect": "rainbow"}, 60),
    ],
)
def test_a_light_that_is_off_or_still_sends_only_now_and_then(board, is_async, strip, state, count):
    import asyncio

    lamp = Lamp(board, 8, strip, **state)
    play(lamp.strip, lamp.light, seconds=0.5)
    seen = len(board.edges(2))
    if is_async:
        asyncio.run(play_async(lamp.strip, lamp.light, seconds=1))
    else:
        play(lamp.strip, lamp.light, seconds=1)
    assert len(frames(board.edges(2)[seen:], SK)) == count


def test_another_effect_beside_a_still_light_is_shown_in_each_frame(board):
    strip = Lamp(board, 8).strip
    play(strip, Light(strip, strip.segment(0, 4)), effects.comet(strip.segment(4)), seconds=0.5)
    assert len(frames(board.edges(2), SK)) == 30


@pytest.mark.parametrize("gamma", [0.8, 1, 2.2, 2.8])
@pytest.mark.parametrize("colours", [(RED, GREEN), ((255, 255, 0), (0, 255, 255))])
def test_a_fade_between_colours_keeps_its_light(board, gamma, colours):
    lamp = Lamp(board, strip={"gamma": gamma}, colour=colours[0])
    lamp.film(1)
    lamp.light.set(1, colour=colours[1])
    there = lamp.film(25)
    lamp.light.set(colour=colours[0])  # which makes a still of the mixture
    film = np.concatenate([there, lamp.film(30)])[:, 0]
    assert film.sum(axis=1) == pytest.approx(sum(colours[0]), rel=0.04)
    assert steps(film).max() < 16


@pytest.mark.parametrize("strip", [{"gamma": 2.2}, {"gamma": 2.8}, {"brightness": 0.1}])
@pytest.mark.parametrize("brightness", [1, 0.01])
@pytest.mark.parametrize("colour", [(4, 0, 0), (0, 0, 1), (3, 3, 0)])
def test_a_colour_too_dark_for_the_output_still_shows(board, strip, brightness, colour):
    lamp = Lamp(board, strip=strip, colour=colour, brightness=brightness)
    assert lamp.settled() == tuple(min(value, 1) for value in colour)
    lamp.light.set(colour=0)
    assert lamp.settled() == (0, 0, 0)


@pytest.mark.parametrize(
    "change, most",
    [
        (lambda light: light.set(on=False), (0, 0, 0)),
        (lambda light: light.toggle(), (0, 0, 0)),
        (lambda light: light.set(brightness=0.5, colour=BLUE), (0, 0, 57)),
    ],
)
def test_a_state_that_is_changed_before_the_first_frame_never_shows(board, change, most):
    lamp = Lamp(board)
    change(lamp.light)
    assert tuple(lamp.film(30).max(axis=(0, 1))) == most


@pytest.mark.parametrize("fade_s, frames", [(None, 25), (1, 50)])
def test_it_can_still_fade_in_from_its_first_frame(board, fade_s, frames):
    lamp = Lamp(board, colour=RED)
    lamp.light.set(on=False)
    lamp.light.set(fade_s, on=True)
    red = lamp.film(frames + 1)[:, 0, 0]
    assert red[0] < 2 and red[-4] < 255 == red[-1]


@pytest.mark.parametrize("change", [{"on": True}, {"on": True, "colour": RED, "speed": 2}])
@pytest.mark.parametrize("frames_before", [0, 5])
def test_switching_on_a_lit_light_leaves_its_slow_fade_alone(board, change, frames_before):
    lamp = Lamp(board, colour=RED, brightness=0.5)
    lamp.light.set(1200, brightness=1)
    lamp.film(frames_before)
    lamp.light.set(**change)
    assert lamp.settled() == (57, 0, 0)
    assert lamp.film(2, frame_ms=1_300_000)[-1, 0, 0] == 255


def test_a_knob_with_no_fade_does_not_hold_up_another_fade(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    lamp.light.set(colour=BLUE)
    blue = lamp.film(27, lambda frame: lamp.light.set(0, brightness=1 - frame % 2 / 1e4))[:, 0, 2]
    assert blue[-1] == 255 and steps(blue).max() < 16


@pytest.mark.parametrize("fade_s, step", [(0.5, 255), (0.5, 60), (5, 200)])
def test_quick_changes_still_fade_if_their_steps_would_show(board, fade_s, step):
    lamp = Lamp(board, colour=0)
    film = lamp.film(60, lambda frame: lamp.light.set(fade_s, colour=frame // 2 % 2 * step))
    assert film.any() and steps(film).max() <= 12 / fade_s
