"""Texts with letters that a font lacks: other alphabets, and what phones and editors put in.

It loads with the first such text. It works on the letters' numbers, as text.py does.
"""

from rzled._loading import load
from rzled._viper import const

if False:
    from typing import Any

# Each line has an accent, and then pairs: a letter without it, and with it.
_ACCENTED = const(
    """
\u0300AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝ
\u0301AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźГЃКЌгѓкќ
\u0302AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ
\u0303AÃNÑOÕaãnñoõIĨiĩUŨuũ
\u0304AĀaāEĒeēIĪiīOŌoōUŪuū
\u0306AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуў
\u0307CĊcċEĖeėGĠgġIİZŻzż
\u0308AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸЕЁІЇеёії
\u030aAÅaåUŮuů
\u030bOŐoőUŰuű
\u030cCČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž
\u0326SȘsșTȚtț
\u0327CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ
\u0328AĄaąEĘeęIĮiįUŲuų
"""
)
# Each word has a letter, and then what is drawn if the font has no picture of that.
_STAND_INS = const(
    """
АA ВB ЕE ЅS ІI ЈJ КK МM НH ОO РP СC ТT ХX аa еe ѕs іi јj оo рp сc уy хx вB кK мM нH тT ЁË ёë ЇÏ їï
ĐD đd ıi ŁL łl ŒOE œoe ĦH ħh ẞSS ﬁfi ﬂfl ™TM №No ±+- ÷: ²2 ³3 ¡! ¿? •· …...
‘' ’' ‚' ‛' ′' ʼ' ʹ' ´' ‹< ›> “" ”" „" ‟" ″" «" »" ‐- ‑- ‒- –- —- ―- −- ⁄/
"""
)
# The first and the last of each run
_UNSEEN = const(
    (
        (0xAD, 0xAD),  # the soft hyphen
        (0x300, 0x36F),  # accents that have found no letter
        (0x200B, 0x200F),  # spaces of no width, joiners, and marks of direction
        (0x202A, 0x202E),
        (0x2060, 0x206F),
        (0x20D0, 0x20FF),  # such as a key's frame around a digit
        (0xFE00, 0xFE0F),  # variation selectors
        (0xFEFF, 0xFEFF),  # the BOM
        (0x1F3FB, 0x1F3FF),  # skin tones
        (0xE0000, 0xE01EF),
    )
)
_SPACES = const(
    (
        (0x85, 0x85),
        (0xA0, 0xA0),
        (0x2000, 0x200A),
        (0x2028, 0x202F),
        (0x205F, 0x205F),
        (0x3000, 0x3000),
    )
)

_more: "dict[Any, Any]" = {}  # the fonts of other alphabets, by the functions that import them


class Fonts:
    """A font, and those with the other letters that a text needs. `codes_of` reads UTF-8."""

    def __init__(self, font: "Any", codes_of: "Any") -> None:
        self._fonts, self._codes_of = [font], codes_of

    def spelt(self, data: bytes) -> bytes:
        """The text in letters that these can draw, as far as it can be."""
        result, last = bytearray(), b""
        for code in self._codes_of(data):
            letter = _letter(code)
            if accented := last and _with_accent(last, letter):
                last = accented
            elif not _is_in(_UNSEEN, code):
                result += self._drawable(last)
                last = letter
        return bytes(result + self._drawable(last))

    def gap_after(self, code: int) -> int:
        return self._font_of(code).gap_after(code)

    def width(self, code: int) -> int:
        return self._font_of(code).width(code)

    def draw(self, code: int, pen: "Any", x: int) -> int:
        return self._font_of(code).draw(code, pen, x)

    def _font_of(self, code: int) -> "Any":
        for font in self._fonts:
            if font.has(code):
                return font
        return self._fonts[0]

    def _drawable(self, letter: bytes) -> bytes:
        """`letter` may also be several plain ones, or none."""
        if len(letter) < 2:
            return letter
        code = self._codes_of(letter)[0]
        self._add_font_for(code)
        if self._font_of(code).has(code):
            return letter
        if _is_in(_SPACES, code):
            return b" "
        if 0xFF01 <= code <= 0xFF5E:  # the wide forms of East Asian keyboards
            return bytes([code - 0xFEE0])
        other = _stand_in(letter)
        return self._drawable(other) if other else letter

    def _add_font_for(self, code: int) -> None:
        global _more
        name = self._fonts[0].name
        if name and 0x400 <= code < 0x500:
            imports = _import_tiny_cyrillic if name == "tiny" else _import_cyrillic
        elif name == "regular" and 0x100 <= code < 0x250:
            imports = _import_latin
        else:
            return
        if imports not in _more:  # a new dict, as the other core may be reading
            _more = _more | {imports: type(self._fonts[0])(load(imports, keep=False), name)}
        if _more[imports] not in self._fonts:
            self._fonts.append(_more[imports])


def _letter(code: int) -> bytes:
    """In UTF-8. chr() would add it to MicroPython's table of names."""
    if code < 0x80:
        return bytes([code])
    more = 1 if code < 0x800 else 2 if code < 0x10000 else 3
    tail = [0x80 | code >> 6 * at & 0x3F for at in range(more - 1, -1, -1)]
    return bytes([0xFF80 >> more & 0xFF | code >> 6 * more] + tail)


def _is_in(runs: "Any", code: int) -> bool:
    return code >= 0x80 and any([first <= code <= last for first, last in runs])


def _with_accent(letter: bytes, accent: bytes) -> bytes:
    """Empty if there is no such letter."""
    for plain, accented in _pairs(accent) if accent[0] == 0xCC else ():
        if plain == letter:
            return accented
    return b""


def _stand_in(letter: bytes) -> bytes:
    """Or else the letter without its accent, or nothing."""
    # A loop over the words would take milliseconds for each letter of a text.
    if rest := _STAND_INS.encode().replace(b"\n", b" ").partition(b" " + letter)[2]:
        return rest.partition(b" ")[0]
    for plain, accented in _pairs(letter):
        if accented == letter:
            return plain
    return b""


def _pairs(sought: bytes) -> "Any":
    """Each letter without and with its accent, from the lines of _ACCENTED that hold `sought`.

    In UTF-8 an accent and an accented letter have two bytes each, and a plain letter one or two.
    """
    for line in _ACCENTED.encode().split():
        at = 2 if sought in line else len(line)
        while at < len(line):
            middle = at + (1 if line[at] < 0x80 else 2)
            yield line[at:middle], line[middle : middle + 2]
            at = middle + 2


def _import_latin() -> "Any":
    from . import font_latin

    return font_latin


def _import_cyrillic() -> "Any":
    from . import font_cyrillic

    return font_cyrillic


def _import_tiny_cyrillic() -> "Any":
    from . import font_tiny_cyrillic

    return font_tiny_cyrillic
