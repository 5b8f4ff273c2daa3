"""The Python samples of the manual, which the tests run and the gallery draws."""

import re
from pathlib import Path
from typing import NamedTuple


class Sample(NamedTuple):
    place: str  # the page's name and the line
    code: str


def samples_in(page: Path) -> list[Sample]:
    text = page.read_text(encoding="utf-8")
    return [
        Sample(f"{page.name}:{text.count(chr(10), 0, found.start()) + 1}", found[1])
        for found in re.finditer(r"^ *```py\w*\n(.*?)^ *```", text, re.MULTILINE | re.DOTALL)
    ]
