"""What a Light draws on one target: an effect, and the crossfade to it from what was there."""

from .._checks import check_stack, is_sequence
from .._drawing.layers import Layer, offscreen
from .._drawing.targets import run_of
from .._viper import const
from .offers import Offer
from .run import Run
from .timing import Fade, Stopwatch

if False:
    from typing import Any

    from .timing import Clock

_SLIDER_GAP_MS = const(100)  # changes that come closer together are a knob's or a slider's
_SLIDER_FADE_MS = const(2000)  # unless they ask for a longer fade than this
_SLIDER_STEP = const(64)  # of a channel, at the most


class Picture:
    """The effect draws on the front layer. The back layer has the one before, or a still of it."""

    def __init__(self, target: "Any", clock: "Clock") -> None:
        self._buf, self._clock = run_of(target).buf, clock
        self._front, self._back = Layer(target), Layer(target)
        self._front_buf = run_of(self._front.pixels).buf
        self._coming: Any = None
        self._going: Run | None = None
        self._is_goings_turn = False
        self._back_share = Fade(0)  # in 256ths
        self._plain = Offer("solid")  # in place of an effect that has failed
        self.is_new = False  # whether an effect began, or a crossfade ended, in the last frame
        # What is wanted
        self._offer = self._plain
        self._state: dict[str, Any] = {}
        self._fade_ms, self._is_due, self._is_slid = 0, False, False
        self._since_wanted, self._since_started = Stopwatch(), Stopwatch()
        self._start_ms = 0  # how long the last start took

    def want(self, offer: "Offer", state: "dict[str, Any]", fade_ms: int) -> None:
        """It starts with the next draw()."""
        if any([state[key] != self._state.get(key) for key in ("colour", "palette", "speed")]):
            self._is_slid = self._since_wanted.ms() < _SLIDER_GAP_MS and fade_ms <= _SLIDER_FADE_MS
            self._since_wanted.restart()
        self._offer, self._state, self._fade_ms, self._is_due = offer, state, fade_ms, True

    def rehearse(self, offer: "Offer", state: "dict[str, Any]") -> None:
        """Draw the effect's first frame where nobody sees it."""
        Run(offer, offscreen(self._front.pixels), self._clock, None).rehearse(state)

    def fade_from_target(self, fade_ms: int) -> None:
        """Begin a crossfade from what the LEDs show now."""
        run_of(self._back.pixels).buf[:] = self._buf
        self._going = None
        self._begin_fade(fade_ms)

    def draw(self) -> bool:
        """Whether the target has changed."""
        self.is_new = self._is_due and self._change()
        if not self.is_new:
            self._step()
        elif self._going:
            self._going.step()
        if self._coming.has_failed and not self._is_due:
            self._offer, self._is_due = self._plain, True
        if self._back_share.update():
            self._crossfade()
        elif self._front_buf == self._buf:
            return False
        else:
            self._front.blend()
        return True

    def _step(self) -> None:
        """Two effects that follow the clock take turns, so a crossfade costs no more than one."""
        coming, going = self._coming, self._going
        if going and going.offer.has_beat and coming.offer.has_beat:
            self._is_goings_turn = not self._is_goings_turn
            (going if self._is_goings_turn else coming).step()
        else:
            coming.step()
            if going:
                going.step()

    def _crossfade(self) -> None:
        if not self._back_share.is_moving:
            self._going, self.is_new = None, True
        self._front.blend()
        self._back.blend(int(self._back_share.value))

    def _change(self) -> bool:
        """Whether it has started an effect, which has then drawn its first frame."""
        earlier, fade_ms = self._coming, self._fade_ms
        is_same = earlier and earlier.offer is self._offer and not earlier.has_failed
        if is_same and not earlier.would_differ(self._state):
            self._back_share.go(0, fade_ms)
            self._is_due = False
            return False
        if is_same and self._must_wait():
            return False

        check_stack(10)  # rather than have every effect fail, on a thread's default stack
        if is_same and self._is_slid and self._is_small_step(earlier.options):
            self._back_share.go(0, fade_ms)  # a crossfade for each step would smear what moves
        elif self._back_share.is_moving:
            self.fade_from_target(fade_ms)
        else:
            self._front, self._back, self._going = self._back, self._front, earlier
            self._front_buf = run_of(self._front.pixels).buf
            self._begin_fade(fade_ms)
        self._since_started.restart()
        self._coming = Run(self._offer, self._front.pixels, self._clock, earlier)
        self._coming.start(self._state)
        self._is_due, self._start_ms = False, self._since_started.ms()
        return True

    def _must_wait(self) -> bool:
        """A knob that turns may take a quarter of the time for starts, and none that shows."""
        if self._is_slid and self._since_started.ms() < 4 * self._start_ms:
            return True
        is_turning = self._since_wanted.ms() < _SLIDER_GAP_MS
        return is_turning and not self._coming.can_restart_unseen()

    def _begin_fade(self, fade_ms: int) -> None:
        self._back_share = Fade(256)
        self._back_share.go(0, fade_ms)

    def _is_small_step(self, old: "dict[str, Any]") -> bool:
        """Whether only the colour differs, and by so little that it needs no fade."""
        new = self._offer.options(self._state, self._front.pixels)
        if "colour" not in old or "colour" not in new or old | {"colour": new["colour"]} != new:
            return False
        pairs = zip(_channels(old["colour"]), _channels(new["colour"]))
        return max([abs(before - after) for before, after in pairs]) <= _SLIDER_STEP


def _channels(colour: "Any") -> "Any":
    if is_sequence(colour):
        return (colour + (0,))[:4]
    return colour >> 16 & 255, colour >> 8 & 255, colour & 255, colour >> 24
