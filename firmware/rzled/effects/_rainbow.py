from ._parts import RAMP, Axis, Beat, Field, Palette

if False:
    from collections.abc import Iterator

    from .._drawing.palettes import Stops
    from .._drawing.targets import Target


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
