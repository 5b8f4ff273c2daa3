"""Effects in turn on a 16 x 16 panel on GP2, wired in zigzag rows from the bottom left."""

from rzled import Matrix, Strip, effects, play

strip = Strip(2, 256, "ws2812b", brightness=0.25, max_ma=900)
matrix = Matrix(strip, 16, 16, start="bottom left", serpentine=True)

show = [
    effects.fire,
    effects.plasma,
    effects.ocean,
    lambda pixels: effects.rainbow(pixels, along="radius"),
    lambda pixels: effects.comet(pixels, 0x00FF20, along="angle"),
]
play(strip, effects.sequence(matrix, show, seconds=6))
