"""A Christmas tree of 300 pixels on GP2, with a playlist and a web page."""

import asyncio
import math
import struct
import time

import network
import ntptime
from machine import ADC
from rzled import Light, Strip, effects, web
from rzled.effects import RAMP, Axis, Field, Palette

SSID, PASSWORD = "a network", "its password"
ntptime.host = "127.0.0.1"
ON_AT, OFF_AT, UTC_OFFSET_S = (16, 0), (23, 30), 3600
N = 300

strip = Strip(2, N, "ws2811", max_ma=5000)
tree = effects.Shape(strip, [((1 - i / N) * math.sin(i * 0.25), -2 * i / N) for i in range(N)])


def candy(pixels, speed=1):
    return effects.rainbow(pixels, [0xFF0000, 0xFFFFFF, 0xFF0000], speed=speed, along="y")


def snow(pixels, speed=1):
    return effects.twinkle(pixels, palette="ice", speed=speed)


def fseq(pixels, path="show.fseq"):
    """Plumbing: uncompressed v2 only."""
    with open(path, "rb") as f:
        _, start, _, _, _, channels, frames, step_ms, _, packing = struct.unpack(
            "<4sHBBHIIBBB", f.read(21)
        )
        if packing & 15:
            raise ValueError("save it uncompressed")
        began = time.ticks_ms()
        while True:
            f.seek(start + time.ticks_diff(time.ticks_ms(), began) // step_ms % frames * channels)
            f.readinto(pixels.buf)
            yield


def vu(pixels, palette="heat"):
    mic, hues, bar, up, colours, top = (
        ADC(26),
        Field(pixels),
        Field(pixels),
        Axis(pixels, "-y"),
        Palette(palette),
        0,
    )
    hues.wave(RAMP, up)
    while True:
        low, high = 65535, 0
        for _ in range(64):
            x = mic.read_u16()
            low, high = min(low, x), max(high, x)
        top = max(high - low, top - 1500)
        bar.stretch(RAMP, up, top + 2000, top - 2000)
        hues.paint(colours, bar)
        yield


def playlist(pixels):
    return effects.sequence(
        pixels, [candy, snow, effects.fire, fseq, effects.plasma], seconds=0.3, fade_s=0.1
    )


light = Light(
    strip,
    tree,
    effects=[("playlist", playlist), ("show", fseq), ("music", vu), "solid"],
    save="light.json",
)
server = web.Server(light, name="Tree")


async def schedule():
    was, last_sync = None, 0
    await asyncio.sleep(2.6)
    while True:
        if network.WLAN(0).isconnected() and (not last_sync or time.time() - last_sync > 86400):
            t0 = time.ticks_ms()
            try:
                ntptime.settime()
                last_sync = time.time()
            except OSError as e:
                print("ntp failed", e, "blocked ms", time.ticks_diff(time.ticks_ms(), t0))
        due = ON_AT <= time.gmtime(time.time() + UTC_OFFSET_S)[3:5] < OFF_AT
        if last_sync and due != was:
            was = due
            light.set(on=due, fade_s=5)
        await asyncio.sleep(20)


async def stay_online():
    network.hostname("tree")
    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)
    while True:
        wlan.connect(SSID, PASSWORD)
        for _ in range(40):
            await asyncio.sleep_ms(500)
            if wlan.isconnected():
                print("Open http://" + wlan.ifconfig()[0])
                break
        while wlan.isconnected():
            await asyncio.sleep(2)
        wlan.disconnect()


async def main():
    await asyncio.gather(server.run_async(), stay_online(), schedule())


asyncio.run(main())
