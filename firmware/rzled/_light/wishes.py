"""Carries changes from wherever they are asked for to the frame that makes them."""

from .._turns import Turn

if False:
    from typing import Any

# The keys of one part share a fade.
_PARTS = {
    "on": "level",
    "brightness": "level",
    "colour": "picture",
    "effect": "picture",
    "palette": "picture",
    "speed": "speed",
}


class Wishes:
    """A wish is a whole state, and each part's fade. None is ever changed, so reading is safe.

    A fade is a list of its length in ms, which is a new object each time that it is asked for.
    """

    def __init__(self, state: "dict[str, Any]") -> None:
        self._turn = Turn()
        self._latest: Any = state, {part: [0] for part in _PARTS.values()}
        self._latest_by_kind = [None, self._latest]  # with a fade, and without
        self._taken: Any = None, {}
        self._taken_at_once: Any = None

    def state(self) -> "dict[str, Any]":
        return self._latest[0]

    def add(self, keys: "Any", change: "Any", fade_ms: int) -> None:
        """`change(state)` gives the new values of `keys`. It must have no `if` and no loop."""
        fades = {_PARTS[key]: [fade_ms] for key in keys}
        with self._turn:  # with no jump in here, no callback can come and wait for the lock
            state, earlier_fades = self._latest
            self._latest = wish = state | change(state), earlier_fades | fades
            self._latest_by_kind[fade_ms == 0] = wish

    def take(self) -> "Any":
        """None, or a new state and the fade in ms of each part that has been asked for."""
        wish = self._latest_by_kind[True]
        if wish is self._taken_at_once:
            wish = self._latest
        else:  # it gets a frame of its own, so that a fade asked for right after starts there
            self._taken_at_once = wish
        return None if wish is self._taken else self._news(wish)

    def _news(self, wish: "Any") -> "Any":
        known, self._taken = self._taken[1], wish
        state, fades = wish
        return state, {part: fade[0] for part, fade in fades.items() if fade is not known.get(part)}
