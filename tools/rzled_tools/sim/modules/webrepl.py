"""`webrepl`, to which nobody connects."""

from typing import Any

from ..runtime import stand_in


def start(*_: Any, **__: Any) -> None:
    stand_in("WebREPL")


stop = start
