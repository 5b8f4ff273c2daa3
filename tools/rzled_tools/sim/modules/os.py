"""The host's `os`, with the board's `uname()`."""

import os as host_os
from typing import Any, NamedTuple

from ..runtime import current
from ._stdin import dupterm as dupterm
from ._stdin import dupterm_notify as dupterm_notify


class _Uname(NamedTuple):
    sysname: str
    nodename: str
    release: str
    version: str
    machine: str


def uname() -> _Uname:
    runtime = current()
    release = ".".join(map(str, runtime.version))
    machine = f"{runtime.model.title} with {runtime.mcu.name}"
    return _Uname("rp2", "rp2", release, f"v{release} (simulated)", machine)


def __getattr__(name: str) -> Any:
    return getattr(host_os, name)
