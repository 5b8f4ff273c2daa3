from ._parts import SINE, TURN, Axis, Beat, Field, Palette

if False:
    from collections.abc import Iterator

    from .._drawing.palettes import Stops
    from .._drawing.targets import Target


def ocean(
    pixels: "Target",
    palette: "Stops" = "ocean",
    speed: float = 1,
    along: str = "x",
    seed: "int | None" = None,
) -> "Iterator[None]":
    """A slow swell with ripples against it, and foam where their crests meet."""
    height, axis, colours = Field(pixels), Axis(pixels, along, seed), Palette(palette)
    swell, current = Beat(13, speed), Beat(24, speed)
    size = TURN * min(len(axis) + 16, 600) // 48
    while True:
        phase, drift = -swell.phase(), current.phase()
        height.fill(0)
        height.wave(SINE, axis, phase, size, 64)
        height.wave(SINE, axis, drift, size * 8 // 5, 28)
        height.noise(axis, 5 * phase, 5 * size, 176, drift)
        height.paint(colours)
        yield
