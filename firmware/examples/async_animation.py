"""A comet on GP2 that keeps moving while another task does its own work."""

import asyncio

from rzled import Strip, hsv


async def comet(strip: Strip) -> None:
    while True:
        for head in range(len(strip)):
            strip.fade(48)
            strip[head] = hsv(6 * head)
            await strip.show_async()
            await asyncio.sleep_ms(15)


async def count_primes() -> None:
    found = 0
    candidate = 1
    while True:
        candidate += 1
        if all(candidate % factor for factor in range(2, int(candidate**0.5) + 1)):
            found += 1
            if found % 10 == 0:
                print(found, "primes up to", candidate)
        await asyncio.sleep_ms(2)


async def main() -> None:
    with Strip(2, 60, gamma=2.2, max_ma=450) as strip:
        await asyncio.gather(comet(strip), count_primes())


asyncio.run(main())
