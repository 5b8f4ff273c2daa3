"""The effects that a Light offers, and which of its options each one takes."""

import sys

from .._checks import brief, report_short_ram
from .._drawing.targets import gamma_of
from .._drawing.white import kelvin
from .._loading import load

if False:
    from typing import Any

_BUILT_IN = "solid rainbow breathe chase wipe comet twinkle fire waves ocean plasma"
_OPTIONS = "colour", "palette", "speed"


class Offer:
    """With no `function`, it is the built-in effect of that name, and loads at its first start."""

    def __init__(self, name: str, function: "Any" = None) -> None:
        self.name, self._function = name, function
        self.is_built_in = function is None
        self.has_beat = True  # until a first frame has shown that it makes none
        self._takes: Any = None  # each of its options, and whether it has no default for that
        self._is_reported = False

    def load_names(self) -> None:
        """MicroPython keeps a module's names, also when the module is dropped again."""
        if self._function is None:
            load(lambda: __import__("rzled.effects._" + self.name), keep=False)

    def function(self, pixels: "Any") -> "Any":
        if self._function is None:
            self._function = getattr(sys.modules["rzled"].effects, self.name)
        if self._takes is None:
            self._takes = _options_of(self._function, pixels)
        return self._function

    def options(self, state: "dict[str, Any]", pixels: "Any") -> "dict[str, Any]":
        """Its keywords for this state. Beats get their speed from the clock instead."""
        options = {}
        for key, is_needed in (self._takes or {}).items():
            if state[key] is not None and not (key == "speed" and self.has_beat):
                options[key] = state[key]
            elif is_needed:
                options[key] = _stand_in(key, pixels)
        return options

    def options_in_use(self) -> "list[str]":
        takes = _OPTIONS if self._takes is None else self._takes
        return [key for key in _OPTIONS if key in takes or (key == "speed" and self.has_beat)]

    def needs_speed(self) -> bool:
        """Whether it must be told its speed as a number, and so start again for a new one."""
        return not self.has_beat and "speed" in self._takes

    def report(self, error: Exception) -> None:
        if self._is_reported:
            return
        self._is_reported = True
        if isinstance(error, MemoryError):
            report_short_ram("for the effect %r" % self.name)
        else:
            print("rzled: the effect %r has failed, so the light shows a plain colour" % self.name)
            sys.print_exception(error)


def offers_of(effects: "Any") -> "tuple[dict[str, Offer], list[str]]":
    """By name, and the names in order."""
    built_in = _BUILT_IN.split()
    if effects is None:
        effects = built_in
    elif isinstance(effects, dict):
        effects = list(effects.items())
    if not isinstance(effects, (list, tuple)) or not effects:
        raise TypeError("effects must be a dict or a list of at least one, not " + brief(effects))
    offers, names = {}, []
    for entry in effects:
        if isinstance(entry, str):
            if entry not in built_in:
                known = ", ".join(built_in)
                raise ValueError("no built-in effect %s; there are %s" % (brief(entry), known))
            offer = Offer(entry)
        elif _is_named_function(entry):
            offer = Offer(entry[0], entry[1])
        else:
            raise TypeError(
                'an effect on offer must be a name and a function, such as ("fire", effects.fire),'
                " not " + brief(entry)
            )
        if offer.name in offers:
            raise ValueError("the effect %r is offered twice" % offer.name)
        offers[offer.name] = offer
        names.append(offer.name)
    return offers, names


def _is_named_function(value: "Any") -> bool:
    is_pair = isinstance(value, (list, tuple)) and len(value) == 2
    return is_pair and isinstance(value[0], str) and callable(value[1])


def _options_of(function: "Any", pixels: "Any") -> "dict[str, bool]":
    """MicroPython cannot list a function's arguments. But calling a generator's only binds them."""
    for chosen in range(7, 0, -1):  # a bit for each option; a set comes before its subsets
        keys = [key for bit, key in enumerate(_OPTIONS) if chosen >> bit & 1]
        if _accepts(function, pixels, keys):
            return {key: not _accepts(function, pixels, set(keys) - {key}) for key in keys}
    return {}


def _accepts(function: "Any", pixels: "Any", keys: "Any") -> bool:
    options = {key: _stand_in(key, pixels) for key in keys}
    try:
        function(pixels, **options)
    except TypeError:
        return False
    return True


def _stand_in(key: str, pixels: "Any") -> "Any":
    if key == "colour":
        return kelvin(2700, gamma_of(pixels))
    return "rainbow" if key == "palette" else 1
