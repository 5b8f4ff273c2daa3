"""Keeps out what CPython says about a script and a board does not."""

import sys
import warnings
from types import CoroutineType, GeneratorType

_CATEGORIES = (DeprecationWarning, FutureWarning, ResourceWarning, RuntimeWarning, SyntaxWarning)


def ignore_warnings() -> None:
    for category in _CATEGORIES:
        warnings.simplefilter("ignore", category)


def ignore_dropped_generators() -> None:
    """CPython runs the handlers of a generator that it frees, and prints what they raise."""
    report = sys.unraisablehook

    def report_others(event: "sys.UnraisableHookArgs") -> None:
        is_named = "generator" in (event.err_msg or "")  # from Python 3.13, in place of the object
        if not (is_named or isinstance(event.object, GeneratorType | CoroutineType)):
            report(event)

    sys.unraisablehook = report_others
