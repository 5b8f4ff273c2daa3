import json
import re
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from rzled_tools.install.linking import link
from rzled_tools.install.package import board_files, compile_source

ROOT = Path(__file__).parents[3]
MODULES = {path.stem: path.read_bytes() for path in (ROOT / "firmware/rzled").glob("*.py")}


@pytest.mark.parametrize(("arch", "number"), [("armv6m", 4), ("armv7emsp", 7), ("rv32imc", 11)])
def test_every_module_compiles_to_the_format_of_micropython_1_23(arch, number):
    files = board_files(arch)
    assert {f"lib/rzled/{name}.mpy" for name in ("__init__", "chips", "neopixel")} < set(files)
    assert {mpy[:3] for mpy in files.values()} == {b"M\x06\0", bytes([*b"M\x06", number << 2 | 3])}


@pytest.mark.parametrize("path", sorted(ROOT.glob("firmware/*/*.py")), ids=lambda path: path.stem)
def test_every_file_goes_through_mpy_cross_as_it_is(path):
    assert compile_source(path.read_bytes(), path.name, "armv6m", (1, 23, 0)).startswith(b"M\x06")


def test_mip_installs_every_module():
    urls = json.loads((ROOT / "package.json").read_text())["urls"]
    assert urls == [[f"rzled/{name}.py", f"firmware/rzled/{name}.py"] for name in sorted(MODULES)]


@pytest.mark.parametrize("thumb", [True, False])
def test_linking_picks_one_twin_and_leaves_no_import_dangling(thumb):
    linked = link(MODULES, thumb)
    text = b"".join(linked.values()).decode()
    assert text.count("@micropython.asm_thumb") == (9 if thumb else 0)
    assert text.count("def transpose(") == 1
    imported = set(re.findall(r'(?:from \.|"rzled\.)(\w+)', text))
    assert "_opening" in imported and imported <= set(linked)


def test_linking_refuses_two_meanings_of_one_name():
    with pytest.raises(ValueError, match="_effects redefines X"):
        link({"_demo": b"X = 1", "_effects": b"X = 2"}, thumb=True)


def test_tracebacks_name_the_module_and_no_host_path():
    mpy = board_files()["lib/rzled/chips.mpy"]
    assert b"\x1crzled/chips.py\0" in mpy  # the first byte is twice the name's length
    assert b"in.py" not in mpy and bytes(ROOT) not in mpy


def test_the_wheel_holds_the_firmware_sources_and_the_board_files(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {f"rzled/{name}.py" for name in MODULES} <= names
    board_names = {name.split("/")[-1] for name in names if "rzled_tools/board_files/" in name}
    assert board_names == {path.name for path in (ROOT / "boards").iterdir()}
