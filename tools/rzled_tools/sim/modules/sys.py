"""The host's `sys`, with the board's identity."""

import sys as host_sys
from types import SimpleNamespace
from typing import Any, TextIO

from ..runtime import current
from ..tracebacks import print_error
from ._stdin import stdin as stdin
from .os import uname

platform = "rp2"
maxsize = (1 << 31) - 1


def print_exception(error: BaseException, file: TextIO | None = None, /) -> None:
    print_error(error, file or host_sys.stdout)


def __getattr__(name: str) -> Any:
    if name == "implementation":
        version = (*current().version, "")
        return SimpleNamespace(name="micropython", version=version, _machine=uname().machine)
    return getattr(host_sys, name)
