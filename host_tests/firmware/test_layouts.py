"""Matrix's `start`, `chain` and `map`."""

from itertools import product

import pytest
from rzled import Matrix, Strip

RED, GREY, BLACK = (255, 0, 0), (9, 9, 9), (0, 0, 0)
CORNERS = ["top left", "top right", "bottom left", "bottom right"]


@pytest.fixture
def strip(board):
    return Strip(2, 12)


@pytest.mark.parametrize(
    "options, rows",
    [
        ({"start": "bottom left"}, "89ab 4567 0123"),
        ({"start": "top right", "serpentine": True}, "3210 4567 ba98"),
        ({"start": "bottom right", "vertical": True, "serpentine": True}, "9832 a741 b650"),
        ({"start": "bottom left", "tiles": (2, 1)}, "45ab 2389 0167"),
        ({"tiles": (2, 3), "chain": "serpentine rows"}, "0123 6745 89ab"),
        ({"tiles": (2, 3), "chain": "turned rows"}, "0123 7654 89ab"),
        ({"tiles": (2, 3), "chain": "columns"}, "0167 2389 45ab"),
        ({"tiles": (2, 3), "chain": "serpentine columns"}, "01ab 2389 4567"),
        ({"tiles": (2, 1), "chain": "turned columns", "serpentine": True}, "01ba 3289 4576"),
        ({"tiles": (2, 3), "chain": "serpentine rows", "start": "bottom right"}, "ba98 5476 3210"),
        ({"start": "bottom left", "rotation": 90}, "b852 a741 9630"),
        ({"map": [2, 1, 0, 5, 4, 3, 8, 7, 6, 11, 10, 9], "rotation": 90}, "0369 147a 258b"),
    ],
)
def test_the_wiring_starts_in_its_corner(strip, options, rows):
    assert list(Matrix(strip, 4, 3, **options).map) == [int(at, 16) for at in rows if at != " "]


def test_start_gives_all_16_wirings_of_a_panel(strip):
    wirings = {
        tuple(Matrix(strip, 4, 3, start=start, vertical=vertical, serpentine=serpentine).map)
        for start, vertical, serpentine in product(CORNERS, (False, True), (False, True))
    }
    assert len(wirings) == 16


@pytest.mark.parametrize("reverse", [False, True])
def test_holes_take_no_colour_and_pixels_off_the_map_are_left_alone(strip, reverse):
    import framebuf

    strip.fill(GREY)
    pixels = strip.segment(reverse=reverse)
    matrix = Matrix(pixels, 3, 2, map=(5, -1, 1, -1, 2, 9))

    def shown():
        return {at: colour for at, colour in enumerate(pixels) if colour != GREY}

    matrix[1, 0] = matrix[2, 0] = RED
    assert shown() == {1: RED} and matrix[1, 0] == BLACK
    matrix.fill(7)
    assert shown() == dict.fromkeys([1, 2, 5, 9], (0, 0, 7))
    picture = framebuf.FrameBuffer(bytearray(12), 3, 2, framebuf.RGB565)
    picture.hline(0, 0, 2, 0xF800)
    matrix.draw(picture)
    assert shown() == {5: RED, 1: BLACK, 2: BLACK, 9: BLACK}
    matrix.draw(picture, 0, 1, colour=7)
    assert shown() == {5: BLACK, 1: BLACK, 2: (0, 0, 7), 9: BLACK}
    with pytest.raises(ValueError, match="a colour"):
        matrix[1, 0] = -1


def test_a_map_may_have_more_cells_than_there_are_pixels(strip):
    matrix = Matrix(strip, 10, 10, map=[*range(12), *[-1] * 88])
    matrix.fill(RED)
    assert list(strip) == [RED] * 12


@pytest.mark.parametrize(
    "options, error, words",
    [
        ({"start": "bottom-left"}, ValueError, "start must be one of .*'bottom left'"),
        ({"chain": "zigzag"}, ValueError, "chain must be .*'serpentine rows'.* not 'zigzag'"),
        ({"map": [0, 1, 2, 3], "chain": "columns"}, ValueError, "map replaces"),
        ({"map": [0, 1, 2]}, ValueError, "map has 3 entries for 2 x 2 cells"),
        ({"map": [[0, 1], [2, 3]]}, ValueError, "one flat list"),
        ({"map": {"map": [0, 1, 2, 3]}}, TypeError, "map must be a list"),
        ({"map": [0, 1, 2, 12]}, ValueError, "entry must be -1 to 11, not 12"),
        ({"map": [0, 1, 2, 1.0]}, TypeError, "entry must be an int"),
        ({"map": [0, 1, 2, 1]}, ValueError, "pixel 1 twice"),
        ({"map": [-1] * 4}, ValueError, "only holes"),
        ({"map": [0, 1, 2, 3], "serpentine": True}, ValueError, "map replaces"),
    ],
)
def test_bad_layouts_are_named(strip, options, error, words):
    with pytest.raises(error, match=words):
        Matrix(strip, 2, 2, **options)
