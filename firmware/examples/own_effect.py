"""An effect of your own, a lighthouse, on rings of 24 and 12 pixels on GP2."""

from rzled import Strip, play
from rzled.effects import Axis, Beat, Field, Palette, Shape, curve, rings

if False:
    from collections.abc import Iterator


def lighthouse(pixels: Shape) -> "Iterator[None]":
    light, around, beat = Field(pixels), Axis(pixels, "angle"), Beat(20)
    beam = curve({80: 0, 128: 255, 176: 0})
    colours = Palette([0x000010, 0xFF6000, 0xFFFFA0])
    while True:
        light.wave(beam, around, -beat.phase())
        light.paint(colours)
        yield


strip = Strip(2, 36, "ws2812b", max_ma=450)
play(strip, lighthouse(rings(strip, 24, 12)))
