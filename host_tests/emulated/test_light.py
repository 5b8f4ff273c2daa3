"""Light and auto_white on real MicroPython."""

import json

import pytest
from leds import SK, frames, twins_in_place_of_assembly
from rzled import chips
from rzled_tools.install.package import board_files

SETUP = """
import gc, machine, micropython, time
from rzled import Light, Strip, play
strip = Strip(2, 4, "SK6805_EC20", order="RGB", max_ma=100)
"""


def last_pixel(pico):
    return tuple(frames(pico.edges[2], SK)[-1][:3])


@pytest.mark.parametrize("board", ["pico", "pico2"])
def test_every_effect_plays_and_steady_frames_allocate_nothing(boot_two_cores, board):
    pico = boot_two_cores(board, [2])
    printed = pico.run(
        SETUP
        + """
def frame():
    next(light)
    strip.show()
light = Light(strip, fade_s=0.01, brightness=0.5, colour=(255, 0, 0), palette="ice", speed=3)
for name in light.names:
    light.next_effect()
    for _ in range(2):
        frame()
    micropython.heap_lock()
    for _ in range(3):
        frame()
    micropython.heap_unlock()
strip.wait()
print(light.state["effect"])
"""
    )
    assert printed == "solid\n" and last_pixel(pico) == (57, 0, 0)


def test_own_effects_get_their_options_and_one_that_fails_is_reported_once(boot_two_cores):
    pico = boot_two_cores("pico", [2])
    printed = pico.run(
        SETUP
        + """
def needs(pixels, speed, colour):
    pixels.fill((colour >> 16, speed, 0))
    yield
def broken(pixels, palette=None):
    yield 1 / 0
light = Light(strip, effects=[("needs", needs), ("broken", broken)], fade_s=0, speed=7)
def look(**changes):
    light.set(**changes)
    play(strip, light, seconds=0.05)
    print(strip[0])
look()
look(colour=0x090000, speed=2)
look(effect="broken")
look(colour=0x000005, palette="ice")
"""
    ).splitlines()
    assert printed[:2] == ["(255, 7, 0)", "(9, 2, 0)"] and "'broken' has failed" in printed[2]
    assert printed[-3:] == ["ZeroDivisionError: divide by zero", "(9, 0, 0)", "(0, 0, 5)"]


@pytest.mark.parametrize("board", ["pico", "pico2"])
def test_no_change_is_lost_between_two_cores_and_a_timer(boot_two_cores, board):
    pico = boot_two_cores(board, [2])
    printed = pico.run(
        SETUP
        + """
import _thread
def plain(pixels, colour):
    pixels.fill(colour)
    yield
light = Light(strip, effects=[(str(name), plain) for name in range(251)], fade_s=0.01, colour=0)
ticks, done = [], []
def tick(_):
    light.next_effect()
    ticks.append(1)
def other_core():
    for step in range(101):
        light.next_effect()
        light.set(colour=step)
    done.append(1)
timer = machine.Timer(period=3, callback=tick)
_thread.start_new_thread(other_core, ())
for _ in range(50):
    light.next_effect()
    light.toggle()
    if _ % 10 == 0:
        next(light)
while not done:
    pass
timer.deinit()
play(strip, light, seconds=0.1)
print(int(light.state["effect"]) == (151 + len(ticks)) % 251, light.state["on"], len(ticks) > 10)
"""
    )
    assert printed == "True True True\n" and last_pixel(pico) == (0, 0, 100)


@pytest.mark.parametrize("stack_bytes", [0, 8192])
def test_it_plays_on_the_other_core_or_says_what_that_needs(boot_two_cores, stack_bytes):
    pico = boot_two_cores("pico", [2])
    printed = pico.run(
        SETUP
        + f"""
import _thread
light, done = Light(strip, fade_s=0, speed=0, palette=[0x000900]), []
def perform():
    try:
        play(strip, light, seconds=0.1)
        light.set(effect="rainbow")
        play(strip, light, seconds=0.1)
    except RuntimeError as error:
        print(error)
    done.append(1)
_thread.stack_size({stack_bytes})
_thread.start_new_thread(perform, ())
while not done:
    pass
"""
    )
    if stack_bytes:
        assert not printed and last_pixel(pico) == (0, 9, 0)
    else:
        assert printed.startswith("rzled needs more stack here; call _thread.stack_size(8192)")


def test_the_state_is_saved_to_flash_and_a_cut_off_file_is_not_believed(boot):
    pico = boot(setup=SETUP, files=board_files() | {"light.json": b'{"format": 1, "speed": 2'})
    printed = pico.run(
        """
light = Light(strip, save="light.json")
print(light.state["speed"])
light.set(brightness=0.25, colour=(1, 2, 3), palette={0: 0, 255: 0xFF0000})
next(light)
next(light)
time.sleep(3.1)
next(light)
print(Light(strip, save="light.json").state == light.state)
print(open("light.json").read())
import os
print(*sorted(os.listdir()))
""",
        exact=False,
        limit_ms=9000,
    ).splitlines()
    assert "is not used" in printed[0] and printed[1:3] == ["1", "True"]
    assert json.loads(printed[3])["palette"] == {"0": [0, 0, 0], "255": [255, 0, 0]}
    assert printed[4] == "lib light.json"


@pytest.mark.parametrize("board", ["pico", "pico2"])
@pytest.mark.parametrize("twins", [False, True])
def test_auto_white_sends_grey_on_w(boot_two_cores, board, twins):
    files = twins_in_place_of_assembly() if twins else board_files()
    pico = boot_two_cores(board, [2], files)
    pico.run("""
import micropython
from rzled import Lanes, Strip
for dither in False, True:
    for kind, size in (Strip, (2,)), (Lanes, (2, 2)):
        output = kind(2, *size, chip="SK6812_RGBW", auto_white=True, dither=dither, max_ma=999)
        output.gradient((200, 50, 20), (90, 90, 90, 200))
        micropython.heap_lock()
        output.show()
        micropython.heap_unlock()
        output.wait()
""")
    wanted = bytes([30, 180, 0, 20, 35, 35, 35, 255])
    assert frames(pico.edges[2], chips.SK6812_RGBW) == [wanted] * 4


def test_an_effect_keeps_about_the_stack_that_the_first_light_left_it(boot_two_cores):
    printed = boot_two_cores("pico").run(
        SETUP
        + """
import asyncio
from rzled import play_async
def mine(pixels, colour=0):
    print(micropython.stack_use() - outside)
    yield
light, outside = Light(strip, effects=[("mine", mine)]), micropython.stack_use()
light.set(1, colour=0xFFFF)
asyncio.run(play_async(strip, light, seconds=0.05))
"""
    )
    assert len(printed.split()) == 2 and max(map(int, printed.split())) < 3200
