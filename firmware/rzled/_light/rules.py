"""What a Light's state may hold."""

from .._checks import brief, check_colour, check_number, is_sequence
from .._drawing.palettes import colours_by_place
from .._drawing.targets import run_of, step_of

if False:
    from typing import Any


class Rules:
    def __init__(self, names: "list[str]", targets: "Any") -> None:
        self._names = names
        self._channels = min([abs(step_of(run_of(target))) for target in targets])

    def defaults(self) -> "dict[str, Any]":
        return {
            "on": True,
            "brightness": 1,
            "colour": None,
            "effect": self._names[0],
            "palette": None,
            "speed": 1,
        }

    def checked(self, changes: "dict[str, Any]") -> "dict[str, Any]":
        """The values as the state keeps them: fit for JSON, and sharing nothing with the caller."""
        return {key: self._checked(key, value) for key, value in changes.items()}

    def _checked(self, key: str, value: "Any") -> "Any":
        if key == "on":
            if value not in (False, True):
                raise TypeError("on must be True or False, not " + brief(value))
            return bool(value)
        if key == "brightness":
            return check_number(key, value, 0, 1)
        if key == "speed":
            return check_number(key, value, 0, 100)
        if key == "effect":
            if value not in self._names:
                names = ", ".join(self._names)
                raise ValueError("no effect %s; there are %s" % (brief(value), names))
            return value
        if key == "colour":
            if value is not None:
                check_colour(value, self._channels)
            return _own(value)
        if key == "palette":
            return None if value is None else self._checked_palette(value)
        raise TypeError("a light has no %s; it has %s" % (key, ", ".join(sorted(self.defaults()))))

    def _checked_palette(self, stops: "Any") -> "Any":
        colours = colours_by_place(stops)
        if self._channels == 3 and any([colour[3] for colour in colours.values()]):
            raise ValueError("the palette has a white value, but the pixels have 3 channels")
        if isinstance(stops, str):
            return stops
        if is_sequence(stops):
            return [_own(stop) for stop in stops]
        return {at: colour[: self._channels] for at, colour in colours.items()}


def _own(colour: "Any") -> "Any":
    return tuple(colour) if is_sequence(colour) else colour
