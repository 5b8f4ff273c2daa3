"""A lamp's one state, which every input changes, played as an effect."""

import sys

from .._checks import brief, check_number, listed
from .._loading import Packing, load
from .._viper import const

if False:
    from typing import Any, Self

_PAUSE_MS = const(50)


def _use_set(key: str) -> "Any":
    """A property, so that assigning it cannot pass in silence."""

    def refuse(self: "Light", value: object = None) -> None:
        raise AttributeError("use light.set(%s=...) and light.state[%r]" % (key, key))

    return property(refuse, refuse)


class Light:
    """An effect that can be changed while it plays, and fades to each change.

    `output` is a Strip, Lanes or a list of them, and `pixels` what to draw on, if not those.
    `effects` are the ones on offer, `save` is a file that keeps the state through a power cut,
    and the other keywords are the first state, unless one was saved.
    """

    def __init__(
        self,
        output: "Any",
        pixels: "Any" = None,
        *,
        effects: "Any" = None,
        fade_s: float = 0.5,
        save: "str | None" = None,
        **state: "Any",
    ) -> None:
        with Packing():  # or the heap would be too broken up for a web server to follow
            built_in = sys.modules["rzled"].effects
            built_in.Layer, built_in.solid  # noqa: B018  # loads what the light's own parts import
            offers_of, rules_type, wishes_type, player_type = load(_import_parts)
            self._offers, self._names = offers_of(effects)
            if any(
                [offer.is_built_in and offer.name != "solid" for offer in self._offers.values()]
            ):
                built_in.Field  # noqa: B018  # what those are made of; a sign does without

        outputs = listed(output)
        for output in outputs:
            if not hasattr(output, "dim"):
                raise TypeError(
                    "output must be a Strip, Lanes or a list of them, not " + brief(output)
                )
        targets = outputs if pixels is None else listed(pixels)
        self.fade_ms = _fade_ms(fade_s)
        self._rules = rules_type(self._names, targets)
        state = self._rules.defaults() | self._rules.checked(state)
        self._memory = None if save is None else load(_import_memory)(save)
        if self._memory:
            state = self._memory.recall(state, self._rules)
        self._wishes = wishes_type(state)
        self._player = player_type(outputs, targets)
        # These and fade_ms are for play() and the web server to read.
        self.outputs, self.targets = outputs, targets
        self.is_resting = False  # whether the last frame need not be shown
        self.is_streaming = False  # whether it has given way to a stream
        self.wishes_taken = 0

    on = _use_set("on")
    brightness = _use_set("brightness")
    colour = _use_set("colour")
    effect = _use_set("effect")
    palette = _use_set("palette")
    speed = _use_set("speed")

    @property
    def state(self) -> "dict[str, Any]":
        """A copy of what was last asked for. The LEDs may still be fading there."""
        state = self._wishes.state()
        palette = state["palette"]
        return state | {"palette": palette.copy() if hasattr(palette, "copy") else palette}

    @property
    def names(self) -> "list[str]":
        return list(self._names)

    def set(self, fade_s: "float | None" = None, **changes: "Any") -> None:
        """Check all, then change all, and return at once. Safe from a callback or either core."""
        fade_ms = self.fade_ms if fade_s is None else _fade_ms(fade_s)
        checked = self._rules.checked(changes)
        self._wishes.add(checked, lambda _: checked, fade_ms)

    def toggle(self) -> None:
        self._wishes.add(("on",), lambda state: {"on": not state["on"]}, self.fade_ms)

    def next_effect(self) -> None:
        names = self._names

        def change(state: "dict[str, Any]") -> "dict[str, Any]":
            return {"effect": names[(names.index(state["effect"]) + 1) % len(names)]}

        self._wishes.add(("effect",), change, self.fade_ms)

    def __iter__(self) -> "Self":
        return self

    def __next__(self) -> None:
        self._follow_wishes()
        self.is_resting = not self._player.draw()

    def load_ahead(self) -> None:
        """For the web server, whose requests leave the heap in small pieces.

        A later effect would find no room there for a font, or for the 9 kB by which MicroPython's
        table of names grows. So each of the user's effects draws a frame now, off screen.
        """
        with Packing():
            for offer in self._offers.values():
                try:
                    if offer.is_built_in:
                        offer.load_names()
                    else:
                        self._player.rehearse(offer, self._wishes.state())
                except MemoryError as error:
                    offer.report(error)

    def options_in_use(self) -> "list[str]":
        """For the web page: which of colour, palette and speed the effect may mind."""
        return self._offers[self._wishes.state()["effect"]].options_in_use()

    def dim_stream(self) -> bool:
        """For a Receiver, in place of next(): whether the stream's frame needs showing again."""
        self._follow_wishes()
        has_begun, self.is_streaming = not self.is_streaming, True
        return self._player.dim(has_begun)

    def dim_paused_stream(self, silence_ms: int) -> bool:
        """The same between a stream's frames. A quick stream's next frame is soon enough."""
        return silence_ms >= _PAUSE_MS and self.dim_stream()

    def come_back(self) -> None:
        """For a Receiver whose stream has ended: fade from its last frame."""
        self.is_streaming = False
        self._player.come_back(self.fade_ms)

    def _follow_wishes(self) -> None:
        if wish := self._wishes.take():
            state, fades_ms = wish
            self.wishes_taken += 1
            self._player.obey(state, self._offers[state["effect"]], fades_ms)
            if self._memory:
                self._memory.note(state)
        elif self._memory:
            self._memory.save_if_due()


def _fade_ms(fade_s: float) -> int:
    return round(1000 * check_number("fade_s", fade_s, 0, 86_400))


def _import_parts() -> "Any":
    from .._drawing import palettes
    from . import timing, rules, wishes, offers, run, picture, dimmer, player

    return offers.offers_of, rules.Rules, wishes.Wishes, player.Player


def _import_memory() -> "Any":
    from .memory import Memory

    return Memory
