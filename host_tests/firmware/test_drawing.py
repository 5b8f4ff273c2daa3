import colorsys
import random
from collections import deque

import pytest
from leds import noise
from rzled import Lanes, Matrix, Strip, hsv

N = 12
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


@pytest.fixture(params=["strip", "lane", "segment", "reversed", "twice reversed"])
def pixels(request, board):
    """Each kind of run, N pixels long. Whatever lies around it must stay as it was."""
    lanes = Lanes(2, 3, [2, N, 3])
    around = lambda: bytes(lanes.buf[:6]) + bytes(lanes.buf[-9:])  # noqa: E731
    lanes.buf[:6], lanes.buf[-9:] = noise(6), noise(9)
    before = around()
    yield {
        "strip": Strip(9, N),
        "lane": lanes[1],
        "segment": lanes.segment(2, 2 + N),
        "reversed": lanes[1].segment(reverse=True),
        "twice reversed": lanes.segment(reverse=True).segment(3, 3 + N, reverse=True),
    }[request.param]
    assert around() == before


@pytest.mark.parametrize("colour", [(1, 2, 3), [1, 2, 3], 0x010203, b"\1\2\3", (True, 2, 3)])
def test_a_colour_has_several_forms(pixels, colour):
    pixels[1] = pixels[-1] = colour
    assert list(pixels) == [BLACK, (1, 2, 3), *[BLACK] * (N - 3), (1, 2, 3)]
    pixels.fill(colour)
    assert pixels[:] == [(1, 2, 3)] * N and len(pixels) == pixels.n == N


def test_four_channel_colours(board):
    strip = Strip(2, 4, order="GRBW")
    strip.fill((9, 9, 9, 9))
    strip[:3] = [0xF4010203, (1, 2, 3), [5, 6, 7, 8]]
    assert list(strip) == [(1, 2, 3, 0xF4), (1, 2, 3, 0), (5, 6, 7, 8), (9, 9, 9, 9)]
    strip.rainbow(span_deg=0)
    assert list(strip) == [(255, 0, 0, 0)] * 4


@pytest.mark.parametrize("part", [slice(2, 5), slice(None, None, -2), slice(-3, 99), slice(5, 5)])
def test_slices_work_as_on_a_list(pixels, part):
    model = [(at, 0, 0) for at in range(N)]
    pixels[:] = model
    assert pixels[part] == model[part]
    model[part] = pixels[part] = [(0, at, 1) for at in range(len(model[part]))]
    assert list(pixels) == model
    for one in (7, 8, 9), 0x070809:
        pixels[part] = one
        model[part] = [(7, 8, 9)] * len(model[part])
        assert list(pixels) == model


def test_a_run_can_be_assigned_from_a_view_of_itself(pixels):
    pixels.buf[:] = noise(3 * N)
    before = list(pixels)
    pixels[:] = pixels.segment(reverse=True)
    assert list(pixels) == before[::-1]


def test_a_reversed_segment_starts_at_the_far_end(board):
    strip = Strip(2, 5)
    strip.segment(1, 4, reverse=True)[:2] = [RED, GREEN]
    assert list(strip) == [BLACK, BLACK, GREEN, RED, BLACK]


@pytest.mark.parametrize(
    "index, colour, error, words",
    [
        (N, 0, IndexError, "pixel 12 is out of range; there are 12"),
        (-N - 1, 0, IndexError, "pixel -13"),
        (2**32, 0, IndexError, "pixel 4294967296"),
        (1.0, 0, TypeError, "index must be an int, not 1.0"),
        (0, (1, 2, 256), ValueError, "0 to 255, not 256"),
        (0, (1, -1, 3), ValueError, "not -1"),
        (0, (1, 2, 3.0), TypeError, "not 3.0"),
        (0, (1, 2), ValueError, r"3 values, not \(1, 2\)"),
        (0, (1, 2, 3, 4), ValueError, "3 values"),
        (0, 0x1000000, ValueError, "0 to 0xffffff, not 0x1000000"),
        (0, -1, ValueError, "not -0x1"),
        (0, "red", TypeError, "not 'red'"),
        (0, None, TypeError, "not None"),
        (slice(0, 3), [RED, RED, (0, 0, 300)], ValueError, "not 300"),
        (slice(0, 3), [RED, RED], ValueError, "2 colours for 3 pixels"),
        (slice(0, 3), None, TypeError, "not None"),
        (slice(0, 3), "red", TypeError, "not 'red'"),
    ],
)
def test_a_bad_index_or_colour_is_named_and_changes_nothing(pixels, index, colour, error, words):
    pixels.buf[:] = noise(3 * N)
    with pytest.raises(error, match=words):
        pixels[index] = colour
    if index == 0:
        for draw in pixels.fill, lambda bad: pixels.gradient(RED, bad):
            with pytest.raises(error, match=words):
                draw(colour)
    assert pixels.buf == noise(3 * N)


def test_a_gradient_is_even_and_ends_on_its_colours(pixels):
    first, last = (255, 3, 90), (0, 250, 90)
    pixels.gradient(first, last)
    for at, colour in enumerate(pixels):
        even = [a + (b - a) * at / (N - 1) for a, b in zip(first, last, strict=True)]
        assert colour == pytest.approx(even, abs=0.51)


def rgb(hue_deg, saturation, value):
    return pytest.approx(colorsys.hsv_to_rgb(hue_deg / 360 % 1, saturation / 255, value), abs=1)


def test_hsv_agrees_with_colorsys():
    assert [hsv(hue) for hue in (0, 60, 120, 240, 360)] == [
        0xFF0000,
        0xFFFF00,
        0xFF00,
        255,
        0xFF0000,
    ]
    dice = random.Random(1)
    for _ in range(500):
        arguments = dice.uniform(-1000, 1000), dice.randrange(256), dice.randrange(256)
        assert tuple(hsv(*arguments).to_bytes(3)) == rgb(*arguments)


@pytest.mark.parametrize("arguments", [(), (100, -720), (33.3, 90, 128, 200)])
def test_a_rainbow_spreads_its_hues_along_the_run(pixels, arguments):
    pixels.rainbow(*arguments)
    hue_deg, span_deg, *rest = arguments + (0, 360, 255, 255)[len(arguments) :]
    assert list(pixels) == [rgb(hue_deg + span_deg * at / N, *rest) for at in range(N)]


def test_fading_dims_and_ends_in_black(pixels):
    pixels.fill((255, 100, 1))
    pixels.fade(0)
    pixels.fade(128)
    assert list(pixels) == [(127, 50, 0)] * N
    for _ in range(40):
        pixels.fade()
    assert not any(pixels.buf)


@pytest.mark.parametrize("steps", [0, 1, -1, 5, N, -(10**12) - 1])
def test_rotating_works_as_on_a_deque(pixels, steps):
    pixels.buf[:] = noise(3 * N)
    model = deque(pixels)
    pixels.rotate(steps)
    model.rotate(steps)
    assert list(pixels) == list(model)


def test_drawing_on_lanes_draws_on_each(board):
    lanes = Lanes(2, 2, [2, 3])
    lanes.gradient(0, 200)
    lanes.rotate()
    lanes.fade(128)
    assert [[blue for _, _, blue in lane] for lane in lanes] == [[100, 0], [100, 0, 50]]
    lanes.rainbow()
    assert [list(lane) for lane in lanes] == [[RED, (0, 255, 255)], [RED, GREEN, BLUE]]


def test_nothing_that_a_user_passes_or_rebinds_writes_outside_the_run(pixels):
    # The fixture checks the neighbours, and under CPython a kernel that leaves its buffer raises.
    dice = random.Random(9)
    values = [0, 1, -1, 3, N, -N - 1, 255, 256, 2**31, -(2**32), 0.5, 1e30, None, "1", b"abc"]
    values += [RED, (1, 2), [RED] * N, slice(1, 99, 2), bytearray(2), float("nan"), True]
    calls = [
        "fill",
        "gradient",
        "rainbow",
        "fade",
        "rotate",
        "__setitem__",
        "__getitem__",
        "segment",
    ]
    worked = 0
    for _ in range(3000):
        arguments = dice.choices(values, k=dice.randrange(4))
        try:
            if dice.random() < 0.05:
                setattr(pixels, dice.choice(["buf", "n", "order", "chip"]), dice.choice(values))
            part = getattr(pixels, dice.choice(calls))(*arguments)
            if hasattr(part, "rainbow"):
                part.rainbow()
            worked += 1
        except (TypeError, ValueError, AttributeError):
            pass
        except IndexError as error:
            assert "is out of range; there are" in str(error)
    assert worked > 300 and len(pixels.buf) == 3 * N


def test_buf_cannot_be_rebound_or_resized(board):
    for output in Strip(2, 3), Lanes(3, 3, 1):
        with pytest.raises(AttributeError, match=r"use buf\[:\] = data"):
            output.buf = bytearray(1)
        with pytest.raises(ValueError):
            output.buf[:] = b"short"


@pytest.mark.parametrize(
    "options, rows",
    [
        ({}, "0123 4567 89ab"),
        ({"serpentine": True}, "0123 7654 89ab"),
        ({"vertical": True}, "0369 147a 258b"),
        ({"vertical": True, "serpentine": True}, "056b 147a 2389"),
        ({"rotation": 90}, "258b 147a 0369"),
        ({"rotation": 180, "serpentine": True}, "ba98 4567 3210"),
        ({"rotation": 270}, "9630 a741 b852"),
        ({"tiles": (2, 1), "serpentine": True}, "0167 3298 45ab"),
        ({"tiles": (2, 3)}, "0123 4567 89ab"),
        ({"tiles": (1, 2), "rotation": 90, "vertical": True}, "45ab 2389 0167"),
    ],
)
def test_a_matrix_maps_x_and_y_onto_the_wiring(pixels, options, rows):
    matrix = Matrix(pixels, 4, 3, **options)
    for y, row in enumerate(rows.split()):
        for x, digit in enumerate(row):
            matrix[x, y] = (int(digit, 16), x, y)
            assert matrix[x - 4, y - 3] == pixels[int(digit, 16)] == (int(digit, 16), x, y)


def test_a_matrix_draws_a_framebuffer(pixels):
    import framebuf

    matrix = Matrix(pixels, 4, 3, serpentine=True)
    picture = framebuf.FrameBuffer(bytearray(2 * 25), 5, 5, framebuf.RGB565)
    for x, colour in enumerate([0xF800, 0x07E0, 0x001F, 0xFFFF, 0x8410]):
        picture.pixel(x, 0, colour)
    matrix.fill(0x111111)
    matrix.draw(picture, -1, 1)
    assert list(pixels) == [*[BLACK] * 4, (132, 130, 132), (255,) * 3, BLUE, GREEN, *[BLACK] * 4]

    mono = framebuf.FrameBuffer(bytearray(2), 2, 2, framebuf.MONO_HLSB)
    mono.line(0, 0, 1, 1, 1)
    matrix.draw(mono, colour=RED)
    assert [at for at, colour in enumerate(pixels) if colour != BLACK] == [0, 6]
    assert matrix[1, 1] == RED


@pytest.mark.parametrize(
    "kind, value, grey",
    [("MONO_VLSB", 1, 255), ("GS2_HMSB", 1, 85), ("GS4_HMSB", 15, 255), ("GS8", 128, 128)],
)
def test_a_picture_without_colours_is_drawn_in_greys_and_stays_as_it_is(pixels, kind, value, grey):
    import framebuf

    data = bytearray(16)
    picture = framebuf.FrameBuffer(data, 4, 3, getattr(framebuf, kind))
    picture.pixel(1, 0, value)
    before = bytes(data)
    Matrix(pixels, 4, 3).draw(picture)
    assert pixels[0] == BLACK and pixels[1] == pytest.approx((grey,) * 3, abs=4) and data == before


def test_a_matrix_spans_lanes(board):
    lanes = Lanes(2, 3, 4)
    Matrix(lanes, 4, 3)[1, 2] = RED
    assert lanes[2][1] == RED


@pytest.mark.parametrize(
    "make, error, words",
    [
        (lambda p: Matrix(p, 5, 3), ValueError, "5 x 3 is more than the 12 pixels"),
        (lambda p: Matrix(p, 0, 3), ValueError, "width must be 1 to"),
        (lambda p: Matrix([], 1, 1), TypeError, "pixels must be"),
        (lambda p: Matrix(p, 4, 3, rotation=45), ValueError, "not 45"),
        (lambda p: Matrix(p, 4, 3, tiles=(3, 1)), ValueError, "do not split"),
        (lambda p: Matrix(p, 4, 3)[4, 0], IndexError, "column 4 is out of range; there are 4"),
        (lambda p: Matrix(p, 4, 3)[0], TypeError, "must be x, y"),
        (lambda p: Matrix(p, 4, 3).draw(bytearray(99)), TypeError, "FrameBuffer"),
        (lambda p: p.segment(3, 13), ValueError, "stop must be 4 to 12, not 13"),
        (lambda p: p.fade(0.5), TypeError, "amount must be an int"),
        (lambda p: p.rainbow(value=256), ValueError, "value must be 0 to 255, not 256"),
        (lambda p: p.rainbow(float("inf")), ValueError, "hue_deg"),
    ],
)
def test_bad_drawing_arguments_are_named(board, make, error, words):
    with pytest.raises(error, match=words):
        make(Strip(2, N))
