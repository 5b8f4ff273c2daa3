from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field, rings_in
from .._fields.palettes import Palette, curve

if False:
    from ._types import Iterator, Stops, Target


def waves(
    pixels: "Target",
    palette: "Stops" = "sunset",
    speed: float = 1,
    along: "str | None" = None,
    seed: "int | None" = None,
) -> "Iterator[None]":
    """Waves of light, which widen and narrow, roll through slowly shifting colours."""
    hues, level, axis = Field(pixels), Field(pixels), Axis(pixels, along, seed)
    colours, crest = Palette(palette, loop=True), curve([80, 140, 255, 255, 110, 80])
    slide, roll, tide = Beat(9, speed), Beat(36, speed), Beat(3.4, speed)
    size = TURN * min(len(axis) + 32, 1000) // 64
    flat, most, least = axis, 2 * size, size
    if along is None and rings_in(pixels):  # noise would have a seam, as would a part of a wave
        flat, most = Axis(pixels, "x", seed), most // TURN * TURN
        least = most
    while True:
        phase, span = slide.phase(), tide.swing(most, least)
        hues.noise(flat, phase, size, drift=phase)
        level.wave(crest, axis, -roll.phase() - span // 2, span)  # they widen from the middle
        hues.paint(colours, level, phase >> 9)
        yield
