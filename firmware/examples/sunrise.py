"""A 30-minute sunrise on 60 RGBW pixels on GP2. A button from GP14 to ground ends or repeats it."""

import asyncio

from machine import Pin
from rzled import Light, Strip, kelvin, play_async

SUNRISE_S = 30 * 60

# Dither smooths the first minutes, in which each of a pixel's 255 steps would show.
strip = Strip(2, 60, "sk6812_rgbw", auto_white=True, dither=True, max_ma=900)
light = Light(strip, on=False)
button = Pin(14, Pin.IN, Pin.PULL_UP)


async def sunrise() -> None:
    light.set(on=True, brightness=0.05, colour=kelvin(1000), fade_s=0)
    light.set(brightness=1, fade_s=SUNRISE_S)
    for temperature_k in 1400, 1900, 2500, 3300, 4500:  # in one fade, red to white would pass pink
        light.set(colour=kelvin(temperature_k), fade_s=SUNRISE_S / 5)
        await asyncio.sleep(SUNRISE_S / 5)


async def next_press() -> None:
    for level in 1, 0:
        while button.value() != level:
            await asyncio.sleep_ms(20)


async def alarm() -> None:
    while True:
        rising = asyncio.create_task(sunrise())
        await next_press()
        rising.cancel()
        light.set(on=False, fade_s=2)
        await next_press()


async def main() -> None:
    await asyncio.gather(alarm(), play_async(strip, light))


asyncio.run(main())
