from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field, rings_in
from .._fields.palettes import Palette, curve

if False:
    from ._types import Iterator, Stops, Target


def fire(
    pixels: "Target",
    palette: "Stops" = "heat",
    speed: float = 1,
    along: "str | None" = None,
    seed: "int | None" = None,
) -> "Iterator[None]":
    """Flames that rise from the bottom of a matrix, or from a strip's first pixel."""
    if along is None:
        along = "angle" if rings_in(pixels) == 1 else "-y"
    heat, up, colours = Field(pixels), Axis(pixels, along, seed), Palette(palette)
    embers, beat = curve({0: 255, 40: 255, 255: 40}), Beat(37, speed)
    flames = TURN + TURN * min(len(up), 600) // 50
    while True:
        # The heat falls off with height, and two layers of cold air rise through it.
        phase = beat.phase()
        heat.wave(embers, up)
        heat.noise(up, -3 * phase, flames, -120, phase, 4)
        heat.noise(up, -12 * phase, 3 * flames, -70, -phase, 2)
        heat.paint(colours)
        yield
