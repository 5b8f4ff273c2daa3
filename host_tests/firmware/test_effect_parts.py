"""Fields, axes, palettes, beats, layers and blur."""

import math
import random

import pytest
from leds import noise
from rzled import Lanes, Matrix, Strip, effects
from rzled.effects import (
    RAMP,
    SINE,
    TURN,
    Axis,
    Beat,
    Field,
    Layer,
    Palette,
    Shape,
    blur,
    curve,
    offscreen,
    rings,
)

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
WRAP_MS = 1 << 30

pytestmark = pytest.mark.usefixtures("board")  # for its clock and its random numbers


def places(pixels, along, **options):
    """Each pixel's place on the axis, in 256ths."""
    field = Field(pixels)
    field.wave(RAMP, Axis(pixels, along, **options))
    return list(field.buf)


def field_of(values, pixels=None):
    field = Field(pixels or offscreen(len(values)))
    field.buf[:] = bytes(values)
    return field


def test_a_curve_runs_straight_through_its_stops():
    assert curve([0, 255]) == RAMP and curve([7]) == bytes([7] * 256)
    peak = curve({100: 10, 110: 210, 120: 50})
    assert [peak[at] for at in (0, 100, 105, 110, 115, 120, 255)] == [10, 10, 110, 210, 130, 50, 50]
    assert [SINE[at] for at in (0, 64, 128, 192)] == [0, 127, 255, 127]


def test_a_palette_hits_each_stop_and_looks_even_between():
    dice = random.Random(1)
    stops = {at: dice.getrandbits(32) for at in range(256)}
    assert list(Palette(stops)) == list(stops.values())
    assert list(Palette([0, BLUE])) == pytest.approx([at * at / 255 for at in range(256)], abs=0.6)
    assert [Palette([RED, GREEN, (1, 2, 3, 4)])[at] for at in (0, 128, -1)] == [
        0xFF0000,
        0x00FF00,
        0x04010203,
    ]
    assert list(Palette(Palette("heat"))) == list(Palette("heat"))


@pytest.mark.parametrize("kind", [list, tuple, bytes, bytearray])
def test_a_palette_may_be_a_list_of_place_r_g_b_with_hard_edges(kind, capsys):
    palette = Palette(kind([0, *RED, 100, *GREEN, 100, *BLUE, 255, 255, 255, 0]))
    assert [palette[at] for at in (0, 100, 101, 255)] == [0xFF0000, 0x00FF00, 0x0000FF, 0xFFFF00]
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    "stops, last, words",
    [
        ([0, 255, 0, 0, 250, 255, 255, 9], 9, "shades of blue"),
        ([0, 255, 0, 0, 255, 255, 255], 255, "shades of blue"),
        ([255, 160, 80], 80, "shades of blue"),
        ([(0, 255, 0, 0), (255, 255, 255, 0)], 0xFFFFFF, "(r, g, b, w)"),
    ],
)
def test_a_palette_that_could_be_read_two_ways_says_how_it_is(capsys, stops, last, words):
    assert Palette(stops)[255] == last
    [line] = capsys.readouterr().out.splitlines()
    assert words in line and "place, r, g, b" in line


def test_a_looped_palette_leads_back_to_its_first_colour():
    looped = Palette(Palette([RED, GREEN, BLUE]), loop=True)
    assert [looped[at] for at in (0, 85, 170, 255)] == [0xFF0000, 0x00FF00, 0x0000FF, 0xFF0000]


@pytest.mark.parametrize(
    "along, wanted",
    [
        ("x", [32, 96, 160, 224]),
        ("-x", [224, 160, 96, 32]),
        ("angle", [32, 96, 160, 224]),
        ("-y", [32, 96, 160, 224]),
        ("radius", [192, 64, 64, 192]),
        ("-radius", [64, 192, 192, 64]),
    ],
)
def test_the_axes_of_a_strip(along, wanted):
    assert places(offscreen(4), along) == wanted


def test_each_lane_has_an_axis_of_its_own_length(board):
    lanes = Lanes(2, 3, [2, 4, 1])
    assert places(lanes, "x") == [64, 192, 32, 96, 160, 224, 128]
    assert places(lanes, "x", turn_px=2) == [64, 192, 64, 192, 64, 192, 64]
    assert len(Axis(lanes)) == 4


def test_the_radius_of_an_odd_strip_is_symmetric():
    radii = places(offscreen(7), "radius")
    assert radii == pytest.approx(radii[::-1], abs=1) and min(radii) == radii[3]


@pytest.mark.parametrize("width, height", [(16, 16), (32, 8), (5, 7), (300, 2), (1, 9)])
def test_the_axes_of_a_matrix_follow_its_picture(width, height):
    pixels = offscreen(width * height).segment(reverse=True)
    matrix = Matrix(pixels, width, height, serpentine=True, start="bottom right")
    found = {along: places(matrix, along) for along in ("x", "y", "angle", "radius")}
    assert (len(Axis(matrix, "x")), len(Axis(matrix, "y"))) == (width, height)
    reach, lead = math.hypot(width - 1, height - 1) / 2, 128 / len(Axis(matrix, "angle"))
    for at, index in enumerate(matrix.map):
        y, x = divmod(at, width)
        right, up = x - (width - 1) / 2, (height - 1) / 2 - y
        assert found["x"][index] == pytest.approx(256 * (x + 0.5) / width, abs=5)
        assert found["y"][index] == pytest.approx(256 * (y + 0.5) / height, abs=5)
        assert found["radius"][index] == pytest.approx(255 * math.hypot(right, up) / reach, abs=3)
        if math.hypot(right, up) > reach / 4:
            angle = math.atan2(right, up) / math.tau * 256 + lead
            assert abs((found["angle"][index] - angle + 128) % 256 - 128) < 3


@pytest.mark.parametrize("n", [7, 12, 24, 60, 144])
def test_a_rings_angle_runs_through_its_pixels_in_order(n):
    ring = rings(offscreen(n))
    assert len(Axis(ring, "angle")) == n
    assert places(ring, "angle") == pytest.approx(places(offscreen(n), "x"), abs=2)


def test_rings_nest_and_turn():
    disc = rings(offscreen(30), 16, -8, 1, start_deg=90)
    assert len(disc) == 25
    assert places(disc, "radius") == pytest.approx([255] * 16 + [128] * 8 + [0], abs=4)
    xs, ys = places(disc, "x"), places(disc, "y")
    assert xs[0] == max(xs) and ys[4] == max(ys)  # from the right, clockwise
    assert ys[18] < ys[16] < ys[22]  # the inner one goes the other way


def test_a_shape_takes_points_in_any_unit_and_draws_like_a_segment(board):
    strip = Strip(2, 6)
    corner = Shape(strip.segment(1, 5, True), [(-0.3, 5), (-0.2, 5), (-0.1, 5), (-0.1, 5.1)])
    assert places(corner, "x") == pytest.approx([42, 128, 213, 213], abs=2)
    assert places(corner, "y") == pytest.approx([64, 64, 64, 192], abs=2)
    corner[0] = RED
    assert strip[4] == RED
    fan = Shape(strip, [(0, 0), (1, 0), (2, 0)], centre=(0, 0))
    assert places(fan, "radius") == pytest.approx([0, 128, 255], abs=2)


def test_a_random_axis_follows_its_seed():
    one, again, other = (places(offscreen(300), "random", seed=seed) for seed in (1, 1, 2))
    assert one == again and sum(a == b for a, b in zip(one, other, strict=True)) < 9
    assert all(15 < sum(value >> 5 == eighth for value in one) < 60 for eighth in range(8))


def test_waves_replace_add_and_subtract():
    field, axis = field_of([100] * 4), Axis(offscreen(4))
    field.wave(RAMP, axis, add=256)
    field.noise(axis, add=0)
    assert list(field) == [132, 196, 255, 255]
    field.wave(RAMP, axis, add=-1024)
    assert list(field) == [4, 0, 0, 0]
    field.wave(RAMP, axis, TURN // 2 + (TURN << 40), -2 * TURN)
    assert list(field) == [64, 192, 64, 192]


def test_a_stretched_curve_lies_once_between_its_places():
    field, axis = field_of([9] * 8), Axis(offscreen(8))
    field.stretch(RAMP, axis, TURN // 4, TURN // 2)
    assert list(field) == [0, 0, 64, 192, 255, 255, 255, 255]
    field.stretch(RAMP, axis, TURN // 2, TURN // 4)
    assert list(field) == [255, 255, 192, 64, 0, 0, 0, 0]
    field.stretch(RAMP, Axis(offscreen(8), "-x"), TURN // 4, TURN // 4)
    assert list(field) == [255] * 6 + [0] * 2


def test_noise_is_smooth_wide_ranging_and_joins_up_where_a_beat_wraps():
    pixels = offscreen(2048)
    field, axis = Field(pixels), Axis(pixels, seed=3)
    field.noise(axis, 230 * TURN, 64 * TURN)
    values = list(field.buf)
    assert max(abs(a - b) for a, b in zip(values, values[1:], strict=False)) <= 13  # noqa: RUF007
    assert min(values) < 50 and max(values) > 205
    field.noise(axis, -26 * TURN, 64 * TURN, drift=256 * TURN)
    assert list(field.buf) == values


@pytest.mark.parametrize("order", ["GRB", "GRBW"])
def test_painting_follows_direction_shift_and_level(board, order):
    strip, dark = Strip(2, 5, order=order), (0,) * len(order)
    strip.buf[:] = bytes([9] * len(strip.buf))
    part = strip.segment(1, 4, reverse=True)
    colours, field = Palette([RED, GREEN, BLUE]), field_of([1, 129, 0], part)
    field.paint(colours, field_of([255, 127, 0]), shift=-1)
    assert [colour[:3] for colour in strip] == [(9, 9, 9), BLACK, (0, 63, 0), RED, (9, 9, 9)]
    assert strip[1] == dark and strip[3][3:] == dark[3:]


def test_fields_are_indexed_and_mixed():
    matrix = Matrix(offscreen(3), 2, 2, map=[2, -1, 0, 1])
    field = Field(matrix)
    field[0, 0] = field[1, 0] = 200
    field[-2] = 40
    assert (list(field), field[0, 0], field[1, 0]) == ([0, 40, 200], 200, 0)
    field.blend(field_of([100] * 3), 64)
    assert list(field) == [25, 55, 175]
    field.add(field, 128)
    assert list(field) == [37, 82, 255]


def test_a_layer_blends_and_adds_only_where_its_target_lies(board):
    strip = Strip(2, 6)
    strip.fill(100)
    layer = Layer(Matrix(strip.segment(reverse=True), 2, 2, map=[1, -1, 4, 3]))
    layer.pixels.fill(200)
    layer.pixels[0, 0] = 0
    layer.blend(64)
    assert [blue for _, _, blue in strip] == [100, 125, 125, 100, 75, 100]
    layer.add()
    assert [blue for _, _, blue in strip] == [100, 255, 255, 100, 75, 100]


def test_offscreen_pixels_are_like_their_model_but_apart(board):
    lanes = Lanes(2, 2, [2, 3], order="GRBW")
    spare = offscreen(lanes)
    spare.gradient(0, 0xFF000000)
    assert [[pixel[3] for pixel in lane] for lane in spare] == [[0, 255], [0, 128, 255]]
    assert not any(lanes.buf)
    ring = rings(lanes)
    assert places(offscreen(ring), "y") == places(ring, "y")
    assert offscreen(2, 4)[1] == (0, 0, 0, 0)


def test_blur_spreads_within_each_lane(board):
    lanes = Lanes(2, 2, 3)
    lanes[0][2] = lanes[1][1] = (0, 0, 200)
    blur(lanes)
    assert [[pixel[2] for pixel in lane] for lane in lanes] == [[0, 50, 150], [50, 100, 50]]
    field = field_of([0, 0, 200, 0, 200, 0], lanes)
    blur(field, 128)
    assert list(field) == [0, 25, 175, 25, 150, 25]


@pytest.mark.parametrize("reverse", [False, True])
def test_blur_on_a_matrix_goes_by_the_picture_and_stops_at_holes(reverse):
    cells = [7, 0, 3, 1, 6, -1, 2, 5, 4]
    matrix = Matrix(offscreen(8).segment(reverse=reverse), 3, 3, map=cells)
    field = Field(matrix)
    matrix[1, 1], field[1, 1] = (0, 160, 0), 160
    blur(matrix)
    blur(field)
    wanted = [[10, 30, 0], [20, 60, 0], [10, 30, 0]]
    assert [[matrix[x, y][1] for x in range(3)] for y in range(3)] == wanted
    assert [[field[x, y] for x in range(3)] for y in range(3)] == wanted


def test_a_beat_counts_turns_by_the_clock(board):
    beat, still = Beat(60, 1.5), Beat(60, 0)
    board.advance(ms=2500)
    assert beat.phase() == pytest.approx(3.75 * TURN, rel=1e-3) and still.phase() == 0


def test_a_beat_keeps_its_pace_for_weeks_and_across_the_wrap_of_the_ticks(board):
    board.advance(ms=12345)
    beat = Beat(77.7)
    for wraps in range(1, 6):
        board.advance(ms=wraps * WRAP_MS - 500 - board.now_ns // 1_000_000)
        for _ in range(2):  # the ticks wrap, and then the time since the beat began
            before = beat.phase()
            board.advance(ms=10_000)
            moved = (beat.phase() - before) % (256 * TURN)
            assert moved == pytest.approx(77.7 / 6 * TURN, rel=2e-4)


@pytest.mark.parametrize("period_s", [1, 16, 17, 61, 1800, 2700, 10_800, 40_000, 86_400])
def test_any_period_up_to_a_day_is_right_also_after_weeks(board, period_s):
    beat, turns = Beat(60 / period_s), 0
    board.advance(ms=period_s * 100)
    assert beat.phase() == pytest.approx(TURN / 10, rel=0.003)
    for _ in range(30 if period_s > 1000 else 0):  # the ticks wrap twice
        before = beat.phase()
        board.advance(ms=86_400_000)
        turns = (beat.phase() - before) % (256 * TURN) / TURN
        assert turns == pytest.approx(86_400 / period_s, rel=0.003)


@pytest.mark.parametrize("bpm", [60, 1.5, 1 / 30])
def test_a_beat_takes_a_new_speed_or_rate_with_no_jump_however_often(board, bpm):
    beat, wanted = Beat(bpm), 0
    for step in range(1000):
        if step % 3:
            beat.speed = 1 + step % 5
        else:
            beat.bpm = bpm * (1 + step % 2)
        assert beat.phase() == pytest.approx(wanted, rel=0.01, abs=9)
        board.advance(ms=20)
        wanted += beat.bpm * beat.speed * TURN / 3000
    with pytest.raises(ValueError, match="speed must be 0 to 1000"):
        beat.speed = -1
    assert beat.speed == 4


def test_a_swing_is_nearly_a_sine_between_its_limits(board):
    beat = Beat(60)
    for step in range(20):
        share = (1 - math.cos(step / 20 * math.tau)) / 2
        assert beat.swing(900, -100) == pytest.approx(900 - 1000 * share, abs=12)
        assert beat.swing(0, 1 << 29) == pytest.approx(share * (1 << 29), abs=0.012 * (1 << 29))
        assert step % 10 or beat.swing(3, 250) == (250 if step else 3)
        board.advance(ms=50)


@pytest.mark.parametrize(
    "call, error, words",
    [
        ("Field(5)", TypeError, "pixels must be a Strip"),
        ("Axis(p, 'z')", ValueError, "along must be one of .* not 'z'"),
        ("Axis(p, seed=0.5)", TypeError, "seed must be an int"),
        ("Axis(p, turn_px=0)", ValueError, "turn_px must be 1 to"),
        ("f.wave(SINE, Axis(offscreen(5)))", ValueError, "axis is for 5 pixels, not 4"),
        ("f.wave(SINE, 'x')", TypeError, "axis must be an Axis"),
        ("f.wave(b'ab', x)", TypeError, "curve must be 256 bytes"),
        ("f.wave(SINE, x, TURN / 2)", TypeError, "phase must be an int, not 32768.0"),
        ("f.wave(SINE, x, 0, 65 * TURN)", ValueError, "span must be -4194304 to 4194304"),
        ("f.noise(x, add=5000)", ValueError, "add must be -4096 to 4096, not 5000"),
        ("f.noise(x, aspect=0)", ValueError, "aspect must be 1 to 64"),
        ("f.stretch(SINE, x, 0, 0.5)", TypeError, "stop must be an int"),
        ("f.fill(256)", ValueError, "must be 0 to 255, not 256"),
        ("f[4]", IndexError, "out of range; there are 4"),
        ("f.paint('heat')", TypeError, "palette must be a Palette"),
        ("f.paint(Palette([0xFF000000]))", ValueError, "white value, but the pixels have 3"),
        ("f.paint(heat, Field(offscreen(3)))", ValueError, "level is for 3 pixels, not 4"),
        ("f.paint(heat, shift=0.5)", TypeError, "shift must be an int"),
        ("f.add(p)", TypeError, "other must be a Field"),
        ("Palette('lava')", ValueError, "no palette 'lava'; there are forest, heat"),
        ("Palette((255, 0, 0))", ValueError, "is one colour"),
        ("Palette(0xFF0000)", TypeError, "stops must be a list"),
        ("Palette([])", ValueError, "number of stops must be 1 to 256"),
        ("Palette({256: 0})", ValueError, "place must be 0 to 255"),
        ("Palette(['red'])", TypeError, "a colour must be"),
        ("curve([0, 300])", ValueError, "a stop must be 0 to 255"),
        ("Beat(10, -1)", ValueError, "speed must be 0 to 1000"),
        ("Beat(10).swing(0, 0.5)", TypeError, "must be ints"),
        ("Layer(p).blend(257)", ValueError, "amount must be 0 to 256"),
        ("blur([1])", TypeError, "pixels must be"),
        ("offscreen(0)", ValueError, "n must be 1 to"),
        ("Shape(p, [(0, 0)] * 5)", ValueError, "5 points are more than the 4 pixels"),
        ("Shape(p, [(0, 0, 0)])", TypeError, r"a point must be \(x, y\)"),
        ("Shape(p, [(0, float('nan'))])", ValueError, "y must be"),
        ("Shape(p, [(0, 0), (1, 1)], (9, 0))", ValueError, "centre's x must be -1 to 2"),
        ("rings(p, 3, 0)", ValueError, "count"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(board, call, error, words):
    p = offscreen(4)
    f = field_of([1, 2, 3, 4], p)
    with pytest.raises(error, match=words):
        eval(call, globals(), {"p": p, "f": f, "x": Axis(p), "heat": Palette("heat")})
    assert list(f) == [1, 2, 3, 4] and not any(p.buf)


def test_nothing_that_a_user_passes_or_rebinds_writes_outside_the_target(board):
    # Under CPython, a kernel that leaves its buffer raises an IndexError without our words.
    dice, strip = random.Random(4), Strip(2, 20)
    strip.buf[:] = before = noise(60)
    part = strip.segment(4, 16, reverse=True)
    matrix = Matrix(part, 2, 2, map=[9, -1, 0, 4])
    targets = [part, part.segment(1), matrix, rings(part, 5), offscreen(20, 4)]
    fields = [Field(target) for target in targets]
    values = [0, 1, -1, 255, TURN, -(2**40), 0.5, None, "x", SINE, bytearray(256), Palette("ice")]
    values += [*fields, *targets, *(Axis(target, "radius") for target in targets)]
    names = ["wave", "stretch", "noise", "paint", "blend", "add", "fill", "__setitem__"]
    worked = 0
    for _ in range(30_000):
        owner = dice.choice([*fields, matrix])
        try:
            if dice.random() < 0.02:
                matrix.map[dice.randrange(4)] = dice.choice([0, 9, 10, 500, 0xFFFF])
                setattr(fields[0], dice.choice(["buf", "target"]), strip)
            if dice.random() < 0.02:
                setattr(matrix, dice.choice(["map", "pixels", "spans"]), strip)
            call = getattr(owner, dice.choice(names), blur)
            call(*dice.choices(values, k=dice.randint(1, 4)))
            worked += 1
        except (TypeError, ValueError, AttributeError):
            pass
        except IndexError as error:
            assert "is out of range; there are" in str(error)
    assert worked > 500
    assert strip.buf[:12] == before[:12] and strip.buf[48:] == before[48:]


def test_the_package_shows_its_public_names_and_no_others():
    names = {}
    exec("from rzled.effects import *", names)
    assert set(names) - {"__builtins__"} == set(dir(effects)) == set(effects.__all__)
    assert {name for name in vars(effects) if name[0] != "_"} == set(effects.__all__)
    assert not hasattr(effects, "sweep")


@pytest.mark.parametrize("huge", [bytes(768), [RED] * 256, [[RED] * 16] * 16, "x" * 999])
@pytest.mark.parametrize(
    "call",
    [
        "Matrix(p, 2, 2).draw(huge)",
        "Matrix(huge, 2, 2)",
        "p.fill(huge)",
        "p.fade(huge)",
        "Field(huge)",
        "Field(p).wave(list(huge), Axis(p))",
        "Palette([huge])",
        "Shape(p, [huge])",
        "Strip(2, 1, huge)",
        "Strip(2, 1, white=huge)",
        "__import__('rzled').play(Strip(2, 1), huge)",
    ],
)
def test_a_message_never_holds_a_whole_picture(call, huge):
    with pytest.raises((TypeError, ValueError)) as caught:
        eval(call, globals(), {"p": offscreen(4), "huge": huge})
    assert len(str(caught.value)) < 200


def test_an_unknown_name_gets_those_that_exist():
    with pytest.raises(AttributeError, match=r"rzled.effects has no lava; it has .* fire, "):
        effects.lava  # noqa: B018
