"""Text that scrolls over the common 32 x 8 panel, wired in zigzag columns, on GP2."""

import time

import framebuf
from rzled import Matrix, Strip, hsv

TEXT = "Hello from rzled"

strip = Strip(2, 256, "ws2812b", max_ma=900)
matrix = Matrix(strip, 32, 8, serpentine=True, vertical=True)

width = 8 * len(TEXT)
banner = framebuf.FrameBuffer(bytearray(width), width, 8, framebuf.MONO_VLSB)
banner.text(TEXT, 0, 0, 1)

while True:
    for x in range(matrix.width - 8, -width, -1):
        matrix.draw(banner, x, colour=hsv(4 * x))
        strip.show()
        time.sleep_ms(40)
