"""Seeded mixes of all that a program can do to outputs, with Ctrl-C and callbacks in the middle.

RZLED_MIXED_FRAMES=100000 makes it a long run, and RZLED_MIXED_SEED starts after that seed.
"""

import os
import random
from collections import defaultdict
from contextlib import suppress

import rzled
from interrupting import disturbed
from leds import SK, frames, grb
from rzled import Lanes, Strip
from rzled_tools.sim import Board

FRAMES = int(os.environ.get("RZLED_MIXED_FRAMES", 1200))
BOARDS = [
    ("pico", (1, 23, 0)),
    ("pico", (1, 28, 0)),
    ("pico2_w", (1, 26, 0)),
    ("pico2", (1, 28, 0)),
]
OUTPUT_PINS, NEOPIXEL_PINS = (2, 4, 6), (10, 11)


def press_ctrl_c():
    raise KeyboardInterrupt


class Expected:
    """A picture, and how often it may appear in a row."""

    def __init__(self, picture):
        self.picture, self.least, self.most = picture, 0, 0


class Program:
    """What a user's program holds between two soft resets, and what its pins must show."""

    def __init__(self, board, dice):
        self.board, self.dice = board, dice
        self.outputs, self.neopixels = {}, {}
        self.expected = defaultdict(list)
        self.first_edge = {}
        self.pins_in_hand = set()  # of the call that a callback may have interrupted

    def step(self):
        """Do one thing, perhaps disturbed."""
        import micropython

        dice = self.dice
        action, pin, most_jumps = self.choose()
        jumps = dice.randrange(dice.choice([8, most_jumps]))
        self.pins_in_hand = {pin}
        match dice.choice(["alone", "alone", "Ctrl-C", "callback"]):
            case "alone":
                action(pin)
            case "callback":
                errors = []
                schedule = lambda: micropython.schedule(self.callback, errors)  # noqa: E731
                disturbed(lambda: action(pin), jumps, schedule)
                self.board.advance(us=1)
                assert not errors
            case "Ctrl-C":
                try:
                    disturbed(lambda: action(pin), jumps, press_ctrl_c)
                except KeyboardInterrupt:
                    if action == self.open and pin in self.outputs:  # which may have closed that
                        self.close(pin)
                    self.check_nothing_leaked()

    def choose(self):
        dice = self.dice
        pin, roll = dice.choice(OUTPUT_PINS), dice.random()
        if roll < 0.15:
            return self.write, dice.choice(NEOPIXEL_PINS), 150
        if pin not in self.outputs or roll < 0.17:
            return self.open, pin, 400
        if roll < 0.19:
            return self.close, pin, 60
        if roll < 0.195:
            return self.change_clock, pin, 500
        return self.show, pin, 40

    def callback(self, errors):
        try:
            for _ in range(self.dice.randint(1, 2)):
                action, pin, _ = self.choose()
                if pin not in self.pins_in_hand and action != self.change_clock:
                    action(pin)
                elif action == self.write:
                    action(pin, draw=False)
                elif pin in self.outputs and action in (self.show, self.close):
                    with suppress(ValueError):  # if the interrupted open has just closed it
                        action(pin, draw=False)
        except Exception as error:
            errors.append(error)

    def open(self, pin):
        n, lanes = self.dice.randint(1, 12), self.dice.random() < 0.4
        chip = self.dice.choice([SK, "COMMON"])
        self.outputs[pin] = Lanes(pin, 2, [n, 3], chip) if lanes else Strip(pin, n, chip)
        self.first_edge.setdefault(pin, len(self.board.edges(pin)))
        self.expected[pin].append(Expected(bytes(3 * n)))

    def close(self, pin, draw=None):
        if draw is False and self.expected[pin]:
            self.expected[pin][-1].most += 1  # it sends the interrupted frame, to be sure
            self.expected[pin][-1].least = min(self.expected[pin][-1].least, 1)
        self.outputs.pop(pin).close()

    def show(self, pin, draw=True):
        output = self.outputs[pin]
        size = len(self.expected[pin][-1].picture)
        if draw:
            output.buf[:size] = picture = self.dice.randbytes(size)
            self.expected[pin].append(Expected(grb(picture)))
        try:
            self.count(pin, output.show)
        except ValueError:
            assert pin not in self.outputs or not draw  # closed by a callback

    def write(self, pin, draw=True):
        from machine import Pin

        if draw:
            if pin not in self.neopixels or self.dice.random() < 0.1:
                chip = self.dice.choice([None, SK])
                self.neopixels[pin] = rzled.neopixel.NeoPixel(
                    Pin(pin), self.dice.randint(1, 9), chip=chip
                )
                self.first_edge.setdefault(pin, len(self.board.edges(pin)))
            leds = self.neopixels[pin]
            leds.buf[:] = picture = self.dice.randbytes(len(leds.buf))
            self.expected[pin].append(Expected(picture))
        if self.expected[pin] and self.expected[pin][-1].picture == self.neopixels[pin].buf:
            self.count(pin, self.neopixels[pin].write)

    def count(self, pin, send):
        expected = self.expected[pin][-1]
        expected.most += 1
        send()
        expected.least += pin in self.outputs or pin in self.neopixels

    def change_clock(self, pin):
        import machine

        for output in list(self.outputs.values()):
            output.wait()
        self.board.advance(ms=3)  # for what a callback sent meanwhile
        machine.freq(self.dice.choice([48, 100, 125, 133, 200]) * 10**6)
        if pin in self.outputs:
            self.show(pin)

    def check_nothing_leaked(self):
        # Once used, each holds one machine; Ctrl-C may have come while it followed the clock.
        self.write(NEOPIXEL_PINS[0])
        for pin in self.outputs:
            self.show(pin)
        usage = self.board.usage()
        assert len(usage.dma_channels) == len(usage.state_machines) == len(self.outputs) + 1
        assert sum(usage.instruction_slots) <= 12 * len(usage.state_machines)

    def check_frames(self):
        """Returns how many there were."""
        self.board.advance(ms=3)
        total = 0
        for pin, first in self.first_edge.items():
            sent = frames(self.board.edges(pin)[first:])
            total += len(sent)
            for expected in self.expected[pin]:
                times = 0
                while sent and sent[0] == expected.picture and times < expected.most:
                    sent.pop(0)
                    times += 1
                assert times >= expected.least, pin
            assert not sent, pin
        return total


def test_no_mix_leaks_hardware_or_sends_a_wrong_frame():
    seed, total = int(os.environ.get("RZLED_MIXED_SEED", 0)), 0
    while total < FRAMES:
        seed += 1
        print(f"seed {seed}, after {total} frames")
        dice, (model, version) = random.Random(seed), BOARDS[seed % len(BOARDS)]
        with Board(model, version=version) as board:
            for _ in range(3):
                program = Program(board, dice)
                for _ in range(120):
                    program.step()
                total += program.check_frames()
                if dice.random() < 0.5:
                    for pin in list(program.outputs):
                        program.close(pin)
                    program.check_nothing_leaked()
                    assert sum(board.usage().instruction_slots) == 12
                for pin in program.outputs:  # the reset is to cut these off
                    program.show(pin)
                board.advance(us=dice.randrange(200))
                board.soft_reset()
