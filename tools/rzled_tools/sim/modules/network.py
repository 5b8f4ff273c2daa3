"""MicroPython's `network`: what the radio takes from PIO and DMA, and a link to nobody.

No access point is in reach. But a program that sends its LEDs nothing while it waits for one would
never be seen, so it is let on to an empty network.
"""

from typing import Any

from ..runtime import call, current, stand_in
from ..udp import LOOPBACK
from ._support import KEEP

STA_IF, AP_IF = range(2)
STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 0, 1, 3
STAT_CONNECT_FAIL, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = -1, -2, -3

_JOIN_NS = 2 * 10**9
_RSSI_DBM = -50


class _Interface:
    def __init__(self) -> None:
        self.active = self.joined = False
        self.quiet_since: tuple[int, int] | None = None  # while joining: a time, and LED traffic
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
            self._link.joined, self._link.quiet_since = bool(value), None
        return None

    def deinit(self) -> None:
        self.active(False)

    def connect(self, ssid: str = "", key: str | None = None, **_: Any) -> None:
        runtime, link = call(), self._link
        link.config |= {"ssid": ssid, "essid": ssid}
        link.quiet_since = link.quiet_since or (runtime.soc.clock.now_ns, runtime.soc.traffic)

    def disconnect(self) -> None:
        call()
        self._link.joined, self._link.quiet_since = False, None

    def isconnected(self) -> bool:
        runtime, link = call(), self._link
        if link.quiet_since and not link.joined:
            now_ns = runtime.soc.clock.now_ns
            if link.quiet_since[1] != runtime.soc.traffic:
                link.quiet_since = now_ns, runtime.soc.traffic
            link.joined = runtime.wifi_in_reach or now_ns - link.quiet_since[0] >= _JOIN_NS
        return link.joined

    def status(self, name: str | None = None, /) -> Any:
        if name is not None:
            return [] if name == "stations" else _RSSI_DBM
        if self.isconnected():
            return STAT_GOT_IP
        return STAT_CONNECTING if self._link.quiet_since else STAT_IDLE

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
