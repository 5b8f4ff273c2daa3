"""What the releases dbc970d, 0e81851 and acef148 offered stays."""

import inspect

import pytest
import rzled

OPTIONS = (
    "chip='COMMON', *, order=None, fps=None, brightness=1.0, gamma=1.0, white=None, dither=False, "
    "max_ma=None, invert=False, skew_ns=0, sm=None"
)
DRAWING = {
    "fill": "colour",
    "gradient": "first, last",
    "rainbow": "hue_deg=0, span_deg=360, saturation=255, value=255",
    "fade": "amount=32",
    "rotate": "steps=1",
    "segment": "start=0, stop=None, reverse=False",
}
SENDING = dict.fromkeys(["show", "show_async", "wait", "close", "selftest"], "")
# `along` was "x", or "-y" for fire. None means the same, except on rings, where that was wrong.
EFFECTS = {
    "breathe": "pixels, colour=0x0070FF, speed=1",
    "chase": "pixels, colour=0xFF8010, speed=1, along=None, spacing_px=4",
    "comet": "pixels, colour=0x20A0FF, speed=1, along=None",
    "fire": "pixels, palette='heat', speed=1, along=None, seed=None",
    "ocean": "pixels, palette='ocean', speed=1, along=None, seed=None",
    "plasma": "pixels, palette='neon', speed=1",
    "rainbow": "pixels, palette='rainbow', speed=1, along=None",
    "sequence": "pixels, functions, seconds=10, fade_s=1",
    "twinkle": "pixels, colour=None, speed=1, palette='stars', seed=None",
    "waves": "pixels, palette='sunset', speed=1, along=None, seed=None",
    "wipe": "pixels, colour=None, speed=1, along=None, palette='rainbow'",
    "Axis": "pixels, along=None, seed=None, turn_px=None",
    "Beat": "bpm, speed=1",
    "Beat.phase": "",
    "Beat.swing": "low, high",
    "Field": "pixels",
    "Field.add": "other, amount=256",
    "Field.blend": "other, amount=128",
    "Field.fill": "value",
    "Field.noise": "axis, phase=0, span=65536, add=None, drift=0, aspect=1",
    "Field.paint": "palette, level=None, shift=0",
    "Field.stretch": "curve, axis, start, stop, add=None",
    "Field.wave": "curve, axis, phase=0, span=65536, add=None",
    "Layer": "target",
    "Layer.add": "amount=256",
    "Layer.blend": "amount=256",
    "Palette": "stops, loop=False",
    "Shape": "pixels, points, centre=None",
    **{f"Shape.{name}": rest for name, rest in DRAWING.items()},
    "blur": "target, amount=256",
    "curve": "stops",
    "offscreen": "like, channels=3",
    "rings": "pixels, *counts, start_deg=0",
}
STREAM = {
    "ArtNet": "universe=0, channels=510, *, port=6454",
    "Ddp": "offset=0, *, port=4048",
    "E131": "universe=1, channels=510, *, port=5568, sync=None",
    # `timeout_ms` was 2500. "auto" means the same, except for Art-Net, where that was wrong.
    "Receiver": "outputs, *sources, timeout_ms='auto', idle=None",
    **{f"Receiver.{name}": "" for name in ("close", "poll", "run", "run_async")},
    "Uart": "uart",
    "Usb": "second_port=False",
}
CALLS = {
    "Strip": "pin, n, " + OPTIONS,
    "Lanes": "first_pin, count, n, " + OPTIONS,
    "Matrix": "pixels, width, height, *, start='top left', serpentine=False, vertical=False,"
    " rotation=0, tiles=(1, 1), map=None",
    "Matrix.fill": "colour",
    "Matrix.draw": "picture, x=0, y=0, colour=None",
    "Chip": "name, **fields",
    "Chip.replace": "**fields",
    "Chip.common": "*chips",
    "chips.get": "chip",
    "chips.names": "",
    "hsv": "hue_deg, saturation=255, value=255",
    "demo": "pin, n, chip='COMMON', **options",
    "neopixel.NeoPixel": "pin, n, bpp=3, timing=1, chip=None",
    "neopixel.NeoPixel.fill": "colour",
    "neopixel.NeoPixel.write": "",
    "kelvin": "temperature_k, gamma=1",
    "Light": "output, pixels=None, *, effects=None, fade_s=0.5, save=None, **state",
    "Light.set": "fade_s=None, **changes",
    "Light.toggle": "",
    "Light.next_effect": "",
    "Matrix.text": "string, x=0, y=0, colour=0xFFFFFF, font=None",
    "effects.solid": "pixels, colour=None",
    "effects.picture": "matrix, path, speed=1, key=None, gamma=2.2",
    "effects.scroll": "matrix, text, colour=0xFFFFFF, background=0, font=None, speed=1, y=None",
    "play": "output, *effects, fps=60, seconds=None",
    "play_async": "output, *effects, fps=60, seconds=None",
    **{f"effects.{name}": rest for name, rest in EFFECTS.items()},
    **{f"stream.{name}": rest for name, rest in STREAM.items()},
    **{
        f"{kind}.{name}": rest
        for kind in ("Strip", "Lanes")
        for name, rest in (DRAWING | SENDING).items()
    },
}
OUTPUT_FIELDS = "buf chip order dither brightness gamma white max_ma timing busy current_ma"
FIELDS = {
    "Strip(2, 4)": OUTPUT_FIELDS + " n",
    "Lanes(2, 2, 2)": OUTPUT_FIELDS,
    "Strip(2, 4).timing": "t0h_ns t0l_ns t1h_ns t1l_ns reset_ns margin_ns fps",
    "Matrix(Strip(2, 4), 2, 2)": "width height",
    "chips.WS2812B": "name t0h_ns t0l_ns t1h_ns t1l_ns period_ns reset_ns order backup_line source"
    " channel_ma idle_ma current_assumed delay_ns",
    "Light(Strip(2, 4))": "state names",
    "effects": "RAMP SINE TURN",
    "effects.Field(Strip(2, 4))": "buf",
    "effects.Layer(Strip(2, 4))": "pixels",
    "rzled.stream.Receiver(Strip(2, 4), rzled.stream.Usb()).stats": "frames fps protocol faults",
    "rzled.neopixel.NeoPixel(2, 1)": "ORDER pin n bpp timing buf",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_released_call_keeps_its_arguments(board, name):
    function = rzled
    for part in name.split("."):
        function = getattr(function, part)
    released = inspect.signature(eval(f"lambda {CALLS[name]}: None")).parameters
    now = inspect.signature(function).parameters
    assert [now[key].replace(annotation=now[key].empty) for key in released] == [*released.values()]
    added = [now[key] for key in now if key not in released and key != "self"]
    assert all(new.kind == new.KEYWORD_ONLY and new.default is not new.empty for new in added)
    assert [key for key in now if key in released] == list(released)


@pytest.mark.parametrize("expression", FIELDS)
def test_a_star_import_gives_the_released_objects_with_their_fields(board, expression):
    names = {"rzled": rzled}
    exec("from rzled import *", names)
    assert {"Strip", "Lanes", "Matrix", "Chip", "chips", "hsv", "demo"} <= set(names)
    assert {"effects", "play", "play_async"} <= set(names)
    value = eval(expression, names)
    assert [field for field in FIELDS[expression].split() if not hasattr(value, field)] == []


@pytest.mark.parametrize(("module", "calls"), [("effects", EFFECTS), ("stream", STREAM)])
def test_a_star_import_of_an_inner_package_gives_its_released_names(module, calls):
    names = {}
    exec(f"from rzled.{module} import *", names)
    assert {call.partition(".")[0] for call in calls} <= set(names)


def test_dir_shows_the_public_names_and_no_others(board):
    def public(module):
        return {name for name in dir(module) if name[0] != "_"}

    assert public(rzled) == set(rzled.__all__)
    assert public(rzled.neopixel) - {"bytearray"} == {"NeoPixel"}  # the simulator lends its own
    assert public(rzled.chips) == {"Chip", "get", "names", *rzled.chips.names()}
    assert not hasattr(rzled, "opening")
