"""Between WLED's JSON and a Light, which is one segment there. It knows no socket."""

from math import log

import ujson

from .._checks import brief, check_int, check_number
from .._fields.palettes import channels_of, palette_names
from .._pixels.pixels import layout_of
from .._pixels.white import kelvin
from .._viper import const

if False:
    from typing import Any

MAX_JSON_BYTES = const(2048)
_MAX_CONTAINERS = const(32)
_WARM_K = const(2700)
_STEPS_TO_DOUBLE = const(40)  # of sx, which runs from 0 to 255 and is speed 1 at 128


class Wled:
    def __init__(self, light: "Any", name: str) -> None:
        self._light, self._name = light, name
        outputs = light.outputs
        layouts = [layout_of(target) for target in light.pixels]
        self._count = sum([len(layout.map or layout.places) for layout in layouts])
        self._channels = min([len(output.order) for output in outputs])
        # With auto_white, a client that sends only colours gets the most out of W.
        self._offers_white = self._channels == 4 and not outputs[0].auto_white
        self._gamma = outputs[0].gamma
        self._transition = round(light.fade_s * 10)
        self._warm = kelvin(_WARM_K, self._gamma)
        self._white = _WARM_K, self._warm  # the last that was asked for by its temperature
        self.effects: list[str] = light.names
        self.palettes = ["default"] + palette_names() + ["custom"]

    def state(self) -> "dict[str, Any]":
        state = self._light.state
        segment = {"id": 0, "start": 0, "stop": self._count, "len": self._count}
        segment.update(self._segment(state), on=True, bri=255, ix=128)
        return {
            "on": state["on"] and state["brightness"] > 0,
            "bri": _bri(state),
            "transition": self._transition,
            "ps": -1,
            "pl": -1,
            "lor": 0,
            "mainseg": 0,
            "nl": {"on": False},
            "udpn": {"send": False, "recv": False},
            "seg": [segment],
        }

    def info(self, board: "dict[str, Any]") -> "dict[str, Any]":
        """`board` has what only that knows, such as its addresses."""
        light, abilities = self._light, 3 if self._offers_white else 1
        colour = light.state["colour"]
        return board | {
            "ver": "0.15.0",  # the version of the API, by which clients choose how to speak
            "vid": 2412100,
            "name": self._name,
            "brand": "rzled",
            "product": "rzled",
            "opt": 0,  # no firmware updates
            "live": light.is_streaming,
            "fxcount": len(self.effects),
            "palcount": len(self.palettes),
            "fs": {"u": 1, "t": 1, "pmt": 1},
            "leds": {
                "count": self._count,
                "rgbw": self._offers_white,
                "lc": abilities,
                "seglc": [abilities],
                "maxseg": 1,
            },
            "rzled": {  # for our own page
                "gamma": self._gamma,
                "own": colour is None,
                "kelvin": self._white[0] if colour == self._white[1] else 0,
                "uses": light.options,
            },
        }

    def apply(self, request: "dict[str, Any]") -> None:
        """Change all or, with a TypeError or ValueError, nothing. Unknown keys and ids pass.

        A value that equals the reported one is no change. So a client that sends a whole state
        back neither rounds the light's values nor replaces an effect's own colour.
        """
        state = self._light.state
        changes, white = self._master_changes(request, state), self._white
        for segment in _our_segments(request.get("seg", [])):
            if isinstance(segment.get("cct"), int) and segment["cct"] > 255:
                temperature_k = check_int("cct", segment["cct"], 1000, 12_000)
                white = temperature_k, kelvin(temperature_k, self._gamma)
                changes["colour"] = white[1]
            changes.update(self._segment_changes(segment, state))
        transition = _tenths("transition", request.get("transition", self._transition))
        fade_s = _tenths("tt", request.get("tt", transition)) / 10
        if changes:
            is_default = "tt" not in request and transition == round(self._light.fade_s * 10)
            self._light.set(None if is_default else fade_s, **changes)
        self._transition, self._white = transition, white

    def _segment(self, state: "dict[str, Any]") -> "dict[str, Any]":
        colour, palette, speed = state["colour"], state["palette"] or "default", state["speed"]
        colour = channels_of(self._warm if colour is None else colour)
        steps = round(_STEPS_TO_DOUBLE * log(speed) / log(2)) if speed else -128
        return {
            "col": [list(colour[: 4 if self._offers_white else 3])],
            "fx": self.effects.index(state["effect"]),
            "pal": self.palettes.index(palette if isinstance(palette, str) else "custom"),
            "sx": min(max(128 + steps, 0), 255),
        }

    def _master_changes(self, request: "Any", state: "dict[str, Any]") -> "dict[str, Any]":
        changes: dict[str, Any] = {}
        if "bri" in request:  # which alone also switches, as in WLED
            bri = check_int("bri", request["bri"], 0, 255)
            changes["on"] = bri > 0
            if bri and bri != _bri(state):
                changes["brightness"] = bri / 255
        if request.get("on") == "t":
            changes["on"] = not (state["on"] and state["brightness"])
        elif "on" in request:
            if request["on"] not in (False, True):
                raise TypeError('on must be true, false or "t", not ' + brief(request["on"]))
            changes["on"] = request["on"] and changes.get("on", True)
        if changes.get("on") and not changes.get("brightness", state["brightness"]):
            changes["brightness"] = 1 / 255  # a knob has turned it right down
        return changes

    def _segment_changes(self, segment: "Any", state: "dict[str, Any]") -> "dict[str, Any]":
        reported = self._segment(state)
        changes: dict[str, Any] = {}
        colours = segment.get("col") or [[]]
        if not isinstance(colours, list):
            raise TypeError("col must be a list of colours, not " + brief(colours))
        if colours[0] is None:
            changes["colour"] = None
        elif colours[0] != [] and colours[0] != reported["col"][0]:
            changes["colour"] = _colour(colours[0])[: self._channels]
        for key in "fx", "pal", "sx":
            value = check_int(key, segment.get(key, reported[key]), 0, 255)
            if value == reported[key]:
                continue
            if key == "sx":
                changes["speed"] = 2 ** ((value - 128) / _STEPS_TO_DOUBLE)
            elif key == "fx" and value < len(self.effects):
                changes["effect"] = self.effects[value]
            elif key == "pal" and value < len(self.palettes) - 1:
                changes["palette"] = self.palettes[value] if value else None
        return changes


def parsed(data: "bytes | str") -> "dict[str, Any]":
    """It refuses JSON that would fill the heap."""
    data = (data.encode() if isinstance(data, str) else data).strip()
    if len(data) > MAX_JSON_BYTES:
        raise ValueError("the JSON must be at most %d bytes, not %d" % (MAX_JSON_BYTES, len(data)))
    if data.count(b"[") + data.count(b"{") > _MAX_CONTAINERS:
        raise ValueError("the JSON must have at most %d lists and objects" % _MAX_CONTAINERS)
    try:
        if data.startswith(b"{") and data.endswith(b"}"):  # MicroPython would take one cut off
            request = ujson.loads(data.decode())
            if isinstance(request, dict):
                return request
    except ValueError:
        pass
    raise ValueError("the body must be a JSON object")


def _bri(state: "dict[str, Any]") -> int:
    return max(round(255 * state["brightness"]), 1)


def _tenths(name: str, value: object) -> int:
    return round(check_number(name, value, 0, 65535))


def _our_segments(value: "Any") -> "list[Any]":
    ours = []
    for index, segment in enumerate(value if isinstance(value, list) else [value]):
        if not isinstance(segment, dict):
            raise TypeError("seg must hold objects, not " + brief(segment))
        if segment.get("id", index) == 0:
            ours.append(segment)
    return ours


def _colour(value: "Any") -> "tuple[int, ...]":
    """From [r, g, b], [r, g, b, w], "RRGGBB" or "RRGGBBWW"."""
    if isinstance(value, str) and len(value) in (6, 8):
        try:
            value = list(bytes.fromhex(value))
        except ValueError:
            pass
    if not isinstance(value, list) or len(value) not in (3, 4):
        raise TypeError('a colour must be [r, g, b] or "RRGGBB", not ' + brief(value))
    return tuple([check_int("a colour's value", channel, 0, 255) for channel in value])
