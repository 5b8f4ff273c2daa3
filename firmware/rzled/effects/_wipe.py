from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field
from .._fields.palettes import RAMP, Palette

if False:
    from ._types import Colour, Iterator, Stops, Target


def wipe(
    pixels: "Target",
    colour: "Colour | None" = None,
    speed: float = 1,
    along: "str | None" = None,
    palette: "Stops" = "rainbow",
) -> "Iterator[None]":
    """One of the palette's colours after another sweeps over the last; or `colour`, on and off."""
    hues, axis, beat = Field(pixels), Axis(pixels, along), Beat(30, speed)
    colours = Palette(palette if colour is None else {0: 0, 128: colour, 255: 0}, loop=True)
    leap = 75 if colour is None else 128  # through the palette, with each sweep
    edge = TURN // len(axis)
    while True:
        phase = beat.phase()
        front = phase % TURN + phase % TURN // len(axis)  # so that the edge, too, leaves the end
        hues.fill(0)
        hues.stretch(RAMP, axis, front, front - edge, add=leap + 1)
        hues.paint(colours, shift=phase // TURN * leap)
        yield
