"""Fire on 60 pixels on GP2."""

from rzled import Strip, effects, play

strip = Strip(2, 60, "ws2812b", max_ma=450)
play(strip, effects.fire(strip))
