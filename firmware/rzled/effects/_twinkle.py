from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field
from .._fields.palettes import RAMP, Palette
from .._pixels.pixels import layout_of

if False:
    from ._types import Colour, Iterator, Stops, Target


def twinkle(
    pixels: "Target",
    colour: "Colour | None" = None,
    speed: float = 1,
    palette: "Stops" = "stars",
    seed: "int | None" = None,
) -> "Iterator[None]":
    """Stars that come and go, in the palette's colours or in `colour`."""
    hues, level, scattered = Field(pixels), Field(pixels), Axis(pixels, "random", seed)
    colours, beat = Palette(palette if colour is None else [colour]), Beat(60, speed)
    hues.wave(RAMP, scattered, 0, 7 * TURN)
    # Of a few pixels, a greater share must shine.
    darkness = min(320 + 3 * max(layout_of(pixels).lengths), 600)
    while True:
        # Each pixel has a far-off place in the noise, and shines while it lies in a valley.
        phase = beat.phase()
        level.fill(255)
        level.noise(scattered, phase, 61 * TURN, add=-darkness, drift=phase, aspect=4)
        hues.paint(colours, level)
        yield
