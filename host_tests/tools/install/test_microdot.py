"""Microdot goes along with a project that uses rzled.web, unless the user has a copy."""

from pathlib import Path

import pytest
import synthetic_uf2 as synthetic

APP = Path("app")
WEB = "from rzled import Light, web\n"
OURS = {f"lib/microdot/{name}.mpy" for name in ("__init__", "helpers", "microdot", "websocket")}
OURS.add("lib/microdot/LICENSE")


def project(files):
    for name, text in files.items():
        (APP / name).parent.mkdir(parents=True, exist_ok=True)
        (APP / name).write_text(text)
    return APP / "main.py"


def microdot_in(files):
    return {path for path in files if "microdot" in path}


@pytest.mark.parametrize(
    "script, wanted",
    [
        (WEB, OURS),
        ("from rzled.web import Server", OURS),
        ("import rzled\nrzled.web.Server(light)", OURS),
        ("import other", OURS),
        (WEB + "from microdot.sse import with_sse", {*OURS, "lib/microdot/sse.mpy"}),
        ("from rzled import *\nweb = 1", set()),
    ],
)
def test_deploy_brings_it_compiled_only_for_a_project_that_needs_it(deploy, board, script, wanted):
    output = deploy(project({"main.py": script, "other.py": WEB}))
    assert microdot_in(board.files) == wanted and "Warning" not in output
    assert all(board.files[path][:2] == b"M\x06" for path in wanted if path.endswith("mpy"))
    assert "0 copied, 0 removed" in deploy(APP / "main.py") and "0 copied, 0 removed" in deploy()


@pytest.mark.parametrize("own", ["microdot/__init__.py", "lib/microdot/__init__.py", "microdot.py"])
def test_a_copy_in_the_project_goes_instead(deploy, board, own):
    deploy(project({"main.py": WEB, own: "mine = 1"}))
    assert microdot_in(board.files) == {own}


@pytest.mark.parametrize(
    "own",
    [
        "microdot/__init__.py",
        "lib/microdot/__init__.mpy",
        "lib/microdot/microdot.py",
        "lib/microdot.py",
    ],
)
def test_a_copy_on_the_board_is_left_alone(deploy, board, own):
    board.put(own, b"mine")
    deploy(project({"main.py": WEB}))
    assert microdot_in(board.files) == {own} and board.files[own] == b"mine"


def test_an_image_holds_it_too(rzled, tiny_package):
    Path("fw.uf2").write_bytes(synthetic.firmware())
    for script, wanted in (WEB, OURS), ("", set()):
        rzled("image", project({"main.py": script}), "--board", "pico", "--firmware", "fw.uf2")
        flash = synthetic.flash_like_the_rom(
            Path("rzled-pico.uf2").read_bytes(), bytearray(2 << 20)
        )
        assert microdot_in(synthetic.files_in(flash)) == wanted


def test_it_goes_again_with_a_folder_that_no_longer_needs_it(deploy, board):
    deploy(project({"main.py": WEB}).parent)
    deploy(project({"main.py": ""}).parent)
    assert not microdot_in(board.files)
