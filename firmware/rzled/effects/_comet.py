from .._fields.beat import TURN, Beat
from .._fields.field import Axis, Field
from .._fields.palettes import Palette, curve

if False:
    from ._types import Colour, Iterator, Target


def comet(
    pixels: "Target", colour: "Colour" = 0x20A0FF, speed: float = 1, along: "str | None" = None
) -> "Iterator[None]":
    """A bright head with a fading tail, which comes in again as it leaves."""
    level, axis = Field(pixels), Axis(pixels, along)
    shades, beat = Palette([0, colour]), Beat(20, speed)
    # A quarter of the way and a few pixels long, with a front that is one pixel soft.
    length_px = len(axis) // 4 + 3
    length, front = TURN * length_px // max(len(axis), 5), 256 // length_px + 1
    shape = curve({0: 0, 190 - 2 * front: 130, 255 - 2 * front: 255, 255 - front: 255, 255: 0})
    last = beat.phase()
    while True:
        phase = beat.phase()
        moved, head, last = min((phase - last) % (256 * TURN), TURN), phase % TURN, phase
        # The tail reaches back over the whole way since the last frame, so that it has no gaps.
        tail = head - length - moved
        level.stretch(shape, axis, tail, head)
        if tail < 0:
            level.stretch(shape, axis, tail + TURN, head + TURN, add=256)
        level.paint(shades)
        yield
