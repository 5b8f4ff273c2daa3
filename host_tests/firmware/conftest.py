import pytest
from leds import open_lanes, open_strip


@pytest.fixture
def board(rzled_board):
    return rzled_board


@pytest.fixture(params=[open_strip, open_lanes], ids=["strip", "lanes"])
def open_output(request, board):
    return request.param
