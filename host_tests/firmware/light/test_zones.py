"""Several lights on one output."""

import numpy as np
import pytest
from lamp import BLUE, RED, WHITE
from leds import SK
from rzled import Lanes, Light, Matrix, Strip, effects, play

DARK = (0, 0, 0)


class Zones:
    """A red light and a blue one, each on half of an output."""

    def __init__(self, board, kind, n=2, **options):
        self.board = board
        if kind == "lanes":
            self.output = Lanes(2, 2, n, SK, **options)
            parts, self.chains = self.output, [board.chain(pin, SK, n) for pin in (2, 3)]
        else:
            self.output = Strip(2, 2 * n, SK, **options)
            parts = self.output.segment(0, n), self.output.segment(n, reverse=True)
            self.chains = [board.chain(2, SK, 2 * n)]
        self.lights = [
            Light(self.output, part, colour=colour)
            for part, colour in zip(parts, (RED, BLUE), strict=True)
        ]

    def film(self, frames):
        """By time: the first light's red, and the second's blue."""
        pictures = []
        for _ in range(frames):
            self.board.advance(ms=20)
            for light in self.lights:
                next(light)
            self.output.show()
            self.output.wait()
            self.colours = [colour for chain in self.chains for colour in chain.colours]
            pictures.append((self.colours[0][0], self.colours[-1][2]))
        return np.array(pictures)


@pytest.mark.parametrize("gamma", [1, 2.2])
@pytest.mark.parametrize("kind", ["segments", "lanes"])
@pytest.mark.parametrize("mine", [0, 1])
def test_each_switches_dims_and_fades_by_itself(board, kind, gamma, mine):
    zones = Zones(board, kind, gamma=gamma)
    light, other = zones.lights[mine], zones.lights[1 - mine]
    other.set(brightness=0.5)
    assert zones.film(3)[-1, mine] == 255
    dim, half = (13, 57) if gamma == 1 else (16, 59)  # as a light that is alone sends them
    for change, sent in ({"brightness": 0.25}, dim), ({"on": False}, 0), ({"on": True}, dim):
        light.set(**change)
        film = zones.film(30)
        assert film[-1, mine] == pytest.approx(sent, abs=1) and len(set(film[:, mine])) > 8
        assert film[:, 1 - mine] == pytest.approx(half, abs=1.5)


@pytest.mark.parametrize("mine", [0, 1])
@pytest.mark.parametrize("state, sent", [({"on": False}, 0), ({"brightness": 1e-6}, 5)])
def test_one_that_jumps_to_full_does_not_flash_the_other(board, mine, state, sent):
    zones = Zones(board, "segments", gamma=2.2)
    for light in zones.lights:
        light.set(**state)
    zones.film(3)
    zones.lights[mine].set(0, on=True, brightness=1)
    film = zones.film(3)
    assert film[1, mine] == 255 and film[:, 1 - mine] == pytest.approx(sent, rel=0.25)


def test_the_output_follows_the_brightest_that_is_still_played(board):
    zones = Zones(board, "segments")
    zones.lights[0].set(brightness=0.5)
    zones.film(3)
    assert zones.output.brightness == 1
    del zones.lights[1]
    zones.film(12)
    assert zones.output.brightness == pytest.approx(57 / 255, abs=0.005)


def test_together_they_keep_to_the_current_limit(board):
    zones = Zones(board, "segments", 15, max_ma=120)
    drawn_ma = []
    for light, brightness in zip(zones.lights * 2, (1, 0.5, 0.3, 1), strict=True):
        light.set(0.1, colour=WHITE, brightness=brightness)
        for _ in range(8):
            zones.film(1)
            drawn_ma.append(9 + np.sum(zones.colours) * 5 / 255)
    assert 114 < max(drawn_ma) <= 120 and zones.colours[0] < zones.colours[-1]


@pytest.mark.parametrize("state, shown", [({}, BLUE), ({"on": False}, DARK)])
def test_where_they_overlap_the_last_one_shows(board, state, shown):
    strip = Strip(2, 4, SK)
    below, above = Light(strip, colour=RED), Light(strip, strip.segment(1, 3), colour=BLUE, **state)
    play(strip, below, above, seconds=0.1)
    assert board.colours(2, SK) == [RED, shown, shown, RED]
    play(strip, above, below, seconds=0.1)
    assert board.colours(2, SK) == [RED] * 4


def test_a_matrix_that_is_off_leaves_the_pixels_in_its_holes_alone(board):
    strip = Strip(2, 3, SK)
    sign = Light(strip, Matrix(strip, 2, 1, map=[2, 0]), on=False)
    play(strip, Light(strip, colour=RED), sign, seconds=0.1)
    assert board.colours(2, SK) == [DARK, RED, DARK]


@pytest.mark.parametrize(
    "part", [lambda s: s, lambda s: s.segment(1), lambda s: Matrix(s, 2, 2), effects.rings]
)
def test_pixels_of_another_output_are_refused(board, part):
    strip, other = Strip(2, 4), Strip(3, 4)
    for pixels in part(other), [strip, part(other)]:
        with pytest.raises(ValueError, match="pixels must be part of the light's output"):
            Light(strip, pixels)
