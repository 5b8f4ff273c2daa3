import zipfile
from pathlib import Path

import pytest
from rzled_tools.install.package import board_files

ROOT = Path(__file__).parents[3]
MODULES = [path.stem for path in (ROOT / "firmware/rzled").glob("*.py")]


@pytest.mark.parametrize(("arch", "number"), [("armv6m", 4), ("armv7emsp", 7), ("rv32imc", 11)])
def test_every_module_compiles_to_the_format_of_micropython_1_23(arch, number):
    files = board_files(arch)
    modules = [name for name in MODULES if arch != "rv32imc" or not name.endswith("_thumb")]
    assert set(files) == {f"lib/rzled/{name}.mpy" for name in modules}
    assert {mpy[:3] for mpy in files.values()} == {b"M\x06\0", bytes([*b"M\x06", number << 2 | 3])}


def test_tracebacks_name_the_module_and_no_host_path():
    mpy = board_files()["lib/rzled/chips.mpy"]
    assert b"\x1crzled/chips.py\0" in mpy  # the first byte is twice the name's length
    assert b"in.py" not in mpy and bytes(ROOT) not in mpy


def test_the_wheel_holds_the_firmware_sources_and_the_board_files(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(
        directory=str(tmp_path), versions=["standard"]
    )
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {f"rzled/{name}.py" for name in MODULES} <= names
    board_names = {name.split("/")[-1] for name in names if "rzled_tools/board_files/" in name}
    assert board_names == {path.name for path in (ROOT / "boards").iterdir()}
