"""A beating heart over a night sky, on a 16 x 16 panel wired in zigzag rows, on GP2.

Deploy this whole folder. The picture was made by `rzled picture heart.gif --size 16x16`.
"""

from rzled import Matrix, Strip, effects, play

strip = Strip(2, 256, "ws2812b", brightness=0.2, max_ma=900)
matrix = Matrix(strip, 16, 16, serpentine=True)

play(strip, effects.twinkle(matrix, 0x102040), effects.picture(matrix, "heart.ppm", key=0))
