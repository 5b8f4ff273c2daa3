"""The part of MicroPython's `uctypes` that DMA needs."""

from typing import Any

from ..errors import Unsupported
from ..runtime import current
from ._support import buffer_of


def addressof(buffer: Any, /) -> int:
    buffer_of(buffer)
    return current().soc.ram.address_of(buffer)


def __getattr__(name: str) -> Any:
    raise AttributeError(name) if name.startswith("_") else Unsupported(f"uctypes.{name}")
