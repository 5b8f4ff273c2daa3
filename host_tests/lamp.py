"""A Light on a simulated strip, and what its LEDs show."""

import numpy as np
from leds import SK
from rzled import Light, Strip

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
WARM = (255, 106, 25)
FRAME_MS = 20


class Lamp:
    """`strip` has the options of the Strip, and the other keywords are the Light's."""

    def __init__(self, board, n=4, strip=None, **options):
        self.board, self.strip = board, Strip(2, n, SK, **strip or {})
        self.chain = board.chain(2, SK, n)
        self.light = Light(self.strip, **options)

    def film(self, frames, each=None, frame_ms=FRAME_MS):
        """The LEDs by time, pixel and channel. `each(frame)` is called before each frame."""
        pictures = []
        for frame in range(frames):
            self.board.advance(us=frame_ms * 1000 - self.board.now_ns // 1000 % (frame_ms * 1000))
            if each:
                each(frame)
            next(self.light)
            self.strip.show()
            self.strip.wait()
            pictures.append(self.chain.colours)
        return np.array(pictures)

    def settled(self):
        """The first LED, a second later."""
        return tuple(self.film(4, frame_ms=300)[-1, 0])


def lightness(sent):
    """CIE L*, from 0 to 100, in which equal steps look equal."""
    light = np.asarray(sent) / 255
    return np.where(light > 0.008856, 116 * np.cbrt(light) - 16, 903.3 * light)
