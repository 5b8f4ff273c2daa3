"""Fonts: our two, and modules that font_to_py has made.

Ours are drawn in font_regular.py and font_tiny.py. Each of their SHEETS has a line of letters, and
under each letter its picture, of up to 7 columns. In each group of ALIKE, the first letter's
picture serves all. A blank column follows each letter that is not in TIGHT.
"""

from .._checks import brief
from .._loading import load
from .._viper import const, micropython, object
from .utf8 import code_at, next_at

if False:
    from typing import Any

    from .lettering import Pen

_BOX = const(0x25A1)
_made: "dict[str, Font]" = {}


def font_for(font: "Any", rows: int) -> "Font | ConvertedFont":
    """From what a user has given as `font`, for a matrix of so many rows."""
    global _made
    if hasattr(font, "get_ch"):
        return ConvertedFont(font)
    if font is None:
        font = "regular" if rows >= 8 else "tiny"
    if font not in ("regular", "tiny"):
        raise ValueError(
            'font must be "regular", "tiny" or a module made by font_to_py, not ' + brief(font)
        )
    made = _made.get(font)
    if made is None:
        made = Font(load(_import_tiny if font == "tiny" else _import_regular, keep=False))
        _made = _made | {font: made}  # a new dict, as the other core may be reading
    return made


class Font:
    """It keeps for each picture a byte for its width, and one for each row."""

    is_by_rows = is_high_bit_first = True

    def __init__(self, drawn: "Any") -> None:
        self._glyphs, self._tight = bytearray(), _codes(drawn.TIGHT.encode())
        self._starts: dict[int, int] = {}
        for sheet in drawn.SHEETS:
            # As bytes, since MicroPython looks each new string up among its names.
            letters, _, pictures = sheet.encode().strip().partition(b"\n")
            pictures = pictures.replace(b"#", b"1").replace(b".", b"0").split()
            letters = [code_at(letter, 0) for letter in letters.split()]
            self.height = len(pictures) // len(letters)
            for column, code in enumerate(letters):
                rows = [pictures[at] for at in range(column, len(pictures), len(letters))]
                self._starts[code] = len(self._glyphs)
                self._glyphs.append(len(rows[0]) + self.gap_after(code))
                self._glyphs.extend(bytes([int(row, 2) << 8 - len(row) for row in rows]))
        for alike in drawn.ALIKE.encode().split(b"|"):
            codes = _codes(alike)
            self._starts.update(dict.fromkeys(codes, self._starts[codes[0]]))
        self._box = self._starts[_BOX]

    def gap_after(self, code: int) -> int:
        return 0 if code in self._tight else 1

    def width(self, code: int) -> int:
        """With the gap after it."""
        return self._glyphs[self._starts.get(code, self._box)]

    @micropython.viper  # or each letter's frame would come from the heap
    def draw(self, code: int, pen: object, x: int) -> object:
        """Returns its width()."""
        glyphs, start = self._glyphs, int(self._starts.get(code, self._box))
        pen.stamp(glyphs, start + 1, x, glyphs[start])
        return glyphs[start]


class ConvertedFont:
    """Its letters bring their own gaps, and it has its own stand-in for a missing one."""

    def __init__(self, module: "Any") -> None:
        self._get_ch, self.height = module.get_ch, module.height()
        self.is_by_rows = bool(module.hmap())
        self.is_high_bit_first = self.is_by_rows != bool(module.reverse())

    def gap_after(self, code: int) -> int:
        return 0

    def width(self, code: int) -> int:
        return self._get_ch(chr(code))[2]

    def draw(self, code: int, pen: "Pen", x: int) -> int:
        bits, _, width = self._get_ch(chr(code))
        lines, length = (self.height, width) if self.is_by_rows else (width, self.height)
        if len(bits) < lines * (length + 7 >> 3):  # the kernel checks no bounds
            raise ValueError("the font's %r is cut off after %d bytes" % (chr(code), len(bits)))
        pen.stamp(bits, 0, x, width)
        return width


def _codes(data: bytes) -> "list[int]":
    at, codes = 0, []
    while at < len(data):
        codes.append(code_at(data, at))
        at = next_at(data, at)
    return codes


def _import_regular() -> "Any":
    from . import font_regular

    return font_regular


def _import_tiny() -> "Any":
    from . import font_tiny

    return font_tiny
