"""Brightness, gamma, white balance, dither and the current limit."""

import random

import pytest
from leds import SK, frames, grb, noise, sent
from rzled import Lanes, Strip, chips

RAMP = bytes(value for value in range(256) for _ in range(3))


def exact(rgb, brightness=1.0, gamma=1.0, white=(255, 255, 255)):
    """The formula of the manual, in wire order."""
    balance = grb(bytes(white))
    return [brightness * balance[at % 3] * (v / 255) ** gamma for at, v in enumerate(grb(rgb))]


def drawn_ma(board, output, pins):
    """Show a frame and work its current out from the bytes on the wire."""
    seen = {pin: len(board.edges(pin)) for pin in pins}
    sent(board, output)
    wire = b"".join(frames(board.edges(pin)[seen[pin] :])[0] for pin in pins)
    return len(wire) // 3 * 0.3 + sum(wire) * 5 / 255, wire


@pytest.mark.parametrize("dither", [False, True])
def test_the_defaults_pass_values_through(board, open_output, dither):
    output, pixels = open_output(2, 256, dither=dither)
    pixels.buf[:] = RAMP
    assert sent(board, output) == sent(board, output) == RAMP


def test_settings_follow_the_formula_and_can_change_at_any_time(board, open_output):
    output, pixels = open_output(2, 256)
    pixels.buf[:] = RAMP
    dice, settings = random.Random(3), {}
    for name, value in [
        *(("brightness", dice.random()) for _ in range(2)),
        *(("gamma", gamma) for gamma in (0.1, 10, 1, 2.2)),
        *(("white", tuple(dice.randbytes(3))) for _ in range(2)),
        *(("brightness", level) for level in (0, 1)),
    ]:
        setattr(output, name, value)
        settings[name] = value
        assert getattr(output, name) == value
        assert list(sent(board, output)) == pytest.approx(exact(RAMP, **settings), abs=0.52)


def test_a_white_balance_of_three_values_leaves_the_white_led_alone(board):
    strip = Strip(2, 1, "SK6812_RGBW", order="RGBW", white=0xFF8000)
    strip[0] = 0xFFFFFFFF
    assert sent(board, strip) == b"\xff\x80\x00\xff"
    strip.white = (255, 255, 255, 16)
    assert sent(board, strip) == b"\xff\xff\xff\x10"
    strip.white = None
    assert sent(board, strip) == b"\xff" * 4


@pytest.mark.parametrize("brightness, gamma", [(0.03, 1), (0.77, 2.2)])
def test_dither_averages_to_the_exact_value_over_any_16_frames(
    board, open_output, brightness, gamma
):
    output, pixels = open_output(2, 86, brightness=brightness, gamma=gamma, dither=True)
    picture = noise(258)
    pixels.buf[:] = picture
    wanted = exact(picture, brightness, gamma)
    shown = []
    for frame in range(19):
        pixels[0] = frame * 0x0D0D0D  # a moving neighbour must not disturb the rest
        shown.append(sent(board, output)[3:])
        assert list(shown[-1]) == pytest.approx(wanted[3:], abs=1.01)
    for first in 0, 3:
        means = [sum(values) / 16 for values in zip(*shown[first : first + 16], strict=True)]
        assert means == pytest.approx(wanted[3:], abs=1 / 8)


@pytest.mark.parametrize("fraction", [0.1, 0.25, 0.5, 0.9])
def test_dithered_neighbours_do_not_blink_in_step(board, open_output, fraction):
    output, pixels = open_output(2, 32, brightness=fraction, dither=True)
    pixels.fill(0x010101)
    shown = [sent(board, output)[::3] for _ in range(16)]
    blinks = list(zip(*shown, strict=True))
    assert all(blinks[at] != blinks[at + 1] for at in range(31))
    assert all(abs(sum(frame) - 32 * fraction) <= 2 for frame in shown)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("lanes", [False, True])
def test_the_limit_is_never_exceeded_and_nearly_used_up(board, lanes, dither):
    dice = random.Random(5)
    pins = (2, 3, 4) if lanes else (2,)
    for seed in range(12):
        options = {"dither": dither, "gamma": dice.choice([1, 2.2]), "white": 0xFFC0A0}
        output = Lanes(2, 3, [30, 10, 20], SK, **options) if lanes else Strip(2, 60, SK, **options)
        output.buf[:] = noise(180, seed)
        unlimited_ma = drawn_ma(board, output, pins)[0]
        assert output.current_ma == pytest.approx(unlimited_ma)
        output.max_ma = budget_ma = 18 + (unlimited_ma - 18) * dice.random() ** 3 * 0.99
        for _ in range(2):
            limited_ma = drawn_ma(board, output, pins)[0]
            assert output.current_ma == pytest.approx(limited_ma)
            assert 0.95 * budget_ma <= limited_ma and output.current_ma <= budget_ma


def test_the_limit_holds_for_frames_that_are_encoded_behind_the_one_before(board):
    strip = Strip(2, 300, SK, dither=True, max_ma=400)
    for seed in range(4):
        strip.buf[:] = noise(900, seed)
        strip.show()
    strip.wait()
    drawn_ma = [90 + sum(frame) * 5 / 255 for frame in frames(board.edges(2))]
    assert len(drawn_ma) == 4 and all(380 <= ma <= 400 for ma in drawn_ma)
    assert strip.current_ma == pytest.approx(drawn_ma[-1])


@pytest.mark.parametrize("level", [0, 0.9, 1.5, 5.9, 12.99, 20.01])
def test_a_plain_colour_stays_plain_at_the_highest_level_that_fits(board, level):
    strip = Strip(2, 50, SK, max_ma=15 + 50 * 15 * level / 255)
    strip.fill(0xFFFFFF)
    assert sent(board, strip) == bytes([int(level)]) * 150


def test_a_frame_within_the_budget_is_untouched_and_the_limit_can_be_lifted(board, open_output):
    output, pixels = open_output(2, 4, max_ma=20)
    assert output.current_ma == pytest.approx(len(output.buf) // 3 * 0.3)
    pixels.fill(0xFFFFFF)
    assert max(sent(board, output)) < 100
    pixels.fill(0x102030)
    assert sent(board, output) == b"\x20\x10\x30" * 4
    pixels.fill(0xFFFFFF)
    sent(board, output)
    output.max_ma = None
    assert sent(board, output) == b"\xff" * 12


def test_the_estimate_takes_the_users_current_or_assumes_a_high_one(board):
    for chip, channel_ma in (chips.WS2813C_2020, 20), (chips.WS2813C_2020.replace(channel_ma=5), 5):
        strip = Strip(2, 10, chip)
        strip.fill(0xFF0000)
        strip.show()
        assert strip.current_ma == pytest.approx(10 * (0.5 + channel_ma))
