from .._fields.beat import Beat
from .._fields.field import Field
from .._fields.palettes import Palette
from .._pixels.pixels import gamma_of

if False:
    from ._types import Colour, Iterator, Target


def breathe(pixels: "Target", colour: "Colour" = 0x0070FF, speed: float = 1) -> "Iterator[None]":
    """One colour that swells, and sinks to a glimmer."""
    level, shades, beat = Field(pixels), Palette([0, colour]), Beat(15, speed)
    # The glimmer sends about 9 of 255 on the colour's strongest channel, whatever the gamma.
    strongest = max(shades[255].to_bytes(4, "big")) or 1
    glimmer = 255 * (9 / 255) ** (1 / gamma_of(pixels)) / strongest
    low = min(round(255 * glimmer**0.5), 200)
    while True:
        level.fill(beat.swing(low, 255))
        level.paint(shades)
        yield
