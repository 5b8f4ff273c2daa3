"""`rzled deploy` over what earlier releases left on a board."""

import io
import json
import shutil
import subprocess
import tarfile
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import pytest
from rzled_tools.install.package import board_files

USERS = {"boot.py": b"mine", "lib/ssd1306.py": b"mine", "lib/rzled/notes/a.txt": b"mine"}
LINKED = {f"lib/rzled/{name}.mpy": b"M\x06old" for name in ("__init__", "_opening", "_lanes")}


def manifest_of(files):
    digests = {path: [sha256(content).hexdigest()] for path, content in files.items()}
    return {"lib/rzled/.manifest": json.dumps({"format": 1, "files": digests}).encode()}


def put(board, files):
    for path, content in files.items():
        board.put(path, content)


@pytest.fixture(scope="module", params=["dbc970d", "0e81851", "acef148"])
def released_sources(request):
    command = ["git", "archive", request.param, "firmware/rzled"]
    with suppress(OSError, subprocess.CalledProcessError):
        archive = subprocess.check_output(command, cwd=Path(__file__).parents[3])
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            return {
                file.name.replace("firmware", "lib"): tar.extractfile(file)
                .read()
                .replace(b"\r", b"")
                for file in tar
                if file.name.endswith(".py")
            }
    pytest.skip(f"needs git, and a clone that has the release {request.param}")


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_what_its_mip_installed_goes_unasked(deploy, board, released_sources, ending):
    put(board, {path: text.replace(b"\n", ending) for path, text in released_sources.items()})
    put(board, USERS | {"lib/rzled/_port.py": b""})  # mip was cut off in that one
    assert f" {len({*released_sources, 'lib/rzled/_port.py'})} removed" in deploy()
    assert board.contents == board_files() | USERS


@pytest.mark.parametrize("path", ["lib/rzled/_strip.py", "lib/rzled/_opening.mpy"])
def test_one_of_its_modules_that_is_not_as_it_left_it_needs_consent(deploy, board, path):
    put(board, {path: b"edited", "lib/rzled/my_chip.py": b"mine"})
    assert f"would be lost:\n  {path}\nError" in deploy(status=1)
    deploy("--force")
    assert board.contents == board_files() | {"lib/rzled/my_chip.py": b"mine"}


def test_an_upgrade_cut_at_any_change_is_finished_by_a_rerun(deploy, board, script):
    ours = LINKED | {"lib/rzled/_gone/deep/a.mpy": b"M\x06old", "main.py": b"old"}

    def start_again():
        shutil.rmtree(board.root)
        put(board, ours | manifest_of(ours) | USERS)
        changes.clear()

    def count_down(code):
        if any(call in code for call in ("os.re", "os.rmdir", "os.mkdir")):
            changes.append(code)
            if len(changes) == cut_at:
                raise ConnectionResetError
        return code

    changes, cut_at, board.before_command = [], None, count_down
    start_again()
    deploy(script)
    assert board.contents == board_files() | USERS | {"main.py": script.read_bytes()}
    assert board.folders == {"lib", "lib/rzled", "lib/rzled/_inner", "lib/rzled/notes"}
    finished = board.files, board.folders

    assert len(changes) >= 12
    for cut_at in range(1, len(changes) + 1):  # noqa: B007 (count_down reads it)
        start_again()
        deploy(script, status=1)
        deploy(script)
        assert (board.files, board.folders) == finished
