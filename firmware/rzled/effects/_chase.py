from .._checks import check_int
from .._fields.beat import Beat
from .._fields.field import Axis, Field
from .._fields.palettes import Palette, curve

if False:
    from ._types import Colour, Iterator, Target


def chase(
    pixels: "Target",
    colour: "Colour" = 0xFF8010,
    speed: float = 1,
    along: "str | None" = None,
    spacing_px: int = 4,
) -> "Iterator[None]":
    """Marquee lights: every few pixels one is lit, and hands over to the next."""
    check_int("spacing_px", spacing_px, 2, 64)
    level, axis = Field(pixels), Axis(pixels, along, turn_px=spacing_px)
    shades, beat = Palette([0, colour]), Beat(480 / spacing_px, speed)
    pixel = 255 // spacing_px  # its share of the curve
    bulb = curve({0: 0, pixel * 3 // 4: 255, pixel * 5 // 4: 255, 2 * pixel: 0})
    while True:
        level.wave(bulb, axis, -beat.phase())
        level.paint(shades)
        yield
