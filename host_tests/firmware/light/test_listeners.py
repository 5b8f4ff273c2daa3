"""What a Light tells about itself."""

import pytest
from lamp import RED, Lamp
from rzled import Light


@pytest.fixture
def lamp(board):
    lamp = Lamp(board, name="Desk", fade_s=0.2)
    lamp.heard = []
    lamp.light.on_change(lambda light: lamp.heard.append(light.state))
    lamp.film(2)
    return lamp


def test_a_listener_hears_between_frames_of_all_that_has_changed(lamp):
    lamp.light.set(colour=RED)
    lamp.light.toggle()
    assert not lamp.heard
    lamp.film(30)
    assert [(state["colour"], state["on"]) for state in lamp.heard] == [(RED, False)]
    lamp.light.next_effect()
    lamp.film(1)
    assert lamp.heard[-1]["effect"] == "rainbow"


def test_asking_for_what_it_has_is_no_change(lamp):
    lamp.film(5, lambda _: lamp.light.set(on=True, brightness=1, effect="solid"))
    assert not lamp.heard


def test_a_listener_may_change_a_light(lamp):
    lamp.light.on_change(lambda light: light.set(brightness=min(light.state["brightness"], 0.5)))
    lamp.light.set(brightness=0.9)
    lamp.film(5)
    assert [state["brightness"] for state in lamp.heard] == [0.9, 0.5]


@pytest.mark.parametrize("error, words", [(KeyError, "KeyError"), (MemoryError, "not enough RAM")])
def test_one_that_raises_is_printed_and_the_others_still_hear(board, capsys, error, words):
    def broken(_):
        raise error

    lamp, heard = Lamp(board), []
    lamp.light.on_change(broken)
    lamp.light.on_change(heard.append)
    lamp.light.set(colour=RED)
    assert lamp.settled() == RED and heard == [lamp.light] and words in capsys.readouterr().out


def test_its_settings_can_be_read(lamp):
    light = lamp.light
    assert (light.name, light.fade_s, light.error, light.is_streaming) == ("Desk", 0.2, None, False)
    assert list(light.outputs) == list(light.pixels) == [lamp.strip]
    assert light.options == ["colour"] and Light(lamp.strip).name is None


def test_mistakes_are_named(lamp):
    with pytest.raises(TypeError, match="callback must be a function, not None"):
        lamp.light.on_change(None)
    with pytest.raises(TypeError, match="name must be a string, not 3"):
        Light(lamp.strip, name=3)
    with pytest.raises(ValueError, match="the name's length must be 1 to 32, not 33"):
        Light(lamp.strip, name="a" * 33)
