"""What clients are told about the board."""

import sys

import network
from utime import ticks_ms

if False:
    from typing import Any

_OWN_DOMAINS = "", ".local", ".lan", ".home", ".home.arpa", ".internal", ".localdomain"


class Identity:
    def __init__(self) -> None:
        self._uptime_s = 0
        self._counted_ms: Any = ticks_ms()

    def info(self) -> "dict[str, Any]":
        elapsed_s = (ticks_ms() - self._counted_ms & 0x3FFFFFFF) // 1000  # the ticks wrap
        self._uptime_s += elapsed_s
        self._counted_ms = self._counted_ms + 1000 * elapsed_s & 0x3FFFFFFF
        station = link = network.WLAN(network.STA_IF)
        signal = 0
        if station.isconnected():
            signal = min(max(2 * (station.status("rssi") + 100), 0), 100)
        else:
            link = network.WLAN(network.AP_IF)
        return {
            "arch": sys.platform,
            "mac": station.config("mac").hex(),
            "ip": link.ifconfig()[0],
            "wifi": {"signal": signal},
            "uptime": self._uptime_s,
        }


def host_names() -> "list[str]":
    """The names that no stranger can point at the board, as none can be registered."""
    return ["localhost"] + [network.hostname().lower() + domain for domain in _OWN_DOMAINS]
