"""What Home Assistant does with PyPI's `wled` client, against 127.0.0.1 at the given port.

It prints one line of JSON: what it has read after each step.
"""

import asyncio
import json
import socket
import sys
from importlib.metadata import version

import aiohttp
from wled import WLED


class Loopback(aiohttp.abc.AbstractResolver):
    """The client always asks for port 80."""

    async def resolve(self, host, port=0, family=socket.AF_INET):
        place = {"hostname": host, "host": "127.0.0.1", "port": int(sys.argv[1])}
        return [place | {"family": socket.AF_INET, "proto": 0, "flags": socket.AI_NUMERICHOST}]

    async def close(self):
        pass


def summary(device):
    state, segment = device.state, device.state.segments[0]
    effect = device.effects[segment.effect_id].name
    return [state.on, state.brightness, list(segment.color.primary), effect, segment.speed]


async def main():
    seen = {"version": version("wled")}
    connector = aiohttp.TCPConnector(resolver=Loopback())
    async with aiohttp.ClientSession(connector=connector) as session:
        led = WLED("picow.local", session=session)
        device = await led.update()
        seen |= {"name": device.info.name, "first": summary(device)}
        await led.master(on=False)
        seen["off"] = summary(await led.update())
        await led.segment(0, effect="comet", speed=168, palette="ice", transition=3)
        await led.master(on=True, brightness=128, transition=3)
        seen["comet"] = summary(await led.update())

        await led.connect()
        heard = asyncio.Queue()
        listening = asyncio.create_task(
            led.listen(lambda device: heard.put_nowait(summary(device)))
        )
        seen["greeting"] = await heard.get()
        await led.segment(0, on=True, brightness=255, color_primary=(0, 0, 255), effect="solid")
        seen["heard"] = await heard.get()
        listening.cancel()
        await led.disconnect()
    print(json.dumps(seen))


asyncio.run(asyncio.wait_for(main(), 30))
