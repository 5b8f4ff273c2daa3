"""A rainbow that runs along 60 pixels on GP2."""

import time

from rzled import Strip

with Strip(2, 60, brightness=0.25, gamma=2.2, max_ma=450) as strip:
    while True:
        for hue_deg in range(0, 360, 4):
            strip.rainbow(hue_deg)
            strip.show()
            time.sleep_ms(20)
