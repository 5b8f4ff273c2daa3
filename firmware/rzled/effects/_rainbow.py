from .._fields.beat import Beat
from .._fields.field import Axis, Field
from .._fields.palettes import RAMP, Palette

if False:
    from ._types import Iterator, Stops, Target


def rainbow(
    pixels: "Target", palette: "Stops" = "rainbow", speed: float = 1, along: "str | None" = None
) -> "Iterator[None]":
    """The whole palette, gliding along."""
    hues, axis, colours = Field(pixels), Axis(pixels, along), Palette(palette, loop=True)
    beat = Beat(12, speed)
    while True:
        hues.wave(RAMP, axis, -beat.phase())
        hues.paint(colours)
        yield
