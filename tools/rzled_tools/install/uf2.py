"""UF2 files, read and written by the rules of the RP2040 and RP2350 boot ROMs."""

import struct
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from . import InstallError

FLASH_START = 0x1000_0000
FLASH_MAX_BYTES = 16 << 20
SECTOR_BYTES = 4096
MAX_FILE_BYTES = 2 * FLASH_MAX_BYTES + SECTOR_BYTES
ERASED_SECTOR = b"\xff" * SECTOR_BYTES

_PAGE_BYTES = 256
_BLOCK = struct.Struct("<8s6I476sI")
_MAGIC_START = b"UF2\nWQ]\x9e"
_MAGIC_END = 0x0AB16F30
_NOT_MAIN_FLASH = 0x0001
_HAS_FAMILY = 0x2000
_ABSOLUTE_FAMILY = 0xE48BFF57


class Family(NamedTuple):
    id: int
    mcu: str
    arch: str  # as mpy-cross names it


_FAMILIES = {
    family.id: family
    for family in (
        Family(0xE48BFF56, "RP2040", "armv6m"),
        Family(0xE48BFF59, "RP2350", "armv7emsp"),
        Family(0xE48BFF5A, "RP2350", "rv32imc"),
    )
}


class _Block(NamedTuple):
    magic_start: bytes
    flags: int
    address: int
    payload_bytes: int
    number: int
    total: int
    family_id: int
    data: bytes
    magic_end: int


@dataclass(frozen=True)
class Uf2:
    """Flash contents in whole sectors, by address."""

    family: Family
    sectors: Mapping[int, bytes]
    end_address: int  # of the last page that the file really held
    # Erratum RP2350-E10's workaround: one leading block with a family and a numbering of its own.
    preamble: bytes = b""

    def read(self, address: int, count: int) -> bytes:
        """Up to `count` bytes; fewer where the image ends or has a gap."""
        start = address - address % SECTOR_BYTES
        data = b""
        for sector in range(start, address + count, SECTOR_BYTES):
            if sector not in self.sectors:
                break
            data += self.sectors[sector]
        return data[address - start :][:count]

    def plus(self, sectors: Mapping[int, bytes]) -> "Uf2":
        end_address = max(self.end_address, max(sectors) + SECTOR_BYTES)
        return replace(self, sectors={**self.sectors, **sectors}, end_address=end_address)

    def to_bytes(self) -> bytes:
        """One numbering over all regions, since the ROM reboots when it has seen `total` blocks.

        Whole sectors, since the RP2040's erases by block number, not address (erratum E14).
        """
        pages = [
            (address + offset, sector[offset : offset + _PAGE_BYTES])
            for address, sector in sorted(self.sectors.items())
            for offset in range(0, SECTOR_BYTES, _PAGE_BYTES)
        ]
        block = _Block(
            _MAGIC_START,
            _HAS_FAMILY,
            0,
            _PAGE_BYTES,
            0,
            len(pages),
            self.family.id,
            b"",
            _MAGIC_END,
        )
        return self.preamble + b"".join(
            _BLOCK.pack(*block._replace(address=address, number=number, data=data))
            for number, (address, data) in enumerate(pages)
        )


def parse(content: bytes, name: str) -> Uf2:
    """Raises InstallError, calling the file `name`, unless a boot ROM would take all of it."""
    blocks = _split(content, name)
    preamble = b""
    if blocks[0].family_id == _ABSOLUTE_FAMILY and blocks[0].data.startswith(b"\xef" * _PAGE_BYTES):
        preamble, blocks = content[: _BLOCK.size], blocks[1:]
    blocks = [block for block in blocks if not block.flags & _NOT_MAIN_FLASH]
    if not blocks:
        raise InstallError(f"{name} is cut off: it holds no program. Download it again.")
    family = _family(blocks, name)
    _check_numbering(blocks, name)
    sectors: dict[int, bytearray] = {}
    for block in blocks:
        in_flash = 0 <= block.address - FLASH_START < FLASH_MAX_BYTES
        if not in_flash or block.address % _PAGE_BYTES or block.payload_bytes != _PAGE_BYTES:
            raise InstallError(
                f"{name} is not a flash image: block {block.number} puts {block.payload_bytes} "
                f"bytes at {block.address:#010x}, which is not a {_PAGE_BYTES}-byte page of flash."
            )
        offset = block.address % SECTOR_BYTES
        sector = sectors.setdefault(block.address - offset, bytearray(ERASED_SECTOR))
        sector[offset : offset + _PAGE_BYTES] = block.data[:_PAGE_BYTES]
    end_address = max(block.address for block in blocks) + _PAGE_BYTES
    return Uf2(family, {at: bytes(data) for at, data in sectors.items()}, end_address, preamble)


def _split(content: bytes, name: str) -> list[_Block]:
    if not content.startswith(_MAGIC_START):
        raise InstallError(
            f"{name} is not a UF2 file: it "
            + (f"starts with {content[:16]!r}" if content else "is empty")
            + ". Get the board's .uf2 from https://micropython.org/download/."
        )
    if len(content) > MAX_FILE_BYTES:
        raise InstallError(f"{name} is too large: no flash holds over {FLASH_MAX_BYTES >> 20} MiB.")
    if len(content) % _BLOCK.size:
        raise InstallError(
            f"{name} is cut off or damaged: its {len(content)} bytes are not whole "
            f"{_BLOCK.size}-byte blocks. Download it again."
        )
    blocks = [_Block(*fields) for fields in _BLOCK.iter_unpack(content)]
    for index, block in enumerate(blocks):
        if (block.magic_start, block.magic_end) != (_MAGIC_START, _MAGIC_END):
            raise InstallError(
                f"{name} is damaged: no UF2 block at byte {index * _BLOCK.size}. Download it again."
            )
    return blocks


def _family(blocks: list[_Block], name: str) -> Family:
    ids = sorted({block.family_id if block.flags & _HAS_FAMILY else 0 for block in blocks})
    listed = ", ".join(f"{family_id:#010x}" for family_id in ids)
    if len(ids) > 1:
        raise InstallError(f"{name} mixes chip families ({listed}). Give a file for one chip.")
    if ids[0] not in _FAMILIES:
        raise InstallError(
            f"{name} is for another chip family ({listed}), not the RP2040 or RP2350."
        )
    return _FAMILIES[ids[0]]


def _check_numbering(blocks: list[_Block], name: str) -> None:
    total = blocks[0].total
    if len(blocks) < total:
        raise InstallError(
            f"{name} is cut off: it holds {len(blocks)} of its {total} blocks. Download it again."
        )
    numbering = sorted((block.number, block.total) for block in blocks)
    if len(blocks) > total or numbering != [(number, total) for number in range(total)]:
        raise InstallError(
            f"{name} is damaged, or several files joined: its {len(blocks)} blocks are not "
            f"numbered 0 to {total - 1}. Download it again."
        )
