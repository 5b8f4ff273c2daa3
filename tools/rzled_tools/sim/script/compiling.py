"""From a file of the script's to code that behaves, and takes time, as it would on the board."""

import ast
import linecache
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType

from ...script_file import Script
from .assembly import mark_assembly
from .coroutines import awaitable, make_generators
from .dialect import translate
from .python_time import add_time

_RECURSION_LIMIT = 10_000  # a web page joined by a thousand + signs is a tree as deep


def compile_script(script: Script, arch: str) -> CodeType:
    # Tracebacks then show the right lines, however the file was saved.
    lines = [line + "\n" for line in script.text.split("\n")]
    linecache.cache[str(script.path)] = (len(script.source), None, lines, str(script.path))
    return _compiled(script, arch)


@lru_cache(maxsize=256)
def _compiled(script: Script, arch: str) -> CodeType:
    script.check_syntax(arch)
    with _deep_recursion(), warnings.catch_warnings(action="ignore"):
        try:
            tree = script.parse()
            translate(tree)
            add_time(tree)
            # What these two add takes no time.
            mark_assembly(tree)
            make_generators(tree)
            ast.fix_missing_locations(tree)
            return awaitable(compile(tree, script.path, "exec", dont_inherit=True))
        except SyntaxError as error:
            error.add_note(
                "MicroPython accepts this, but the simulator needs it in standard Python."
            )
            raise


@contextmanager
def _deep_recursion() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
