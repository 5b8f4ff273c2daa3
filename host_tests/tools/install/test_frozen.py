"""image and deploy on firmware that has rzled or Microdot frozen into it."""

import json
from pathlib import Path

import pytest
import synthetic_uf2 as synthetic
from rzled_tools import freezing
from rzled_tools.install.package import board_files

MANIFEST = "lib/rzled/.manifest"
WEB = "import rzled.web\n"


@pytest.fixture
def freeze(tiny_package):
    """Gives the sources that firmware/manifest.py would freeze."""
    (tiny_package / "web").mkdir()
    (tiny_package / "web/__init__.py").write_bytes(b"PORT = 80\n")
    (tiny_package / "web/page.html").write_bytes(b"<!doctype html>")

    def freeze(web=True):
        microdot = freezing.microdot_modules(None) if web else {}
        return freezing.rzled_modules(tiny_package, web, riscv=False) | microdot

    return freeze


@pytest.fixture(params=["image", "deploy"])
def install(request, rzled, deploy, board):
    """Gives what the command says, and the files that the board then has."""

    def install(frozen, main="", others=(), status=0):
        for name, text in {"main.py": main, **dict.fromkeys(others, "")}.items():
            Path("app", name).parent.mkdir(parents=True, exist_ok=True)
            Path("app", name).write_text(text)
        if request.param == "deploy":
            board.frozen = frozen
            return deploy("app", status=status), set(board.files)
        names = "".join(f"\0{path}" for path in frozen).encode() + b"\0"
        program = synthetic.program() + names + frozen.get("rzled/_frozen.py", b"")
        Path("fw.uf2").write_bytes(synthetic.blocks(program))
        output = rzled("image", "app", "--board", "pico", "--firmware", "fw.uf2", status=status)
        if not (made := Path("rzled-pico.uf2")).exists():
            return output, set()
        flash = synthetic.flash_like_the_rom(made.read_bytes(), bytearray(2 << 20))
        return output, set(synthetic.files_in(flash))

    return install


def test_no_second_copy_is_added(install, freeze):
    output, files = install(freeze(), WEB + "from microdot.sse import with_sse")
    assert files == {"main.py", MANIFEST}
    assert "rzled is frozen" in output and "Microdot is frozen" in output
    assert "Warning" not in output


def test_names_that_only_look_alike_are_not_taken_for_it(install):
    output, files = install(dict.fromkeys(["my_rzled/a.py", "a/rzled/b.py", "rzled_x.py"], b""))
    assert files == {*board_files(), "main.py", MANIFEST} and "frozen" not in output


def test_a_frozen_one_that_differs_is_pointed_out(install, freeze, tiny_package):
    frozen = freeze()
    (tiny_package / "web/page.html").write_bytes(b"<!doctype html>newer")
    output, files = install(frozen)
    assert "frozen rzled differs from this command's. The board runs the frozen one" in output
    assert files == {"main.py", MANIFEST}


def test_one_frozen_without_our_manifest_is_noticed_and_gets_microdot(install, freeze):
    frozen = freeze()
    plain = {path: frozen[path] for path in ("rzled/__init__.py", "rzled/web/__init__.py")}
    output, files = install(plain, WEB)
    assert "may differ from this command's" in output and "has no page" in output
    assert "lib/microdot/microdot.mpy" in files and files.isdisjoint(board_files())


def test_a_frozen_microdot_alone_gets_rzled_and_its_gaps_are_named(install):
    frozen = {f"microdot/{name}.py": b"" for name in ("__init__", "microdot", "websocket")}
    output, files = install(frozen, WEB + "from microdot import Microdot, cors")
    assert files == {*board_files(), "main.py", MANIFEST}
    assert "needs microdot.cors, which the frozen" in output and output.count("Warning") == 1


def test_a_web_project_is_refused_if_the_frozen_one_has_no_server(install, freeze):
    output, files = install(freeze(web=False), WEB, status=1)
    assert "has no web server" in output and not files
    assert install(freeze(web=False), "import rzled")[1] == {"main.py", MANIFEST}


@pytest.mark.parametrize(
    ("main", "others", "warning"),
    [
        (WEB, ["lib/microdot/__init__.py"], "imports the frozen microdot, not its /lib/microdot"),
        (WEB, ["microdot/__init__.py"], "imports its /microdot, not the frozen one"),
        ("import sys\nsys.path.insert(0, '/lib')", [], "finds /lib/rzled, which holds no driver"),
    ],
)
def test_what_an_import_finds_first_is_pointed_out(install, freeze, main, others, warning):
    output, _ = install(freeze(), main, others)
    assert warning in output and output.count("Warning") == 1


def test_a_copy_at_the_root_hides_the_frozen_one(deploy, board, freeze):
    board.frozen = freeze()
    board.put("rzled/__init__.py", b"mine")
    assert "imports its /rzled, not the frozen one" in deploy()
    assert board.files == {"rzled/__init__.py": b"mine"}


def test_deploy_removes_the_hidden_copy_and_keeps_its_record(deploy, board, freeze, script):
    script.write_text(WEB)
    deploy(script)
    board.frozen = freeze()
    assert "Warning" not in deploy()
    assert (set(board.files), board.folders) == ({"main.py", MANIFEST}, {"lib", "lib/rzled"})
    assert list(json.loads(board.files[MANIFEST])["files"]) == ["main.py"]
    script.write_text("print('second')\n")
    assert "1 copied, 0 removed" in deploy(script)
    board.frozen = {}
    deploy(script)
    assert board.contents == board_files() | {"main.py": script.read_bytes()}


def test_edited_files_of_the_hidden_copy_stay_even_with_force(deploy, board, freeze):
    deploy()
    mine = {"lib/rzled/_inner/plain.mpy": b"edited", "lib/rzled/notes.txt": b"mine"}
    for path, content in mine.items():
        board.put(path, content)
    board.frozen = freeze()
    assert "imports the frozen rzled, not its /lib/rzled" in deploy("--force")
    assert board.contents == mine
