"""A Pico W on rp2040py: real MicroPython, lwIP and Wi-Fi driver over an emulated radio.

rp2040py's own Pico W relays the board's traffic to real sockets. This one takes only the radio's
bus and stands in for the relay, so nothing leaves the process.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, cast

from rp2040py.external.cyw43 import net
from rp2040py.external.cyw43.bus import GSPIBus

from .firmware_image import with_files
from .pico import Pico
from .pico_w_tcp import TcpClient

# From the range kept for documentation; they exist only inside the emulator.
BOARD_IP, SENDER_IP = bytes([192, 0, 2, 2]), bytes([192, 0, 2, 9])
_SENDER_MAC, _SENDER_PORT = b"\2\0\0\0\0\x09", 50_000
_IPV4, _TCP, _UDP = 0x0800, 6, 17
_SEQUENCE_AT = 4  # in the header of a packet to the radio
_AIR_NS = 250_000  # from the board to a client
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


class _Radio(GSPIBus):
    """rp2040py's adds a credit with each packet, until the count wraps and seems to be none."""

    def _write_wlan(self, data: bytes) -> None:
        if len(data) > _SEQUENCE_AT:
            self._bus_data_credit = data[_SEQUENCE_AT] + 4 & 255
        super()._write_wlan(data)


class PicoW(Pico):
    """At its raw REPL, with the radio still off: `join()` starts it."""

    def __init__(
        self, files: Mapping[str, bytes], pins: Iterable[int] = (), firmware: Path | None = None
    ) -> None:
        with with_files("pico_w", files, firmware) as image:
            super().__init__(image, None, pins)
        self.sent: list[bytes] = []  # the board's Ethernet frames
        self._mac = b""
        self._clients: dict[int, TcpClient] = {}  # by their own ports
        self._radio = _Radio()
        self._radio.attach_gpio(self.mcu)
        self._radio.nat_bridge = cast(Any, self)

    def join(self) -> None:
        self._mac = bytes.fromhex(self.run(_JOIN, exact=False, limit_ms=20_000).strip())

    def deliver(self, port: int, payload: bytes) -> None:
        """Hand the board a UDP datagram."""
        datagram = net.pack_udp(SENDER_IP, BOARD_IP, _SENDER_PORT, port, payload)
        self._send_packet(_UDP, datagram)

    def connect(self, request: bytes, port: int = 80, window_bytes: int = 1 << 30) -> TcpClient:
        """Start a TCP conversation, which goes on as the board runs."""
        own_port = _SENDER_PORT + len(self._clients)

        def send(seq: int, ack: int, flags: int, window: int, data: bytes) -> None:
            ends, mss = (SENDER_IP, BOARD_IP, own_port, port), 1460 if flags & net.TCP_SYN else None
            self._send_packet(_TCP, net.pack_tcp(*ends, seq, ack, flags, window, data, mss=mss))

        self._clients[own_port] = TcpClient(send, lambda: self.now_ns, request, window_bytes)
        return self._clients[own_port]

    def handle_outbound_ethernet_frame(self, frame: bytes) -> None:
        """The radio's call to its relay."""
        self.sent.append(frame)
        if self._clients:
            clock: Any = self.mcu.clock
            clock.create_alarm(lambda: self._answer(frame)).schedule(_AIR_NS)

    def _answer(self, data: bytes) -> None:
        frame: Any = net.parse_ethernet(data)
        if frame.ethertype == net.ETHERTYPE_ARP:
            reply = net.pack_arp(net.ARP_OP_REPLY, _SENDER_MAC, SENDER_IP, self._mac, BOARD_IP)
            self._send_frame(net.ETHERTYPE_ARP, reply)
        elif frame.ethertype == _IPV4:
            packet: Any = net.parse_ipv4(frame.payload)
            if packet.proto == _TCP and (segment := net.parse_tcp(packet.payload)):
                self._clients[segment.dst_port].take(segment)

    def _send_packet(self, protocol: int, payload: bytes) -> None:
        self._send_frame(_IPV4, net.pack_ipv4(SENDER_IP, BOARD_IP, protocol, payload))

    def _send_frame(self, kind: int, payload: bytes) -> None:
        self._radio.queue_rx_ethernet_frame(
            net.pack_ethernet(self._mac, _SENDER_MAC, kind, payload)
        )

    def reset(self) -> None:
        """The radio's call when the board leaves the network; the relay has nothing to forget."""
