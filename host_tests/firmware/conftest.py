import random
import sys

import pytest
from leds import open_lanes, open_strip


@pytest.fixture
def board(rzled_board):
    random.seed(1)  # which a Light's effects take their seeds from
    return rzled_board


@pytest.fixture(params=[open_strip, open_lanes], ids=["strip", "lanes"])
def open_output(request, board):
    return request.param


@pytest.fixture
def unloaded_rzled(board):
    """The package as `import rzled` leaves it on a board that has just started."""

    def take_out():
        names = [name for name in sys.modules if name.partition(".")[0] == "rzled"]
        return {name: sys.modules.pop(name) for name in names}

    loaded = take_out()
    yield __import__("rzled")
    take_out()
    sys.modules.update(loaded)
