"""Respells for CPython what only MicroPython's grammar allows. Each statement keeps its line."""

import re
import unicodedata
from dataclasses import dataclass

_TOKEN = re.compile(
    r"""
      (?P<string>(?:[bf]r|r[bft]|tr|[bfrtu])?(?:'''|\"\"\"|'|"))
    | (?P<space>(?:[ \t\f\v]|\\\n|\#[^\n]*)+)
    | (?P<number>\.?[0-9][\w.]*)
    | (?P<name>[\w\x80-\U0010ffff]+)
    | (?P<other>\*\*|[=!<>:]=|.|\n)
    """,
    re.VERBOSE | re.ASCII,
)
_FIELD_END = re.compile(r"[:}]|![rs][:}]")
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
# Signs such as the degree's. Odd quotes, dashes and spaces are slips, and are left to be refused.
_SIGNS_IN_NAMES = ("No", "Sc", "So")
_TAB_COLUMNS = 8


@dataclass
class _Token:
    text: str
    kind: str
    depth: int  # of the brackets around it
    space_before: str


def respelled(source: str) -> str:
    tokens = _tokens(source)
    _join_formatted_strings(tokens)
    _drop_spare_marks(tokens)
    _bracket_generators(tokens)
    return "".join(token.space_before + token.text for token in tokens)


def _tokens(source: str) -> list[_Token]:
    """The last is empty, and holds the space at the end."""
    tokens: list[_Token] = []
    at, depth, space = 0, 0, ""
    while match := _TOKEN.match(source, at):
        text, kind, at = match[0], str(match.lastgroup), match.end()
        if kind == "space" or (text == "\n" and depth > 0):
            # To MicroPython a tab reaches the next 8 columns, and is nothing else.
            space += text.replace("\v", " ").expandtabs(_TAB_COLUMNS)
            continue
        if kind == "string":
            text, kind, at = _string(source, text, at)
        elif kind == "number":
            text = text.replace("_", "")
        elif kind == "name":
            text = "".join(map(_name_character, text))
        depth -= text in _CLOSING
        tokens.append(_Token(text, kind, depth, space))
        depth, space = depth + (text in _OPENING), ""
    return [*tokens, _Token("", "other", 0, space)]


def _name_character(character: str) -> str:
    is_sign = unicodedata.category(character) in _SIGNS_IN_NAMES and not character.isascii()
    return f"_u{ord(character):04x}_" if is_sign else character


def _string(source: str, opening: str, at: int) -> tuple[str, str, int]:
    """Its text, its kind and its end. An f-string becomes a call of format(), as on a board."""
    prefix = opening.rstrip("'\"")
    quote, has_fields = opening.removeprefix(prefix), "f" in prefix or "t" in prefix
    body, arguments = "", ""
    while at < len(source) and not source.startswith(quote, at):
        if has_fields and source.startswith("{{", at):
            body, at = body + "{{", at + 2
        elif has_fields and source[at] == "{":
            end = _end_of_expression(source, at + 1)
            expression = source[at + 1 : end]
            if expression.endswith("="):
                body, arguments = body + "{}", f"{arguments}{expression!r},"
            body, at = body + "{", end
            arguments += respelled(f"({expression.removesuffix('=')}),")
        else:
            size = 2 if source[at] == "\\" else 1
            body, at = body + source[at : at + size], at + size
    end = at + len(quote)
    closing = source[at:end]
    if has_fields:
        template = "r" * ("r" in prefix) + quote + body + closing
        if "t" in prefix:  # a Pico's firmware has no template strings, and fails at this name
            return f"__template__({template},{arguments})", "formatted", end
        return f"{template}.format({arguments})", "formatted", end
    if "b" in prefix and not body.isascii():
        plain = body.replace("\\", "\\\\").replace(quote[0], "\\" + quote[0])
        escaped = (plain if "r" in prefix else body).encode().decode("ascii", "backslashreplace")
        return f"b{quote}{escaped}{closing}", "string", end
    return opening + body + closing, "string", end


def _end_of_expression(source: str, at: int) -> int:
    """As in MicroPython, quotes and round brackets hide nothing."""
    depth = 0
    while at < len(source) and (depth or not _FIELD_END.match(source, at)):
        depth += (source[at] in "[{") - (source[at] in "]}")
        at += 1
    return at


def _join_formatted_strings(tokens: list[_Token]) -> None:
    """Strings side by side are one, but calls are not."""
    group: list[_Token] = []
    for token in tokens:
        if token.kind in ("string", "formatted"):
            group.append(token)
            continue
        if len(group) > 1 and any(part.kind == "formatted" for part in group):
            for part in group[:-1]:
                part.text += "+"
            group[0].text, group[-1].text = "(" + group[0].text, group[-1].text + ")"
        group = []


def _drop_spare_marks(tokens: list[_Token]) -> None:
    """The comma of `from a import b,`, and a `*` that no named parameter follows."""
    is_import = False
    for token, following, next_but_one in zip(
        tokens, tokens[1:], [*tokens[2:], tokens[-1]], strict=False
    ):
        is_import = token.text == "import" or (is_import and token.text not in ("\n", ";"))
        ends_import = token.text == "," and is_import and following.text in ("\n", ";", "")
        if ends_import or (token.text == "*" and following.text in (")", ":")):
            token.text = ""
        elif (token.text, following.text) == ("*", ",") and next_but_one.text in ("**", ")", ":"):
            token.text = following.text = ""


def _bracket_generators(tokens: list[_Token]) -> None:
    """CPython wants brackets around a generator expression that is not a call's only argument."""
    for start, opening in enumerate(tokens):
        if opening.text != "(":
            continue
        first, is_generator, is_in_names = start + 1, False, False
        for at in range(first, len(tokens)):
            text, has_left = tokens[at].text, tokens[at].depth <= opening.depth
            if tokens[at].depth > opening.depth + 1:
                continue
            if text in ("for", "lambda", "in", ":"):  # commas up to `in` or `:` part no arguments
                is_in_names = text in ("for", "lambda")
                is_generator = is_generator or text == "for"
            elif has_left or (text == "," and not is_in_names):
                if is_generator:
                    tokens[first].space_before += "("
                    tokens[at].space_before = ")" + tokens[at].space_before
                first, is_generator = at + 1, False
            if has_left:
                break
