"""off_after(): a light that dims slowly, and is on until the end."""

import numpy as np
import pytest
from lamp import RED, Lamp


@pytest.fixture
def lamp(board):
    """Halfway through a timer of 100 s."""
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    lamp.light.off_after(100)
    assert lamp.light.seconds_left == 100
    lamp.reds = lamp.film(50, frame_ms=1000)[:, 0, 0]
    return lamp


def test_it_dims_evenly_then_switches_off_and_next_comes_on_as_bright(lamp):
    heard = []
    lamp.light.on_change(lambda light: heard.append((light.state["on"], light.seconds_left)))
    assert lamp.light.state["on"] and lamp.light.seconds_left in (50, 51)
    reds = np.concatenate([lamp.reds, lamp.film(51, frame_ms=1000)[:, 0, 0]])
    assert reds[1:99] == pytest.approx(255 * np.linspace(0.98, 0.01, 98) ** 2.2, abs=3)
    assert reds[98] > 0 == reds[100] and heard == [(False, None)]
    lamp.light.toggle()
    assert lamp.settled() == RED and lamp.light.seconds_left is None


def test_its_button_switches_it_off_with_no_flash(lamp):
    lamp.light.toggle()
    reds = lamp.film(30)[:, 0, 0]
    assert 0 < reds[5] < lamp.reds[-1] and (np.diff(reds) <= 0).all() and reds[-1] == 0
    assert lamp.light.seconds_left is None


def test_its_knob_dims_it_and_the_timer_goes_on(lamp):
    lamp.light.set(on=True, brightness=0.8)
    assert lamp.settled()[0] == pytest.approx(255 * (0.8 * 0.49) ** 2.2, abs=3)
    assert lamp.light.seconds_left in (49, 50)


@pytest.mark.parametrize("seconds", [None, 5000])
def test_cancelling_it_or_starting_anew_fades_back_up(lamp, seconds):
    lamp.light.off_after(seconds)
    reds = lamp.film(30)[:, 0, 0].astype(int)
    assert reds[-1] == 255 and max(np.diff([lamp.reds[-1], *reds])) < 15
    assert lamp.light.seconds_left == seconds


def test_a_light_that_is_off_gets_no_timer_and_0_is_at_once(board):
    lamp = Lamp(board, colour=RED, on=False)
    lamp.light.off_after(10)
    assert lamp.light.seconds_left is None
    lamp.light.set(0, on=True)
    lamp.light.off_after(0)
    assert not lamp.film(2)[-1].any() and not lamp.light.state["on"]


def test_its_time_is_checked(lamp):
    with pytest.raises(ValueError, match="seconds must be 0 to 86400, not -1"):
        lamp.light.off_after(-1)
    assert lamp.light.seconds_left
