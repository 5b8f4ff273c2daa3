"""Which of MicroPython's modules are simulated, and for whom."""

from importlib import import_module
from types import ModuleType
from typing import Any

from ..microdot_files import PACKAGE
from .errors import Unsupported
from .microdot_copy import MicrodotCopy

BOARD_ONLY = ("framebuf", "machine", "micropython", "neopixel", "network", "rp2", "uctypes")
NEEDS_WIFI = ("bluetooth", "network", "ntptime", "requests", "socket", "ssl", "webrepl")

# Each is the file of its name in `modules`.
_FOR_ALL = (
    *BOARD_ONLY,
    *("_thread", "array", "asyncio", "gc", "os", "select", "socket", "sys", "time"),
    *("dht", "ds18x20", "ntptime", "onewire"),
)
# A test that imports one of these means the host's, or the user's own.
_FOR_SCRIPTS = ("bluetooth", "requests", "ssd1306", "ssl", "umqtt", "webrepl")
_ALIASED = """
    array asyncio binascii bluetooth collections errno hashlib heapq io json machine os platform
    random re requests select socket ssl struct sys time
"""
_ABSENT = ("aioble", "bluetooth", "cryptolib", "deflate", "mip", "vfs")


class StandIns:
    def __init__(self, wifi: bool) -> None:
        self._wifi = wifi
        self.microdot = MicrodotCopy(self.find)

    def find(self, name: str, for_script: bool = False) -> ModuleType | None:
        if name == "network" and not self._wifi:
            return None
        if for_script and name == PACKAGE:
            return self.microdot.module(name)
        if name in _FOR_ALL or (for_script and name in _FOR_SCRIPTS):
            return import_module(f"{__package__}.modules.{name}")
        return _Absent(name) if name in _ABSENT else None


def unaliased(name: str) -> str:
    """`time` for `utime`, and so on."""
    return name[1:] if name.startswith("u") and name[1:] in _ALIASED.split() else name


class _Absent(ModuleType):
    """Imports, since many scripts import more than they use, and fails when it is used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        raise Unsupported(f"{self.__name__}.{name}")
