import random
import struct
from pathlib import Path

import pytest
import synthetic_uf2 as synthetic
from rzled_tools import boards
from rzled_tools.install import InstallError
from rzled_tools.install.filesystem import littlefs_sectors
from rzled_tools.install.firmware import parse_firmware
from rzled_tools.install.package import board_files
from synthetic_uf2 import FLASH, RP2350_ARM, RP2350_RISCV, files_in, flash_like_the_rom

OUT = Path("out.uf2")
GOOD = synthetic.firmware()
PICO2_FILESYSTEM = (0x100000, 3072 * 1024)


@pytest.fixture
def image(rzled, script, tiny_package):
    def run(firmware=GOOD, board="pico", output=OUT, status=0):
        Path("fw.uf2").write_bytes(firmware)
        options = "--board", board, "--firmware", "fw.uf2", "-o", output
        return rzled("image", script, *options, status=status)

    return run


def flashed(family=synthetic.RP2040, flash=None):
    """Onto flash that is all zeros, where a sector that the ROM does not erase stays wrong."""
    return flash_like_the_rom(OUT.read_bytes(), flash or bytearray(16 << 20), family)


def test_the_boot_rom_gets_the_firmware_the_package_and_the_script(image):
    assert "replaces all files on the board" in image()
    flash = flashed()
    assert flash.startswith(synthetic.program())
    files = files_in(flash)
    assert files.pop("lib/rzled/.manifest").startswith(b'{"files":')
    assert files == board_files() | {"main.py": b"print('blink')\n"}


def test_blocks_are_whole_sectors_in_one_numbering(image):
    image()
    uf2 = OUT.read_bytes()
    headers = [struct.unpack_from("<4I", uf2, at + 12) for at in range(0, len(uf2), 512)]
    assert len(headers) % 16 == 0
    for index, (address, _, number, total) in enumerate(headers):
        assert (number, total, address % 4096) == (index, len(headers), index % 16 * 256)


def test_nothing_of_a_well_used_filesystem_survives_flashing(image, script):
    image()
    flash = flashed()
    old = synthetic.mount(flash)
    for number in range(300):  # raises the revision counts in the blocks that the image reuses
        for folder in ("", "lib/", "lib/rzled/"):
            with old.open(f"{folder}log.txt", "w") as file:
                file.write(str(number))
    flash[0xA0000 : 2 << 20] = old.context.buffer
    script.write_bytes(b"print('new')\n")
    image()
    files = files_in(flashed(flash=flash))
    assert files["main.py"] == b"print('new')\n"
    assert set(files) == {*board_files(), "main.py", "lib/rzled/.manifest"}


@pytest.mark.parametrize(("family", "arch"), [(RP2350_ARM, 7), (RP2350_RISCV, 11)])
def test_rp2350_images_keep_their_erratum_block_and_get_their_own_code(image, family, arch):
    image(synthetic.firmware(family, board="pico2", filesystem=PICO2_FILESYSTEM), "pico2")
    assert OUT.read_bytes().startswith(synthetic.E10_BLOCK)
    files = files_in(flashed(family), PICO2_FILESYSTEM)
    assert files["lib/rzled/_fast.mpy"][2] >> 2 == arch


def test_the_images_own_filesystem_place_and_version_win(image):
    place = (0x180000, 512 * 1024)
    output = image(synthetic.firmware(version="v1.29.0-preview.7.gabc", filesystem=place))
    assert "MicroPython 1.29.0" in output
    assert "main.py" in files_in(flashed(), place)


@pytest.mark.parametrize(
    ("board", "place"),
    [("pico_w", (0x12C000, 848 * 1024)), ("pro_micro_rp2040", (0x100000, 15 << 20))],
)
def test_without_binary_info_the_board_file_and_the_banner_serve(image, board, place):
    output = image(synthetic.blocks(b"\0" * 5000 + b"MicroPython v1.24.1 on 2024"), board)
    assert "MicroPython 1.24.1" in output
    assert "main.py" in files_in(flashed(), place)
    assert OUT.stat().st_size < 200_000  # only the sectors in use


REFUSALS = {
    "for the RP2350, but the Raspberry Pi Pico has an RP2040": synthetic.firmware(RP2350_ARM),
    "another chip family (0x68ed2b88)": synthetic.blocks(synthetic.program(), 0x68ED2B88),
    "mixes chip families": GOOD + synthetic.firmware(RP2350_ARM),
    "built for the board 'pico_w'": synthetic.firmware(board="pico_w"),
    "or give --board qtpy_rp2040": synthetic.firmware(board="adafruit_qtpy_rp2040"),
    "cut off: it holds 30 of its 36 blocks": GOOD[: 30 * 512],
    "cut off or damaged: its 5000 bytes": GOOD[:5000],
    "cut off: it holds no program": synthetic.E10_BLOCK,
    "cut off: the program ends at 0x10002328": synthetic.blocks(synthetic.program()[:8192]),
    "damaged: no UF2 block at byte 1024": GOOD[:1024] + bytes(512) + GOOD[1536:],
    "several files joined": GOOD + GOOD,
    "not numbered 0 to 35": GOOD[:512] + GOOD[:-512],
    "not a UF2 file: it is empty": b"",
    "not a UF2 file: it starts with b'<!DOCTYPE": b"<!DOCTYPE html><title>404</title>",
    "256 bytes at 0x20000000": synthetic.blocks(synthetic.program(), start=0x2000_0000),
    "is not MicroPython": synthetic.firmware(filesystem=None),
    "1.22.2 is too old: rzled needs 1.23.0": synthetic.firmware(version="v1.22.2"),
    "Pico's 2048 KiB of flash": synthetic.firmware(filesystem=PICO2_FILESYSTEM),
    "already holds data where the files go": synthetic.firmware(filesystem=(0x2000, 0x10000)),
    "do not fit": synthetic.firmware(filesystem=(0xA0000, 4 * 4096)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_firmware_is_refused_and_the_old_output_kept(image, message):
    OUT.write_bytes(b"old")
    assert message in image(REFUSALS[message], status=1)
    assert OUT.read_bytes() == b"old"


@pytest.mark.parametrize("held_bytes", [8960 - 31, 8960 - 8, 8960])
def test_whole_firmware_is_taken_though_its_stated_end_is_past_its_last_page(image, held_bytes):
    """MicroPython 1.28 for the RP2040 states an end that is 32 bytes too late."""
    image(synthetic.blocks(synthetic.program(size=held_bytes + 32)[:held_bytes]))
    assert "main.py" in files_in(flashed())


@pytest.mark.parametrize("names", [b"ticks_diff", b"ticks_diff\0start_new_thread"])
def test_firmware_without_threads_is_refused(image, names):
    has_thread = b"thread" in names
    output = image(synthetic.blocks(synthetic.program() + names), status=int(not has_thread))
    assert ("built without the _thread module" in output) != has_thread


def test_a_script_that_does_not_fit_is_refused_with_both_sizes(image, script):
    script.write_bytes(b"#" * 1000 * 1024)
    output = image(synthetic.firmware(filesystem=(0x12C000, 848 * 1024)), status=1)
    assert "they need 1061 kB of flash" in output and "has 868 kB" in output
    assert not OUT.exists()


def test_a_syntax_error_is_refused_with_its_line(image, script):
    script.write_text("x = 1\nprint(x))\n")
    assert "blink.py, line 2: invalid syntax" in image(status=1)
    assert not OUT.exists()


def test_an_unknown_board_lists_the_known_ones(image):
    assert "pico, pico2, pico2_w, pico_w" in image(board="uno", status=2)


def test_the_output_never_replaces_an_input(image, script):
    assert "is also an input" in image(output=script, status=1)
    assert "is also an input" in image(output="fw.uf2", status=1)
    assert (script.read_bytes(), Path("fw.uf2").read_bytes()) == (b"print('blink')\n", GOOD)


def test_a_write_that_fails_half_way_leaves_the_old_output(image, monkeypatch):
    OUT.write_bytes(b"old")
    write_bytes = Path.write_bytes

    def disk_fills(path, content):
        write_bytes(path, content[:20_000])
        if len(content) > 20_000:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_fills)
    assert "Cannot write out.uf2: No space left on device" in image(status=1)
    assert OUT.read_bytes() == b"old"
    assert not list(Path().glob("*.part"))


def test_output_to_a_bootsel_drive_needs_no_rename(image, monkeypatch):
    Path("INFO_UF2.TXT").touch()
    monkeypatch.delattr(Path, "replace")
    image()
    assert "main.py" in files_in(flashed())


def test_random_damage_is_refused_or_read_but_never_crashes():
    generator, pico, refused = random.Random(4), boards.get("pico"), 0
    # Block headers, then the binary info's header and records.
    places = [*range(32), *range(512 + 32 + 0xD4, 512 + 32 + 0xE8), *range(15 * 512, 17 * 512)]
    for _ in range(1000):
        damaged = bytearray(GOOD)
        for place in generator.sample(places, 4):
            damaged[place] = generator.randrange(256)
        try:
            filesystem = parse_firmware(bytes(damaged), "fw.uf2", pico).filesystem
        except InstallError:
            refused += 1
        else:
            assert FLASH + 9000 <= filesystem.start < filesystem.stop <= FLASH + (2 << 20)
    assert 100 < refused < 900


@pytest.mark.parametrize("sectors", [1, 2, 3])
def test_a_filesystem_too_small_to_format_is_a_clear_error(sectors):
    with pytest.raises(InstallError, match="do not fit"):
        littlefs_sectors({"lib/a": b"a"}, range(FLASH, FLASH + sectors * 4096))
