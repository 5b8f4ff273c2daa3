"""What the tests of text, pictures and mapped streams share."""

from leds import frames
from rzled import Matrix, Strip

WIDTH, HEIGHT = 6, 8
UNUSED = 7, 7, 7, 7
# Each layout's options, and the pixel at x, y by a formula of its own. None is a hole.
LAYOUTS = {
    "straight": ({}, lambda x, y: 6 * y + x),
    "serpentine": ({"serpentine": True}, lambda x, y: 6 * y + (5 - x if y % 2 else x)),
    "rotated": ({"rotation": 90}, lambda x, y: 8 * x + 7 - y),
    "holed": (
        {"map": [-1 if at % 5 == 2 else 47 - at for at in range(48)]},
        lambda x, y: None if (6 * y + x) % 5 == 2 else 47 - 6 * y - x,
    ),
}


class Sign:
    """A matrix of 6 x 8 on a strip whose first pixel it skips."""

    def __init__(self, board, layout="straight", channels=3, reverse=False):
        options, self._index = LAYOUTS[layout]
        self.board, self.channels, self._reverse = board, channels, reverse
        self.strip = Strip(2, 1 + WIDTH * HEIGHT, order="RGBW"[:channels])
        self.strip.fill(UNUSED[:channels])
        self.matrix = Matrix(self.strip.segment(1, reverse=reverse), WIDTH, HEIGHT, **options)

    def last_frame(self):
        self.strip.wait()
        return frames(self.board.edges(2), self.strip.chip)[-1]

    def shown(self):
        self.strip.show()
        return self.last_frame()

    def frame_of(self, colour_at):
        """The wire's bytes, if each cell has colour_at(x, y) and nothing else was touched."""
        pixels = [UNUSED] * (WIDTH * HEIGHT)
        for x, y in ((x, y) for x in range(WIDTH) for y in range(HEIGHT)):
            if (index := self._index(x, y)) is not None:
                pixels[index] = (*colour_at(x, y), 0)
        pixels = [UNUSED, *(reversed(pixels) if self._reverse else pixels)]
        return bytes(value for pixel in pixels for value in pixel[: self.channels])


def art(matrix):
    """Its rows, with # for what is lit."""
    return [
        "".join(".#"[any(matrix[x, y])] for x in range(matrix.width)) for y in range(matrix.height)
    ]
