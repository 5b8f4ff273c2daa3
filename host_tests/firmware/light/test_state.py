"""What a Light takes, and what it refuses."""

import pytest
from lamp import BLUE, RED, WARM, Lamp
from leds import SK
from rzled import Lanes, Light, Matrix, Strip, effects, play
from rzled_dev.gallery import NAMES

FIRST = {
    "on": True,
    "brightness": 1,
    "colour": None,
    "effect": "solid",
    "palette": None,
    "speed": 1,
}


def test_it_starts_as_warm_white_and_offers_every_built_in_effect(board):
    lamp = Lamp(board)
    assert lamp.light.state == FIRST and lamp.light.names == ["solid", *NAMES]
    assert tuple(lamp.film(1)[0, 0]) == WARM


def test_keywords_are_the_first_state_and_show_with_no_fade(board):
    lamp = Lamp(board, colour=BLUE, brightness=0.5)
    assert lamp.light.state == FIRST | {"colour": BLUE, "brightness": 0.5}
    assert tuple(lamp.film(1)[0, 0]) == (0, 0, 57)


def test_set_only_records_the_wish(board):
    lamp = Lamp(board)
    lamp.film(1)
    pixels, now_ns = bytes(lamp.strip.buf), board.now_ns
    lamp.light.set(0, colour=RED, brightness=0.1, effect="fire")
    assert (bytes(lamp.strip.buf), lamp.strip.brightness, board.now_ns) == (pixels, 1, now_ns)
    assert lamp.light.state["effect"] == "fire"


def test_the_state_shares_nothing_with_its_user(board):
    light, colour = Lamp(board).light, [1, 2, 3]
    light.set(colour=colour, palette=[colour, 0xFF0000])
    colour[0] = light.state["brightness"] = light.state["palette"][1] = 0
    light.names.clear()
    assert light.state == FIRST | {"colour": (1, 2, 3), "palette": [(1, 2, 3), 0xFF0000]}
    assert light.names


def test_buttons_toggle_and_go_round_the_effects_in_their_order(board):
    light = Lamp(board, effects=["waves", ("mine", effects.fire), "solid"]).light
    seen = []
    for _ in range(4):
        seen.append((light.state["effect"], light.state["on"]))
        light.next_effect()
        light.toggle()
    assert seen == [("waves", True), ("mine", False), ("solid", True), ("waves", False)]


@pytest.mark.parametrize(
    "changes, error, words",
    [
        ({"brightness": 128}, ValueError, "brightness must be 0 to 1, not 128"),
        ({"brightness": float("nan")}, ValueError, "brightness must be 0 to 1"),
        ({"on": "off"}, TypeError, "on must be True or False, not 'off'"),
        ({"effect": "lava"}, ValueError, "no effect 'lava'; there are solid, rainbow"),
        ({"palette": "Heat"}, ValueError, "no palette 'Heat'; there are forest, heat"),
        ({"palette": [0, 0xFF000000]}, ValueError, "white value"),
        ({"colour": (1, 2, 3, 4)}, ValueError, "a colour must have 3 values"),
        ({"colour": "red"}, TypeError, r"a colour must be \(r, g, b\)"),
        ({"color": RED}, TypeError, "a light has no color; it has brightness, colour"),
        ({"speed": -1}, ValueError, "speed must be 0 to 100, not -1"),
        ({"fade_s": -1}, ValueError, "fade_s must be 0 to 86400, not -1"),
    ],
)
def test_one_bad_value_is_named_and_nothing_changes(board, changes, error, words):
    lamp = Lamp(board)
    with pytest.raises(error, match=words):
        lamp.light.set(**{"on": False, "speed": 2} | changes)
    assert lamp.light.state == FIRST
    with pytest.raises(error, match=words):
        Light(lamp.strip, **changes)


@pytest.mark.parametrize(
    "make, error, words",
    [
        (lambda s: Light(Matrix(s, 2, 2)), TypeError, "output must be a Strip"),
        (lambda s: Light(s, "matrix"), TypeError, "pixels must be a Strip"),
        (lambda s: Light(s, effects={}), TypeError, "at least one"),
        (lambda s: Light(s, effects=[effects.fire]), TypeError, "a name and a function"),
        (lambda s: Light(s, effects={"a": effects.fire(s)}), TypeError, "a name and a function"),
        (lambda s: Light(s, effects=["blur"]), ValueError, "no built-in effect 'blur'"),
        (lambda s: Light(s, effects=["fire", "fire"]), ValueError, "'fire' is offered twice"),
        (lambda s: Light(s, save=True), TypeError, "save must be a file's name"),
        (lambda s: setattr(Light(s), "speed", 2), AttributeError, r"light.set\(speed=...\)"),
    ],
)
def test_other_mistakes_are_named(board, make, error, words):
    with pytest.raises(error, match=words):
        make(Strip(2, 4))


def test_it_lights_each_of_several_outputs_or_only_the_given_pixels(board):
    strip, lanes = Strip(2, 3, SK), Lanes(4, 2, [1, 2], SK)
    play([strip, lanes], Light([strip, lanes], colour=RED, brightness=0.5), seconds=0.02)
    assert [board.colours(pin, SK) for pin in (2, 4, 5)] == [[(57, 0, 0)] * n for n in (3, 1, 2)]
    play(strip, Light(strip, Matrix(strip, 2, 1, map=[2, 0]), colour=BLUE), seconds=0.02)
    assert board.colours(2, SK) == [BLUE, RED, BLUE]
