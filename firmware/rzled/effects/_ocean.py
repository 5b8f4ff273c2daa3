from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field, rings_in
from .._fields.palettes import SINE, Palette

if False:
    from ._types import Iterator, Stops, Target


def ocean(
    pixels: "Target",
    palette: "Stops" = "ocean",
    speed: float = 1,
    along: "str | None" = None,
    seed: "int | None" = None,
) -> "Iterator[None]":
    """A slow swell with ripples against it, and foam where their crests meet."""
    height, axis, colours = Field(pixels), Axis(pixels, along, seed), Palette(palette)
    swell, current = Beat(13, speed), Beat(24, speed)
    size = TURN * min(len(axis) + 16, 600) // 48
    flat, long, short, ripples = axis, size, size * 8 // 5, 5 * size
    if along is None and rings_in(pixels):  # noise would have a seam, as would a part of a wave
        flat, long = Axis(pixels, "x", seed), max(size // TURN, 1) * TURN
        short, ripples = 2 * long, 2 * size
    while True:
        phase, drift = -swell.phase(), current.phase()
        height.fill(0)
        height.wave(SINE, axis, phase, long, 64)
        height.wave(SINE, axis, drift, short, 28)
        height.noise(flat, 5 * phase, ripples, 176, drift)
        height.paint(colours)
        yield
