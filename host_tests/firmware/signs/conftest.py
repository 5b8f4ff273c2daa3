from itertools import product

import pytest
from signs import LAYOUTS, Sign

KINDS = [*product(LAYOUTS, (3, 4), [False]), ("serpentine", 3, True), ("holed", 4, True)]


@pytest.fixture(params=KINDS, ids=lambda kind: "-".join(map(str, kind)))
def sign(request, board):
    return Sign(board, *request.param)
