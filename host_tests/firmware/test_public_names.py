"""What the first release offered stays, and the package's layout holds."""

import ast
import inspect
import re
from pathlib import Path

import pytest
import rzled
from rzled import _loading

FOLDER = Path(rzled.__file__).parent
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
CALLS = {
    "Strip": "pin, n, " + OPTIONS,
    "Lanes": "first_pin, count, n, " + OPTIONS,
    "Matrix": "pixels, width, height, *, serpentine=False, vertical=False, rotation=0,"
    " tiles=(1, 1)",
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
    value = eval(expression, names)
    assert [field for field in FIELDS[expression].split() if not hasattr(value, field)] == []


def test_dir_shows_the_public_names_and_no_others(board):
    def public(module):
        return {name for name in dir(module) if name[0] != "_"}

    assert public(rzled) == set(rzled.__all__)
    assert public(rzled.neopixel) - {"bytearray"} == {"NeoPixel"}  # the simulator lends its own
    assert public(rzled.chips) == {"Chip", "get", "names", *rzled.chips.names()}
    assert not hasattr(rzled, "opening")


def imports_of(path):
    """The package's modules that this one imports as it loads, named as in the loader's rows."""
    found = set()
    for statement in ast.parse(path.read_text()).body:
        for node in statement.body if isinstance(statement, ast.Try) else [statement]:
            if isinstance(node, ast.ImportFrom) and node.level:
                home = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                homes = [home / name.name for name in node.names] if home.is_dir() else [home]
                found |= {".".join(home.relative_to(FOLDER).parts) for home in homes}
    return found


def test_imports_run_one_way():
    floors = (
        "_outputs _hardware _encoding _drawing _timing chips _chips _checks _loading _turns _viper"
    )
    floors = floors.split()
    paths = [path for path in FOLDER.rglob("*.py") if path.name != "__init__.py"]
    for path in paths:
        floor = path.relative_to(FOLDER).parts[0].removesuffix(".py")
        if floor in floors:
            reached = {name.partition(".")[0] for name in imports_of(path)}
            assert reached <= set(floors[floors.index(floor) :]), path
        if floor != "_hardware":
            assert not re.search(r"^(import|from) rp2|mem32\[.*0x50[023]", path.read_text(), re.M)


def test_no_import_nests_within_another():
    rows = {row.split()[0]: row.split()[1:] for row in _loading._ROWS.strip().splitlines()}

    def modules(row):
        for name in rows[row]:
            if name[0] == "+":
                yield from modules(name[1:])
            elif name not in "|!":
                yield name

    for row in rows.keys() - {"solving"}:
        loaded = {"_loading", "_turns"}
        if row not in (*rzled.__all__, "neopixel", "shared_line", "stream"):  # an object asks
            loaded |= {*modules("Strip")}
        if row == "selftest":
            loaded.add("_hardware.port")
        if row == "tables":
            loaded = {"_loading", "chips"}
        for name in modules(row):
            path = FOLDER.joinpath(*name.split("."))
            if not path.is_dir():  # a public package loads its own modules
                assert imports_of(path.with_suffix(".py")) <= loaded, (row, name)
            loaded.add(name)
