"""The examples that read a button or a knob."""

import shutil

import numpy as np
import pytest
from leds import EXAMPLE_PINS, EXAMPLES, frames
from rzled import chips


@pytest.fixture
def run(board, tmp_path):
    """Returns the frames as they were sent, by time, pixel and channel."""

    def run(name, seconds):
        seen, chip = len(board.edges(2)), chips.get(EXAMPLE_PINS[name][2])
        board.run(shutil.copy(EXAMPLES / f"{name}.py", tmp_path), seconds)
        board.soft_reset()
        board.advance(ms=5)
        sent = frames(board.edges(2)[seen:], chip)[:-1]  # the last may be cut off
        return np.array([list(frame) for frame in sent]).reshape(len(sent), -1, len(chip.order))

    return run


def test_the_lamp_counts_a_bouncing_press_once_and_remembers(board, run, tmp_path):
    for at_ms, for_ms in (200, 2), (204, 3), (209, 150), (361, 2), (366, 1), (600, 900):
        board.press(14, for_ms, at_ms)
    board.turn(26, 0.8, at_ms=400)
    sent = run("lamp", 4.6)
    assert sent[0].any() and not sent[-1].any()
    saved = (tmp_path / "light.json").read_text()
    assert all(part in saved for part in ('"on": false', '"rainbow"', '"brightness": 0.8'))
    board.press(14, at_ms=board.now_ns / 1e6 + 300)
    sent = run("lamp", 1)
    assert not sent[0].any() and len(np.unique(sent[-1], axis=0)) > 20


def test_the_sunrise_begins_as_a_red_glimmer_and_a_press_ends_it(board, run):
    board.press(14, at_ms=200)
    sent = run("sunrise", 2.4)
    green, red, blue, white = sent[:8].mean(axis=(0, 1))
    assert 1 < red < 4 and green + blue + white < 0.2 and not sent[-1].any()


def test_the_meter_rises_at_once_sinks_slowly_and_changes_colour(board, run):
    board.turn(26, 0.9, at_ms=100)
    board.turn(26, 0.2, at_ms=200)
    board.press(14, at_ms=500)
    sent = run("level_meter", 1.2)
    heights = (sent.max(axis=-1) > 60).sum(axis=1)
    assert (heights[0], heights.max(), heights[-1]) == (15, 27, 6)
    assert np.diff(heights).max() == 12 and np.diff(heights).min() == -1
    assert (sent[0, 0].argmax(), sent[-1, 0].argmax()) == (0, 2)  # green, and then blue
