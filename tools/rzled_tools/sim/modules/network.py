"""Of `network`, only what the radio takes from PIO and DMA. It never connects."""

from typing import Any

from ..errors import Unsupported
from ..runtime import call

STA_IF, AP_IF = range(2)


class WLAN:
    IF_STA, IF_AP = range(2)

    def __init__(self, interface: int = STA_IF, /) -> None:
        self._name = f"wlan {interface} active"
        call().start_wifi()

    def active(self, value: Any = None, /) -> bool | None:
        state = call().state
        if value is None:
            return bool(state.get(self._name))
        state[self._name] = value
        return None

    def isconnected(self) -> bool:
        call()
        return False

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name) if name.startswith("_") else Unsupported(f"network.WLAN.{name}")


def __getattr__(name: str) -> Any:
    raise AttributeError(name) if name.startswith("_") else Unsupported(f"network.{name}")
