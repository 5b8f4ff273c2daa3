"""A Light's frames: its pictures, its level, and whether there is anything new to show."""

from .._viper import const
from .dimmer import Dimmer
from .picture import Picture
from .timing import Clock, Fade, Stopwatch

if False:
    from typing import Any

    from .offers import Offer

# Some chips start a show of their own when data stops, and a strip may be plugged in late.
_RESEND_MS = const(250)
_STILL_FRAMES = const(20)  # a slow effect repeats fewer in a row, and so keeps a steady rate


class Player:
    """What runs each frame keeps to 11 words of locals and stack, or is native.

    A larger frame comes from the heap, and in a light's packed heap each takes 0.3 ms to find.
    """

    def __init__(self, outputs: "Any", targets: "Any") -> None:
        self._clock = Clock()
        self._pictures = [Picture(target, self._clock) for target in targets]
        self._dimmers = [Dimmer(output) for output in outputs]
        self._dithers = any([output.dither for output in outputs])
        self._level, self._lit = Fade(0), Fade(0)
        self._is_on = False
        self._frames_to_rest, self._since_shown = 0, Stopwatch()

    def obey(self, state: "dict[str, Any]", offer: "Offer", fades_ms: "dict[str, int]") -> None:
        if "speed" in fades_ms:
            self._clock.speed.go(state["speed"], fades_ms["speed"])
        restart_ms = fades_ms.get("speed") if offer.needs_speed() else None
        fade_ms = fades_ms.get("picture", restart_ms)
        if fade_ms is not None:
            for picture in self._pictures:
                # Changed while it is off, it comes on with nothing of the old picture.
                picture.want(offer, state, fade_ms if self._is_drawing() else 0)
        if "level" in fades_ms:
            self._is_on = state["on"]
            level = state["brightness"] if self._is_on else 0
            self._level.go(level, fades_ms["level"])
            self._lit.go(1 if level else 0, fades_ms["level"])

    def draw(self) -> bool:
        """Whether the outputs need showing."""
        has_drawn = is_new_picture = False
        if self._is_drawing():
            self._clock.advance()
            for picture in self._pictures:
                has_drawn |= picture.draw()
                is_new_picture |= picture.is_new
        if self.dim(is_new_picture) or ((has_drawn or self._dithers) and self._lit.value > 0):
            self._frames_to_rest = _STILL_FRAMES
        elif self._frames_to_rest:
            self._frames_to_rest -= 1
        elif self._since_shown.ms() >= _RESEND_MS:
            self._since_shown.restart()
        else:
            return False
        return True

    def rehearse(self, offer: "Offer", state: "dict[str, Any]") -> None:
        self._pictures[0].rehearse(offer, state)

    def come_back(self, fade_ms: int) -> None:
        for picture in self._pictures:
            picture.fade_from_target(fade_ms)

    def dim(self, is_new_picture: bool) -> bool:
        """Whether a brightness has changed."""
        has_changed = self._move_level()
        for dimmer in self._dimmers:
            if dimmer.apply(is_new_picture):
                has_changed = True
        return has_changed

    def _move_level(self) -> bool:
        """Whether it has moved."""
        if not self._level.update() | self._lit.update():
            return False
        for dimmer in self._dimmers:
            dimmer.set_level(self._level.value, self._lit.value)
        return True

    def _is_drawing(self) -> bool:
        return self._is_on or self._level.is_moving
