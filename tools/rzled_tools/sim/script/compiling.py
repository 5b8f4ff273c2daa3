"""From a file of the script's to code that behaves, and takes time, as it would on the board."""

import ast
import linecache
import re
import warnings
from functools import lru_cache
from pathlib import Path
from types import CodeType

from ...script_file import Script, read_script
from .dialect import translate
from .python_time import add_time

_INDENT = re.compile(r"^[ \t]+", re.MULTILINE)


def compile_script(path: Path, arch: str) -> CodeType:
    script = read_script(path)
    # Tracebacks then show the right lines, however the file was saved.
    lines = [line + "\n" for line in script.text.split("\n")]
    linecache.cache[str(path)] = (len(script.source), None, lines, str(path))
    return _compiled(script, arch)


@lru_cache(maxsize=256)
def _compiled(script: Script, arch: str) -> CodeType:
    script.check_syntax(arch)
    try:
        tree = script.parse()
    except TabError:  # to MicroPython a tab is 8 columns, and nothing else
        spaced = _INDENT.sub(lambda indent: indent[0].expandtabs(8), script.text)
        tree = Script(script.path, spaced.encode()).parse()
    translate(tree)
    add_time(tree)
    with warnings.catch_warnings(action="ignore"):
        return compile(ast.fix_missing_locations(tree), script.path, "exec", dont_inherit=True)
