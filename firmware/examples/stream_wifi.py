"""300 pixels on GP2 of a Pico W, for xLights, FPP or LedFx by DDP, E1.31 or Art-Net.

Fill in your network. docs/streaming.md has the sender's settings.
"""

import time

import network
from rzled import Strip, stream

SSID, PASSWORD = "your network", "its password"

strip = Strip(2, 300, "ws2812b", max_ma=2000)
strip[0] = (0, 0, 32)  # blue while it joins
strip.show()

wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.config(pm=wlan.PM_NONE)  # a radio that saves power makes frames late
wlan.connect(SSID, PASSWORD)
while not wlan.isconnected():
    time.sleep_ms(100)
print("Send to", wlan.ifconfig()[0])

receiver = stream.Receiver(strip, stream.Ddp(), stream.E131(), stream.ArtNet())
receiver.run()  # after Ctrl-C, `receiver.stats` tells what has come
