"""A filesystem's room in blocks, and what to say about it."""

from collections.abc import Mapping
from dataclasses import dataclass

from .package import INLINE_BYTES

_KB = 1000
_POINTER_BYTES = 4
_NAMED_FILES = 3


@dataclass(frozen=True)
class Flash:
    block_bytes: int
    blocks: int
    free_blocks: int
    is_littlefs: bool = True  # else FAT

    @property
    def folder_blocks(self) -> int:
        return 2 if self.is_littlefs else 1

    def is_inline(self, size: int) -> bool:
        """Such a file lies in its folder's log, and has no block of its own."""
        return self.is_littlefs and size <= INLINE_BYTES

    def fills(self, size: int) -> list[int]:
        """How many bytes of a file each of its blocks holds."""
        fills: list[int] = []
        left = 0 if self.is_inline(size) else size
        while left:
            # littlefs starts block n with a pointer for each power of two that divides n.
            pointers = (len(fills) & -len(fills)).bit_length() if self.is_littlefs else 0
            fills.append(min(left, self.block_bytes - pointers * _POINTER_BYTES))
            left -= fills[-1]
        return fills

    def kb(self, blocks: int) -> int:
        return blocks * self.block_bytes // _KB

    def kb_up(self, blocks: int) -> int:
        return _kb_up(blocks * self.block_bytes)

    def describe(self) -> str:
        return f"Flash: {self.kb(self.free_blocks)} of {self.kb(self.blocks)} kB left."

    def advice(self, blocks: int, files: Mapping[str, bytes]) -> str:
        """How to take `blocks` off these files of the user's.

        It counts their fullest blocks, so it holds whichever files go, and if one is shortened.
        """
        sizes = {path: len(content) for path, content in files.items()}
        fills = sorted((fill for size in sizes.values() for fill in self.fills(size)), reverse=True)
        if len(fills) < blocks:
            return (
                "Shorter files will not be enough. Use fewer files and folders, or a board with "
                f"more flash. A folder takes at least {self.kb(self.folder_blocks)} kB."
            )
        paths = [path for path in sizes if self.fills(sizes[path])]
        paths.sort(key=lambda path: -sizes[path])
        names = [f"{path} ({_kb_up(sizes[path])} kB)" for path in paths[:_NAMED_FILES]]
        more = f" and {len(paths) - len(names)} more" if len(paths) > len(names) else ""
        return f"Remove {_kb_up(sum(fills[:blocks]))} kB from your files: {', '.join(names)}{more}."


def _kb_up(size: int) -> int:
    return -(-size // _KB)
