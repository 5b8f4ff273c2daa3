from ._parts import Beat, Field, Palette

if False:
    from collections.abc import Iterator

    from .._drawing.pixels import Colour
    from .._drawing.targets import Target


def breathe(pixels: "Target", colour: "Colour" = 0x0070FF, speed: float = 1) -> "Iterator[None]":
    """One colour that swells, and sinks to a glimmer."""
    level, shades, beat = Field(pixels), Palette([0, colour]), Beat(15, speed)
    while True:
        level.fill(beat.swing(48, 255))
        level.paint(shades)
        yield
