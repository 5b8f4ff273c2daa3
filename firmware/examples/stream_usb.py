"""A backlight of 60 pixels on GP2, for Hyperion, HyperHDR, LedFx or OpenRGB over USB.

Choose Adalight and the board's serial port in the sender; docs/streaming.md has the settings.
"""

import micropython

# First of all: to MicroPython a pixel's byte 3 is Ctrl-C, and the sender may have started already.
micropython.kbd_intr(-1)

from rzled import Strip, effects, stream  # noqa: E402

strip = Strip(2, 60, "ws2812b", max_ma=450)
receiver = stream.Receiver(strip, stream.Usb(), idle=effects.ocean(strip))
receiver.run()  # after Ctrl-C, `receiver.stats` tells what has come
