"""Small UF2 files that look like MicroPython's, and a boot ROM to flash them with.

Written from the formats' specifications, with no help from rzled_tools.
"""

import struct

from littlefs import LittleFS, UserContext

FLASH = 0x1000_0000
RP2040, ABSOLUTE, RP2350_ARM, RP2350_RISCV = 0xE48BFF56, 0xE48BFF57, 0xE48BFF59, 0xE48BFF5A
PICO_FILESYSTEM = (0xA0000, 1408 * 1024)


def block(address, data, number, total, family=RP2040, flags=0x2000, size=256):
    header = struct.pack("<8I", 0x0A324655, 0x9E5D5157, flags, address, size, number, total, family)
    return header + data.ljust(476, b"\0") + struct.pack("<I", 0x0AB16F30)


def blocks(program, family=RP2040, start=FLASH):
    offsets = range(0, len(program), 256)
    return b"".join(
        block(start + at, program[at : at + 256], at // 256, len(offsets), family) for at in offsets
    )


E10_BLOCK = block(0x10FFFF00, b"\xef" * 256 + b"\x04\xe3\x57\x99", 0, 2, ABSOLUTE, flags=0xA000)


def program(version="v1.28.0", board="pico", filesystem=PICO_FILESYSTEM, size=9000):
    """A program with binary info. It ends in mid-sector, as real ones do."""
    flash = bytearray(b"\x5a" * size)
    free = 0x1000 - 40  # so that some records straddle two sectors

    def place(data):
        nonlocal free
        flash[free : free + len(data)] = data
        free += len(data)
        return FLASH + free - len(data)

    def text(value):
        return place(value.encode() + b"\0")

    records = [
        struct.pack("<H2s2I", 6, b"RP", 0x11A9BC3A, text(version)),
        struct.pack("<H2s2I", 6, b"RP", 0xB63CFFBB, text(board)),
        struct.pack("<H2s2I", 5, b"RP", 0x68F465DE, FLASH + size),
    ]
    if filesystem:
        for name, (offset, length) in (("MicroPython", filesystem), ("ROMFS", (0x80000, 4096))):
            records.append(
                struct.pack("<H2s4IH", 7, b"MP", text(name), FLASH + offset, length, 0, 3)
            )
    pointers = b"".join(struct.pack("<I", place(record)) for record in records)
    table = place(pointers)
    header = struct.pack("<5I", 0x7188EBF2, table, table + len(pointers), 0, 0xE71AA390)
    flash[0x1D4 : 0x1D4 + len(header)] = header
    return bytes(flash)


def firmware(family=RP2040, **facts):
    return (b"" if family == RP2040 else E10_BLOCK) + blocks(program(**facts), family)


def flash_like_the_rom(uf2, flash, family=RP2040):
    """Erases by block number, only ever clears bits, and reboots once the count is reached."""
    erased, seen = set(), set()
    for at in range(0, len(uf2), 512):
        address, size, number, total, block_family = struct.unpack_from("<5I", uf2, at + 12)
        if block_family != family or size != 256:
            continue
        offset = address - FLASH
        if number // 16 not in erased:
            erased.add(number // 16)
            sector = offset - offset % 4096
            flash[sector : sector + 4096] = b"\xff" * 4096
        page = int.from_bytes(flash[offset : offset + 256]) & int.from_bytes(
            uf2[at + 32 : at + 288]
        )
        flash[offset : offset + 256] = page.to_bytes(256)
        seen.add(number)
        if len(seen) == total:
            return flash
    raise AssertionError("the boot ROM is still waiting for blocks")


def mount(flash, filesystem=PICO_FILESYSTEM):
    offset, length = filesystem
    context = UserContext(buffer=flash[offset : offset + length])
    fs = LittleFS(context, mount=False, block_size=4096, block_count=length // 4096, prog_size=256)
    fs.mount()
    return fs


def files_in(flash, filesystem=PICO_FILESYSTEM):
    fs = mount(flash, filesystem)
    files = {}
    for folder, _, names in fs.walk("/"):
        for name in names:
            with fs.open(f"{folder}/{name}", "rb") as file:
                files[f"{folder}/{name}".lstrip("/")] = file.read()
    return files
