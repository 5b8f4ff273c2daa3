"""Text that scrolls over the common 32 x 8 panel, wired in zigzag columns, on GP2."""

from rzled import Matrix, Strip, effects, play

strip = Strip(2, 256, "ws2812b", brightness=0.2, max_ma=900)
matrix = Matrix(strip, 32, 8, serpentine=True, vertical=True)

play(strip, effects.scroll(matrix, "Café open · 21° · Tea 2 €", colour=0xFF6000))
