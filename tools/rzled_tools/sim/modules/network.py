"""MicroPython's `network`: what the radio takes from PIO and DMA, and a link to nobody.

Joining takes a moment, and succeeds while the board's `wifi_in_reach` is true.
"""

from typing import Any

from ..runtime import call, current, stand_in
from ..udp import LOOPBACK
from ._support import KEEP

STA_IF, AP_IF = range(2)
STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 0, 1, 3
STAT_CONNECT_FAIL, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = -1, -2, -3

_JOIN_NS = 1_500_000_000
_RSSI_DBM = -50


class _Interface:
    def __init__(self) -> None:
        self.active, self.status = False, STAT_IDLE
        self.joins_ns = 0
        self.addresses = (LOOPBACK, "255.0.0.0", LOOPBACK, LOOPBACK)
        self.config = {"mac": b"\x02rzled", "ssid": "", "essid": "", "channel": 1, "txpower": 31}


class WLAN:
    IF_STA, IF_AP = range(2)
    PM_NONE, PM_POWERSAVE, PM_PERFORMANCE = 0x10, 0x11, 0xA11142
    SEC_OPEN, SEC_WPA_WPA2 = 0, 0x400006

    def __init__(self, interface: int = STA_IF, /) -> None:
        runtime = stand_in("Wi-Fi")
        runtime.start_wifi()
        self._is_ap = interface == AP_IF
        self._link: _Interface = runtime.state.setdefault(f"wlan {interface}", _Interface())

    def active(self, value: Any = KEEP, /) -> bool | None:
        call()
        if value is KEEP:
            return self._link.active
        self._link.active = bool(value)
        if self._is_ap or not value:
            self._link.status = STAT_GOT_IP if value else STAT_IDLE
        return None

    def deinit(self) -> None:
        self.active(False)

    def connect(self, ssid: str = "", key: str | None = None, **_: Any) -> None:
        runtime, link = call(), self._link
        link.config |= {"ssid": ssid, "essid": ssid}
        if link.status not in (STAT_CONNECTING, STAT_GOT_IP):
            link.status, link.joins_ns = STAT_CONNECTING, runtime.soc.clock.now_ns + _JOIN_NS

    def disconnect(self) -> None:
        call()
        self._link.status = STAT_IDLE

    def isconnected(self) -> bool:
        return bool(self.status() == STAT_GOT_IP)

    def status(self, name: str | None = None, /) -> Any:
        runtime, link = call(), self._link
        if name is not None:
            return [] if name == "stations" else _RSSI_DBM
        if link.status == STAT_CONNECTING and runtime.soc.clock.now_ns >= link.joins_ns:
            link.status = STAT_GOT_IP
        if link.status == STAT_GOT_IP and not (self._is_ap or runtime.wifi_in_reach):
            link.status = STAT_NO_AP_FOUND
        return link.status

    def scan(self, **_: Any) -> list[Any]:
        call()
        return []

    def ifconfig(self, addresses: Any = None, /) -> tuple[str, ...] | None:
        if addresses is None:
            return self._link.addresses
        if addresses != "dhcp":
            self._link.addresses = tuple(addresses)
        return None

    def ipconfig(self, name: str | None = None, /, **_: Any) -> Any:
        address, mask, gateway, _dns = self._link.addresses
        return {"addr4": (address, mask), "gw4": gateway, "dhcp4": True}.get(str(name))

    def config(self, name: str | None = None, /, **settings: Any) -> Any:
        known = self._link.config
        known |= settings
        if name is not None and name not in known:
            raise ValueError("unknown config param")
        return known.get(str(name))


def _setting(name: str, default: str, value: str | None) -> str | None:
    if value is None:
        return str(current().state.get(name, default))
    current().state[name] = value
    return None


def country(code: str | None = None, /) -> str | None:
    return _setting("country", "XX", code)


def hostname(name: str | None = None, /) -> str | None:
    return _setting("hostname", "PicoW", name)
