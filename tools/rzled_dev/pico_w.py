"""A Pico W on rp2040py: real MicroPython, lwIP and Wi-Fi driver over an emulated radio.

rp2040py's own Pico W relays the board's traffic to real sockets. This one takes only the radio's
bus and stands in for the relay, so nothing leaves the process.
"""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from rp2040py.external.cyw43 import net
from rp2040py.external.cyw43.bus import GSPIBus

from .firmware_image import with_files
from .pico import Pico

# From the range kept for documentation; they exist only inside the emulator.
BOARD_IP, SENDER_IP = bytes([192, 0, 2, 2]), bytes([192, 0, 2, 9])
_SENDER_MAC, _SENDER_PORT = b"\2\0\0\0\0\x09", 50_000
_IPV4, _UDP = 0x0800, 17
_JOIN = """
import network, time
wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.connect("RP2040PY-GUEST", "anything")
wlan.ifconfig(("192.0.2.2", "255.255.255.0", "192.0.2.1", "192.0.2.1"))
while not wlan.isconnected():
    time.sleep_ms(5)
print(wlan.config("mac").hex())
"""


class PicoW(Pico):
    """At its raw REPL, with the radio still off: `join()` starts it."""

    def __init__(self, files: Mapping[str, bytes], pins: Iterable[int] = ()) -> None:
        with with_files("pico_w", files) as image:
            super().__init__(image, None, pins)
        self.sent: list[bytes] = []  # the board's Ethernet frames
        self._mac = b""
        self._radio = GSPIBus()
        self._radio.attach_gpio(self.mcu)
        self._radio.nat_bridge = cast(Any, self)

    def join(self) -> None:
        self._mac = bytes.fromhex(self.run(_JOIN, exact=False, limit_ms=20_000).strip())

    def deliver(self, port: int, payload: bytes) -> None:
        """Hand the board a UDP datagram."""
        datagram = net.pack_udp(SENDER_IP, BOARD_IP, _SENDER_PORT, port, payload)
        packet = net.pack_ipv4(SENDER_IP, BOARD_IP, _UDP, datagram)
        frame = net.pack_ethernet(self._mac, _SENDER_MAC, _IPV4, packet)
        self._radio.queue_rx_ethernet_frame(frame)

    def handle_outbound_ethernet_frame(self, frame: bytes) -> None:
        """The radio's call to its relay."""
        self.sent.append(frame)

    def reset(self) -> None:
        """The radio's call when the board leaves the network; the relay has nothing to forget."""
