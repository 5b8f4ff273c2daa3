from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field, is_planar
from .._fields.palettes import SINE, Palette

if False:
    from ._types import Iterator, Stops, Target


def plasma(pixels: "Target", palette: "Stops" = "neon", speed: float = 1) -> "Iterator[None]":
    """Waves across, down and out from the middle, summed into flowing blobs of colour."""
    height, colours = Field(pixels), Palette(palette, loop=True)
    x, y, radius = Axis(pixels, "x"), Axis(pixels, "y"), Axis(pixels, "radius")
    beat = Beat(1.5, speed)
    # The longer side sizes the waves of both, so that blobs are round. A few pixels get a part
    # of a wave; in a row a smaller one, as there all three slopes add up.
    side = max(len(x), len(y))
    size = TURN * min(side + 48, 1000) // 70
    size = min(size, TURN * side // (17 if is_planar(pixels) else 48))
    wide, tall = size * len(x) // side, size * len(y) // side
    while True:
        phase = beat.phase()
        height.fill(0)
        height.wave(SINE, x, 7 * phase, wide, 96)
        height.wave(SINE, y, 5 * phase, tall, 96)
        height.wave(SINE, radius, -11 * phase, size * 2 // 3, 64)
        height.paint(colours, None, phase >> 6)
        yield
