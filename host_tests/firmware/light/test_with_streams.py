"""A Light as a Receiver's `idle`."""

import numpy as np
import pytest
from lamp import BLUE, RED, Lamp
from leds import SK, frames
from rzled import stream
from rzled_dev import stream_packets as build


@pytest.fixture
def lamp(board):
    lamp = Lamp(board, colour=RED)
    receiver = stream.Receiver(lamp.strip, stream.Usb(), idle=lamp.light, timeout_ms=1500)

    def watch(ms, streamed=None):
        """The first LED every 20 ms."""
        seen = []
        for _ in range(ms // 20):
            if streamed:
                board.send_serial(build.adalight(bytes(streamed) * 4))
            for _ in range(10):
                receiver.poll()
                board.advance(ms=2)
            seen.append(lamp.chain.colours[0])
        return seen

    lamp.watch = watch
    return lamp


def test_it_gives_way_to_a_stream_and_fades_back(lamp):
    assert lamp.watch(100)[-1] == RED
    assert set(lamp.watch(100, BLUE)) == set(lamp.watch(1400)) == {BLUE}
    back = lamp.watch(800)
    assert back[-1] == RED and np.abs(np.diff(back, axis=0)).max() < 24


def test_on_and_brightness_hold_for_the_stream_also_while_it_pauses(lamp):
    lamp.light.set(0, brightness=0.5)
    assert set(lamp.watch(100, BLUE)) == {(0, 0, 57)}
    lamp.light.toggle()
    fading = lamp.watch(600, BLUE)
    assert len(set(fading)) > 15 and fading[-1] == (0, 0, 0)
    lamp.light.set(on=True, brightness=1, colour=0x00FF00)
    paused = lamp.watch(700)
    assert len(set(paused)) > 15 and paused[-1] == BLUE
    assert lamp.watch(1400)[-1] == (0, 255, 0)


def test_a_dark_picture_of_its_own_does_not_brighten_the_stream(lamp):
    lamp.light.set(0, colour=0x020000, brightness=0.01)
    assert lamp.watch(100)[-1] == (1, 0, 0) and lamp.watch(40, BLUE)[0] == (0, 0, 2)


def test_a_still_light_sends_only_now_and_then(board, lamp):
    lamp.watch(500)
    seen = len(board.edges(2))
    lamp.watch(1000)
    assert 3 <= len(frames(board.edges(2)[seen:], SK)) <= 4
