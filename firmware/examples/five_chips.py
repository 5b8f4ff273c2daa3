"""Five different chips at once, on GP2 to GP6, each with its own timing."""

import time

from rzled import Strip, chips

strips = [
    Strip(2, 24, chips.SK6813_EC20),
    Strip(3, 24, chips.SK6805_EC20),
    Strip(4, 24, chips.SK6805_EC15),
    Strip(5, 24, chips.WS2813C_2020),
    Strip(6, 24, chips.E6Z4020),
]
for index, strip in enumerate(strips):
    strip.rainbow(72 * index)
    strip.max_ma = 90  # together, within a USB port's 500 mA

while True:
    for strip in strips:
        strip.show()
        strip.rotate()
    time.sleep_ms(30)
