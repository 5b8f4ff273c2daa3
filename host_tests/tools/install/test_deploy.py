import json
import shutil
from pathlib import Path

import pytest
import synthetic_uf2 as synthetic
from fake_board import mpy_word
from rzled_tools.cli import deploy as deploy_command
from rzled_tools.install import connection, takeover
from rzled_tools.install.package import board_files, package_sources

MANIFEST = "lib/rzled/.manifest"
BLINK = {"main.py": b"print('blink')\n"}


def fail_at(board, text, error):
    def before_command(code):
        if text in code:
            raise error
        return code

    board.before_command = before_command


def test_a_bare_board_gets_the_package_then_the_script_and_restarts(deploy, board, script):
    script.write_bytes(b"# long enough for several chunks\n" * 300)
    output = deploy(script)
    assert "Fake Pico, MicroPython 1.28.0, armv6m" in output and "[4/4] main.py" in output
    assert board.contents == board_files() | {"main.py": script.read_bytes()}
    assert json.loads(board.files[MANIFEST])["format"] == 1
    assert board.restarts == 1


def test_the_web_page_goes_as_it_is(deploy, board, tiny_package):
    (tiny_package / "page.html").write_bytes(b"<!doctype html>")
    deploy()
    assert board.files["lib/rzled/page.html"] == b"<!doctype html>"


def test_a_second_deploy_writes_nothing(deploy, board, script):
    deploy(script)
    fail_at(board, "'wb'", OSError(30, "read-only"))
    assert "0 copied, 0 removed, 4 already up to date" in deploy(script)


def test_a_risc_v_board_gets_its_own_code(deploy, board):
    board.implementation._mpy = mpy_word(arch=11)
    deploy()
    assert board.contents == board_files("rv32imc") != board_files("armv6m")


def test_an_upgrade_replaces_and_removes_what_rzled_put_there(deploy, board, script, tiny_package):
    deploy(script)
    board.put("lib/rzled/notes.txt", b"mine")
    (tiny_package / "_fast.py").unlink()
    (tiny_package / "__init__.py").write_text("NAME = 'newer'\n")
    assert "1 copied, 1 removed" in deploy()
    assert board.contents == board_files() | BLINK | {"lib/rzled/notes.txt": b"mine"}
    script.write_bytes(b"print('second')\n")
    deploy(script)  # main.py is still known to be rzled's after a deploy without a script
    assert board.files["main.py"] == b"print('second')\n"


def test_a_board_flashed_by_rzled_image_takes_a_new_script_unasked(rzled, deploy, board, script):
    Path("fw.uf2").write_bytes(synthetic.firmware())
    rzled("image", script, "--board", "pico", "--firmware", "fw.uf2")
    flash = synthetic.flash_like_the_rom(Path("rzled-pico.uf2").read_bytes(), bytearray(2 << 20))
    for path, content in synthetic.files_in(flash).items():
        board.put(path, content)
    script.write_bytes(b"print('second')\n")
    assert "1 copied, 0 removed, 3 already up to date" in deploy(script)


@pytest.mark.parametrize("ending", [b"\n", b"\r\n"])
def test_sources_left_by_mip_are_removed_as_they_would_win_on_import(deploy, board, ending):
    for path, source in package_sources().items():
        board.put(path, source.replace(b"\n", ending))
    assert "removed lib/rzled/__init__.py" in deploy()
    assert board.contents == board_files()


@pytest.mark.parametrize("path", ["main.py", "lib/rzled/_fast.mpy", "lib/rzled/_fast.py"])
def test_a_users_own_or_edited_file_needs_force(deploy, board, script, path):
    deploy(script)
    board.put(path, b"mine")
    before = board.files
    output = deploy(script, status=1, typed="y\n")  # a pipe's "y" is no consent
    assert f"would be lost:\n  {path}\n" in output and "--force" in output
    assert board.files == before
    assert board.restarts == 2  # their program runs again
    deploy(script, "--force")
    assert board.contents == board_files() | BLINK


@pytest.mark.parametrize(("typed", "status"), [("y\n", 0), ("n\n", 1), ("\n", 1), ("", 1)])
def test_at_a_terminal_the_user_is_asked(deploy, board, script, monkeypatch, typed, status):
    monkeypatch.setattr(deploy_command, "_is_interactive", lambda: True)
    board.put("main.py", b"mine")
    assert "Replace them? [y/N]" in deploy(script, typed=typed, status=status)
    assert board.contents == ({"main.py": b"mine"} if status else board_files() | BLINK)


def test_without_a_script_the_users_main_is_left_alone(deploy, board):
    board.put("main.py", b"mine")
    deploy("--force")
    assert board.contents == board_files() | {"main.py": b"mine"}


def test_an_upgrade_cut_at_any_command_is_mended_even_by_a_later_version(
    deploy, board, script, tiny_package, tmp_path
):
    def release(version):
        (tiny_package / "__init__.py").write_text(f"VERSION = {version}\n")
        script.write_text(f"print({version})\n")
        return board_files() | {"main.py": script.read_bytes()}

    def count_down(code):
        commands.append(code)
        if len(commands) == cut_at:
            raise ConnectionResetError
        return code

    first = release(1)
    deploy(script)
    board.put("lib/rzled/_fast.py", package_sources()["lib/rzled/_fast.py"])
    shutil.copytree(board.root, tmp_path / "before")
    commands, cut_at, board.before_command = [], None, count_down
    release(2)
    deploy(script)
    writes = [n for n, code in enumerate(commands, 1) if "os.re" in code or "f.write" in code]
    assert len(writes) == 10

    for cut_at in writes:  # noqa: B007 (count_down reads it)
        shutil.copytree(tmp_path / "before", board.root, dirs_exist_ok=True)
        commands, second = [], release(2)
        assert "run the same command again to finish" in deploy(script, status=1)
        assert all(board.files[path] in (first[path], second[path]) for path in first)
        third = release(3)
        deploy(script)
        assert board.contents == third


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"version": (1, 22, 2, "")}, "1.22.2 is too old: rzled needs 1.23.0 or later. Get a"),
        ({"name": "circuitpython"}, "runs circuitpython on rp2; rzled needs MicroPython"),
        ({"_mpy": mpy_word(arch=0)}, "cannot load native code"),
        ({"_mpy": mpy_word(version=7)}, "format 7.3, which the installed mpy-cross does not"),
        ({"_mpy": mpy_word(native_version=0)}, "pip install --upgrade mpy-cross"),
    ],
)
def test_unsuitable_firmware_is_named_and_left_untouched(deploy, board, facts, message):
    vars(board.implementation).update(facts)
    assert message in deploy(status=1)
    assert not list(board.root.iterdir())


def test_another_kind_of_board_is_named(deploy, board):
    board.platform = "esp32"
    assert "runs micropython on esp32" in deploy(status=1)


def test_a_syntax_error_stops_the_deploy_before_any_write(deploy, board, script):
    script.write_text("while True\n    pass\n")
    assert "blink.py, line 1: invalid syntax. Nothing was written" in deploy(script, status=1)
    assert not list(board.root.iterdir())


def test_a_port_that_never_answers_gets_advice(deploy, board, monkeypatch):
    monkeypatch.setattr(takeover, "TIMEOUT_S", 0.1)
    board.silent = True
    assert "does not answer as MicroPython" in deploy(status=1)


def test_a_boot_py_that_gets_stuck_does_not_stop_a_deploy(deploy, board, monkeypatch):
    monkeypatch.setattr(takeover, "TIMEOUT_S", 1)
    board.boot_py_hangs = True
    deploy()
    assert board.contents == board_files()


def test_ctrl_c_is_repeated_for_a_board_that_takes_it_for_pixels(deploy, board, monkeypatch):
    monkeypatch.setattr(takeover, "TIMEOUT_S", 1)
    board.stream_swallows = 2
    deploy()
    assert board.contents == board_files()


@pytest.mark.parametrize("drops", [1, 99], ids=["from main.py", "from boot.py"])
def test_a_second_usb_port_that_drops_the_link_at_a_soft_reset(deploy, board, drops):
    board.usb_drops = drops
    assert "Restarted the board" in deploy()
    assert (board.contents, board.restarts) == (board_files(), 1)


@pytest.mark.parametrize("name", ["boot.py", "boot.mpy", "other.py"])
def test_the_flash_is_not_mounted_anew_if_boot_py_may_hold_a_file_open(deploy, board, name):
    board.put(name, b"log = open('log', 'a')")
    fail_at(board, "VfsLfs2", ValueError("mounted"))
    assert ("mounted" in deploy(status=int(name == "other.py"))) == (name == "other.py")


@pytest.mark.parametrize(("drops", "is_mounted"), [(1, True), (2, False)])
def test_the_flash_is_mounted_anew_only_after_a_soft_reset_that_was_seen(
    deploy, board, drops, is_mounted
):
    board.usb_drops = drops
    fail_at(board, "VfsLfs2", ValueError("mounted"))
    assert ("mounted" in deploy(status=int(is_mounted))) == is_mounted


@pytest.mark.parametrize(("chip", "base"), [("RP2040", 0x4005_8000), ("RP2350", 0x400D_8000)])
def test_the_watchdog_is_stopped_before_the_soft_reset_and_after_boot_py(deploy, board, chip, base):
    board.implementation._machine = f"Fake Pico with {chip}"
    deploy()
    clear_enable = {base + 0x3000: 1 << 30}
    assert board.registers_at_resets == [clear_enable] * 2  # the second restarts the board


def test_another_kind_of_board_has_no_register_written(deploy, board):
    board.platform = "esp32"
    deploy(status=1)
    assert board.registers_at_resets == [{}, {}]


def test_firmware_without_threads_is_named_and_left_untouched(deploy, board):
    board.missing_modules = {"_thread"}
    assert "built without the _thread module" in deploy(status=1)
    assert not list(board.root.iterdir())


@pytest.mark.parametrize("path", ["MAIN.PY", "LIB/Rzled/_FAST.mpy", "lib/rzled/_fast.PY"])
def test_on_fat_a_users_file_needs_force_in_any_case_of_letters(deploy, board, script, path):
    board.ignores_case = True
    board.put(path, b"mine")
    assert f"would be lost:\n  {path.lower()}\n" in deploy(script, status=1)
    assert board.files == {path: b"mine"}
    deploy(script, "--force")
    assert "0 copied, 0 removed, 4 already up to date" in deploy(script)


def test_on_littlefs_a_name_in_other_letters_is_another_file(deploy, board, script):
    board.put("MAIN.PY", b"mine")
    if (board.root / "main.py").exists():
        pytest.skip("this PC's filesystem ignores case")
    deploy(script)
    assert board.contents == board_files() | BLINK | {"MAIN.PY": b"mine"}


def test_a_timer_that_prints_gets_advice(deploy, board):
    board.chatter = b"tick\r\n"
    assert 'mixed with other output: b"tick' in deploy(status=1)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(28, ""), "filesystem is full. Remove files"),
        (
            MemoryError("allocating 4097 bytes"),
            "reported MemoryError: allocating 4097 bytes. Reset",
        ),
    ],
)
def test_the_boards_errors_get_advice(deploy, board, error, message):
    fail_at(board, "f.write", error)
    assert message in deploy(status=1)
    assert not any(board.files.values())


def test_bytes_lost_on_the_way_never_reach_the_real_name(deploy, board):
    board.before_command = lambda code: code.replace("')", "')[1:]") if "f.write" in code else code
    assert "was damaged on its way to the board" in deploy(status=1)
    assert set(board.files) == {"lib/rzled/.partial"}


def test_ctrl_c_says_how_to_finish(deploy, monkeypatch):
    def ctrl_c(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(connection.Connection, "write", ctrl_c)
    assert "Interrupted. Run the same command again" in deploy(status=1)


@pytest.mark.parametrize("damaged", [b"", b"\xff", b"[]", b'{"format":1,"files":{"main.py":1}}'])
def test_a_damaged_manifest_vouches_for_nothing(deploy, board, script, damaged):
    board.put("main.py", b"mine")
    board.put(MANIFEST, damaged)
    assert "would be lost:\n  main.py" in deploy(script, status=1)


def test_a_manifest_from_a_newer_rzled_is_not_guessed_at(deploy, board):
    board.put(MANIFEST, b'{"format": 2}')
    assert "manifest format 2; this one reads 1" in deploy(status=1)
    assert board.files == {MANIFEST: b'{"format": 2}'}


def test_a_copy_that_hides_the_package_is_pointed_out(deploy, board):
    board.put("rzled/__init__.py", b"old")
    assert "imports its /rzled, not /lib/rzled" in deploy()
    assert board.files["rzled/__init__.py"] == b"old"
