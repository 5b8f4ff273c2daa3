"""kelvin(), solid and auto_white."""

import numpy as np
import pytest
from leds import frames, noise, sent
from rzled import Lanes, Matrix, Strip, effects, kelvin
from rzled.effects import offscreen, rings

RGBW = "SK6812_RGBW"
SRGB_TO_XYZ = np.array(
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
)


def channels(colour):
    return np.array(list(colour.to_bytes(3, "big")))


# CIE 1931 x and y of a black body; the second is illuminant A.
@pytest.mark.parametrize(
    "temperature_k, xy",
    [(2000, (0.5267, 0.4133)), (2856, (0.4476, 0.4074)), (6500, (0.3135, 0.3237))],
)
@pytest.mark.parametrize("gamma", [1, 2.2])
def test_kelvin_gives_a_black_bodys_colour_at_any_gamma(temperature_k, xy, gamma):
    xyz = SRGB_TO_XYZ @ (channels(kelvin(temperature_k, gamma)) / 255) ** gamma
    assert xyz[:2] / xyz.sum() == pytest.approx(xy, abs=0.003)


def test_kelvin_goes_from_red_to_blue_at_full_strength_and_no_further():
    colours = np.array([channels(kelvin(k)) for k in range(1000, 12_001, 100)])
    assert (colours.max(axis=1) == 255).all() and np.abs(np.diff(colours, axis=0)).max() < 10
    assert (np.diff(colours[:, 2] - colours[:, 0]) >= 0).all() and colours[0, 1] < 10
    with pytest.raises(ValueError, match="must be 1000 to 12000, not 27"):
        kelvin(27)


@pytest.mark.parametrize("gamma", [1, 2.2])
@pytest.mark.parametrize(
    "layout",
    [
        lambda output: output,
        lambda output: output.segment(0, reverse=True),
        lambda output: Matrix(output, 2, 1),
        rings,
    ],
)
def test_solid_sends_the_same_warm_white_at_any_gamma(board, open_output, gamma, layout):
    output, _ = open_output(2, 2, gamma=gamma, order="RGB")
    for effect in effects.solid, lambda pixels: effects.sequence(pixels, [effects.solid]):
        output.fill(0)
        next(effect(layout(output)))
        assert list(sent(board, output)) == pytest.approx([255, 106, 25] * 2, abs=1)


def test_solid_draws_its_colour_in_each_frame():
    pixels = offscreen(2, 4)
    effect = effects.solid(pixels, 0x01020304)
    for _ in range(2):
        pixels.fill(0)
        next(effect)
        assert list(pixels) == [(2, 3, 4, 1)] * 2


def model(rgbw, gamma=1, brightness=1, white=(255,) * 4):
    """In the wire's order, G, R, B, W."""
    levels = []
    for at in range(0, len(rgbw), 4):
        r, g, b, w = ((value / 255) ** gamma for value in rgbw[at : at + 4])
        grey = min(r, g, b, 1 - w)
        for light, balance in (g - grey, 1), (r - grey, 0), (b - grey, 2), (w + grey, 3):
            levels.append(light * brightness * white[balance])
    return levels


def picture(n):
    """Half of the pixels have a W of their own."""
    rgbw = bytearray(noise(4 * n))
    rgbw[3::8] = bytes(len(rgbw[3::8]))
    return rgbw


@pytest.mark.parametrize("dither", [False, True])
def test_grey_goes_out_on_w_and_the_pixels_stay_as_set(board, open_output, dither):
    output, pixels = open_output(2, 3, RGBW, auto_white=True, dither=dither)
    colours = [(255, 255, 255, 0), (200, 50, 20, 0), (90, 90, 90, 200)]
    pixels[:] = colours
    assert list(sent(board, output)) == [0, 0, 0, 255, 30, 180, 0, 20, 35, 35, 35, 255]
    assert list(pixels) == colours and output.auto_white


def test_it_is_within_one_step_of_the_model_whatever_the_settings(board, open_output):
    output, pixels = open_output(2, 1024, RGBW, auto_white=True, gamma=2.8)
    pixels.buf[:] = rgbw = picture(1024)
    settings = {"gamma": 2.8}
    for change in {}, {"brightness": 0.9}, {"white": (255, 200, 150, 230)}, {"gamma": 0.5}:
        for name, value in change.items():
            setattr(output, name, value)
        settings |= change
        assert list(sent(board, output)) == pytest.approx(np.round(model(rgbw, **settings)), abs=1)


def test_with_dither_16_frames_average_to_the_model(board, open_output):
    settings = {"gamma": 2.2, "brightness": 0.7, "white": (255, 200, 150, 230)}
    output, pixels = open_output(2, 60, RGBW, auto_white=True, dither=True, **settings)
    pixels.buf[:] = rgbw = picture(60)
    shown = np.array([list(sent(board, output)) for _ in range(16)])
    assert shown.mean(axis=0) == pytest.approx(model(rgbw, **settings), abs=1 / 8)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("lanes", [False, True])
def test_the_limit_counts_what_is_sent_also_behind_the_frame_before(board, dither, lanes):
    options = {"auto_white": True, "dither": dither, "gamma": 2.2, "max_ma": 4200}
    output = Lanes(2, 1, 200, RGBW, **options) if lanes else Strip(2, 200, RGBW, **options)
    for colour in 0xFFFFFF, 0xFFFF00, 0xFFFFA0, 0xFFFFFF:
        output.fill(colour)
        output.show()
    output.wait()
    shown = frames(board.edges(2), output.chip)
    assert shown[0] == shown[3] == b"\0\0\0\xff" * 200  # without auto_white it would not fit
    assert all(4000 <= 200 + sum(frame) * 20 / 255 <= 4200 for frame in shown)
    assert output.current_ma == 4200


def test_auto_white_needs_a_w_and_is_fixed(board):
    with pytest.raises(ValueError, match="auto_white needs pixels with a W"):
        Strip(2, 1, auto_white=True)
    with pytest.raises(AttributeError, match="auto_white is fixed"):
        Strip(2, 1, RGBW).auto_white = True


def test_other_outputs_load_nothing_for_it(unloaded_rzled):
    import sys

    unloaded_rzled.Strip(2, 1, RGBW, dither=True, max_ma=50).show()
    assert not [name for name in sys.modules if name.startswith("rzled") and "white" in name]
