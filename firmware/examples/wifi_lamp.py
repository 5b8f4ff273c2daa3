"""A lamp of 60 pixels on GP2 of a Pico W, for a phone, a browser or Home Assistant.

Fill in your network, and open http://lamp.local or the address that it prints.
"""

import asyncio

import network
from rzled import Light, Strip, web

SSID, PASSWORD = "your network", "its password"


async def stay_online() -> None:
    """Joins while the light plays, and again whenever the router has been away."""
    network.hostname("lamp")
    wlan = network.WLAN(network.STA_IF)
    wlan.active(True)
    wlan.config(pm=wlan.PM_NONE)  # a radio that saves power answers late
    while True:
        wlan.connect(SSID, PASSWORD)
        for _ in range(40):
            await asyncio.sleep_ms(500)
            if wlan.isconnected():
                print("Open http://" + wlan.ifconfig()[0])
                break
        else:
            print("Cannot join", SSID)
        while wlan.isconnected():
            await asyncio.sleep(2)
        wlan.disconnect()


async def main() -> None:
    light = Light(Strip(2, 60, "ws2812b", max_ma=450), save="light.json")
    await asyncio.gather(web.Server(light, name="Lamp").run_async(), stay_online())


asyncio.run(main())
