"""play() and play_async()."""

import pytest
import rzled
from leds import SK, frames, grb
from rzled import Lanes, Matrix, Strip, effects


@pytest.fixture(params=["play", "play_async"])
def play(request, board):
    import asyncio

    if request.param == "play":
        return rzled.play
    return lambda *arguments, **options: asyncio.run(rzled.play_async(*arguments, **options))


class Screen:
    """An output that only notes when it is shown, so that long runs are quick."""

    def __init__(self, board):
        self.board, self.shown_ms = board, []

    def show(self):
        self.shown_ms.append(self.board.now_ns / 1e6)

    async def show_async(self):
        self.show()


def idle():
    while True:
        yield


@pytest.mark.parametrize("fps", [60, 29.97, 144, 0.5])
def test_the_rate_does_not_drift_even_as_the_ticks_wrap(board, play, fps):
    board.advance(ms=(1 << 30) - 3000)
    screen = Screen(board)
    play(screen, idle(), fps=fps, seconds=1000 / fps)
    due_ms = [screen.shown_ms[0] + 1000 * frame / fps for frame in range(1000)]
    assert screen.shown_ms == pytest.approx(due_ms, abs=1.2)
    assert board.now_ns / 1e6 == pytest.approx(due_ms[-1] + 1000 / fps, abs=1.2)


def test_when_late_it_skips_ahead_and_stays_on_its_grid(board, play):
    def stalling():
        for frame in range(99):
            yield board.advance(ms=350) if frame == 2 else None

    screen = Screen(board)
    play(screen, stalling(), fps=10, seconds=1)
    times_ms = [ms - screen.shown_ms[0] for ms in screen.shown_ms]
    assert times_ms == pytest.approx([0, 100, 550, 550, 600, 700, 800, 900], abs=1.2)


@pytest.mark.parametrize("stall_s", [600, 1000, 1100])
def test_it_carries_on_after_a_stall_longer_than_the_ticks_can_tell(board, play, stall_s):
    screen = Screen(board)
    play(screen, (board.advance(ms=1000 * stall_s * (at == 1)) for at in range(6)), fps=10)
    assert screen.shown_ms[-1] - screen.shown_ms[1] < 402
    assert screen.shown_ms[-1] - screen.shown_ms[-2] == pytest.approx(100, abs=1.2)


def test_effects_share_an_output_by_its_segments_until_all_have_ended(board, play):
    def counting(pixels, count):
        for value in range(1, count + 1):
            yield pixels.fill(value)

    strip = Strip(2, 2, SK)
    play(strip, counting(strip.segment(0, 1), 2), counting(strip.segment(1), 3))
    assert frames(board.edges(2)) == [
        bytes([0, 0, a, 0, 0, b]) for a, b in [(1, 1), (2, 2), (2, 3)]
    ]


def test_it_shows_each_of_several_outputs(board, play):
    strip, lanes = Strip(2, 8, SK), Lanes(3, 2, 8, SK)
    play([strip, lanes], effects.fire(strip), effects.rainbow(lanes), seconds=0.05)
    for pin, pixels in (2, strip), (4, lanes[1]):
        sent = frames(board.edges(pin))
        assert len(set(sent)) == 3 and sent[-1] == grb(pixels.buf)


def test_it_ends_on_time_when_the_wire_is_slower_than_the_rate(board, play):
    strip = Strip(2, 100, SK)
    start_ns = board.now_ns
    play(strip, idle(), fps=2000, seconds=0.03)
    assert (board.now_ns - start_ns) / 1e6 == pytest.approx(30, abs=5)


def test_other_tasks_run_even_when_every_frame_is_late(board):
    import asyncio

    turns = []

    async def main():
        slow = (board.advance(ms=30) for _ in range(5))
        task = asyncio.create_task(rzled.play_async(Screen(board), slow))
        while not task.done():
            turns.append(await asyncio.sleep_ms(0))

    asyncio.run(main())
    assert len(turns) >= 5


def test_ctrl_c_ends_it_and_the_effect_can_go_on(board):
    strip = Strip(2, 3)
    effect = effects.breathe(strip)
    board.interrupt_in(40_000)
    with pytest.raises(KeyboardInterrupt):
        rzled.play(strip, effect)
    next(effect)


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda play, s: play(s, effects.fire), TypeError, r"such as effects.fire\(strip\)"),
        (lambda play, s: play(s, s.fill(0)), TypeError, "must `yield` after each frame"),
        (lambda play, s: play(s), TypeError, "an effect must be"),
        (lambda play, s: play(s, idle(), 30), TypeError, "not 30"),
        (lambda play, s: play(Matrix(s, 1, 1), idle()), TypeError, "the Strip or Lanes to show"),
        (lambda play, s: play(s, idle(), fps=0), ValueError, "fps must be 0.01 to 10000"),
        (lambda play, s: play(s, idle(), seconds=-1), ValueError, "seconds must be 0 to"),
    ],
)
def test_bad_arguments_are_named(play, call, error, words):
    with pytest.raises(error, match=words):
        call(play, Strip(2, 3))
