"""Seeded changes from callbacks, tasks and the other core, with the power cut in every save."""

import os
import random

import pytest
from cut_flash import Flash
from interrupting import disturbed
from lamp import Lamp
from rzled import Light, play_async
from rzled.effects import Beat, Palette


class Hands:
    """Changes a light at random. Toggles and steps are counted, so that none can be lost."""

    def __init__(self, light, dice):
        self.light, self.dice = light, dice
        self.wanted, self.changes = light.state, 0
        self.in_hand = set()

    def change(self, _=None):
        dice, light, wanted = self.dice, self.light, self.wanted
        self.changes += 1
        key = dice.choice(list(wanted))
        if key == "on":
            wanted["on"] = not wanted["on"]
            return light.toggle()
        if key == "effect":
            names = light.names
            wanted["effect"] = names[(names.index(wanted["effect"]) + 1) % len(names)]
            return light.next_effect()
        # Of two that set one key at the same time, either may be the last.
        if key not in self.in_hand:
            wanted[key] = {
                "brightness": dice.random(),
                "colour": dice.choice([None, dice.getrandbits(24), tuple(dice.randbytes(3))]),
                "palette": dice.choice([None, "ice", [0xFF0000, dice.getrandbits(24) | 256]]),
                "speed": dice.choice([0, 1, 7.5]),
            }[key]
            self.in_hand.add(key)
            light.set(dice.choice([None, 0, 0.05, 1]), **{key: wanted[key]})
            self.in_hand.discard(key)


def plain(pixels, colour=0x808080):
    pixels.fill(colour)
    yield


def ends(pixels, palette="heat", speed=1):
    pixels[0], pixels[1], pixels[2] = Palette(palette)[255], Palette(palette)[99], int(speed * 30)
    yield


def still_comet(pixels, colour=0x0000FF):
    beat = Beat(0)
    while True:
        pixels[3 + beat.phase()] = colour
        yield


OFFERED = ["solid", ("plain", plain), ("ends", ends), ("comet", still_comet)]


def change_from_everywhere(board, lamp, hands):
    import _thread
    import asyncio
    import time

    import machine
    import micropython

    dice, end_ns = hands.dice, board.now_ns + 1_500_000_000

    def interrupted(action, most_jumps):
        disturbed(action, dice.randrange(most_jumps), lambda: micropython.schedule(hands.change, 0))

    def frames():
        while True:
            interrupted(lambda: next(lamp.light), 60)
            yield

    def other_core():
        while board.now_ns < end_ns:
            hands.change()
            time.sleep_us(dice.randrange(90_000))

    async def task():
        while board.now_ns < end_ns:
            interrupted(hands.change, 20)
            await asyncio.sleep_ms(dice.randrange(90))

    async def main():
        await asyncio.gather(task(), task(), play_async(lamp.strip, frames(), seconds=1.7))

    timer = machine.Timer(period=dice.randint(7, 200), callback=hands.change)
    _thread.start_new_thread(other_core, ())
    asyncio.run(main())
    timer.deinit()


@pytest.mark.parametrize("seed", range(int(os.environ.get("RZLED_LIGHT_SEEDS", 4))))
def test_the_leds_settle_on_the_last_state_and_a_cut_leaves_the_old_or_the_new(board, seed, capsys):
    flash, options = Flash(), {"effects": OFFERED, "save": "light.json"}
    with flash.mounted():
        lamp = Lamp(board, **options)
    hands = Hands(lamp.light, random.Random(seed))
    for _ in range(3):
        old = lamp.light.state
        flash.cuts.clear()
        with flash.mounted():
            change_from_everywhere(board, lamp, hands)
            shown = lamp.film(12, frame_ms=500)[-1]
        new = lamp.light.state
        assert new == hands.wanted != old and hands.changes > 100

        light, lamp.light = lamp.light, Light(lamp.strip, effects=OFFERED, **new)
        assert (lamp.film(1)[0] == shown).all()
        lamp.light = light

        starts = []
        for image in flash.cuts:
            with Flash(image).mounted():
                starts.append(Light(lamp.strip, **options).state)
        olds = starts.count(old)
        assert 0 < olds < len(starts) and starts == [old] * olds + [new] * (len(starts) - olds)
    assert not capsys.readouterr().out
