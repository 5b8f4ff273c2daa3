"""One start of an effect under a Light."""

from _thread import get_ident

from ubinascii import crc32
from urandom import getrandbits

from .._checks import check_effect
from .._drawing.beat import lent_clocks
from .._drawing.targets import run_of

if False:
    from typing import Any

    from .offers import Offer
    from .timing import Clock


class Run:
    """While the effect draws, its Beats and Axes take their time and seeds from here.

    So a run that follows an `earlier` one of the same effect goes on with the same picture.
    """

    def __init__(self, offer: "Offer", pixels: "Any", clock: "Clock", earlier: "Any") -> None:
        self.offer, self._pixels, self._clock = offer, pixels, clock
        is_same = earlier and earlier.offer is offer
        self._begin_ms: int = earlier._begin_ms if is_same else clock.read_ms()
        self._seed: int = earlier._seed if is_same else getrandbits(24)
        self.options: dict[str, Any] = {}
        self.has_failed = self.is_rehearsal = False
        self._state: Any = None
        self._frames: Any = None
        self._is_starting = self._lends_clock = True
        self._beats = self._seeds = self._first_checksum = 0

    def start(self, state: "dict[str, Any]") -> None:
        """Draw the first frame."""
        offer, self._state = self.offer, state
        try:
            self._draw_first()
            if offer.has_beat and not self._beats:
                offer.has_beat = False
                if offer.needs_speed():
                    self._draw_first()
        except Exception as error:
            self._fail(error)
        if not offer.has_beat:
            self._first_checksum = crc32(run_of(self._pixels).buf)
        self._is_starting = False

    def rehearse(self, state: "dict[str, Any]") -> None:
        """Start only to load the effect's code. A sequence then starts each of its entries."""
        self.is_rehearsal = True
        self.start(state)

    def step(self) -> None:
        """Draw the next frame. An effect that has ended or failed keeps its last."""
        try:
            if self._is_starting:
                self.start(self._state)
            elif self._frames:
                self._lending(next, self._frames)
        except StopIteration:
            self._frames = None
        except Exception as error:
            self._fail(error)
        except KeyboardInterrupt:  # it has ended the generator, which must restart
            self._is_starting = True
            raise

    def would_differ(self, state: "dict[str, Any]") -> bool:
        return self.offer.options(state, self._pixels) != self.options

    def can_restart_unseen(self) -> bool:
        """An effect that counts its own steps would go back to its first frame."""
        return self.offer.has_beat or crc32(run_of(self._pixels).buf) == self._first_checksum

    def start_beat(self) -> "tuple[Any, int]":
        self._beats += 1
        read_ms = self._clock.read_ms
        return read_ms, self._begin_ms if self._is_starting else read_ms()

    def next_seed(self) -> int:
        self._seeds += 1
        return self._seed + self._seeds

    def _draw_first(self) -> None:
        offer, function = self.offer, self.offer.function(self._pixels)
        self.options = options = offer.options(self._state, self._pixels)
        self._lends_clock, self._seeds = not offer.needs_speed(), 0
        self._pixels.fill(0)
        frames = self._lending(lambda pixels: function(pixels, **options), self._pixels)
        self._frames = check_effect("the effect %r" % offer.name, frames)
        try:
            self._lending(next, frames)
        except StopIteration:
            self._frames = None

    def _lending(self, action: "Any", argument: "Any") -> "Any":
        try:
            _lend(self._lends_clock and self)
            return action(argument)
        finally:
            _lend(None)

    def _fail(self, error: Exception) -> None:
        self._frames, self.has_failed = None, True
        self.offer.report(error)


def _lend(run: "Any") -> None:
    lent_clocks[get_ident() & 1] = run
