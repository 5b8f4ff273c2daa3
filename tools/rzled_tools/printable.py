"""Names come from files and scripts, and a control code in one would act on the terminal."""

import re

# C0 and C1 controls but tab and newline, the overrides of text direction, and lone surrogates.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: object) -> str:
    r"""With each control code spelt out, as `\x1b`."""
    return _UNPRINTABLE.sub(lambda code: ascii(code[0])[1:-1], str(text))
