"""An emulated Pico behind a USB host that keeps to full speed, and serves every serial port.

rp2040py's own host knows one port, has no bus speed and ignores the pull-up. This one enumerates
again whenever the board reconnects. Like that one, it checks descriptors far less than an
operating system does, and a packet is never lost.
"""

import struct
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .pico import Pico

PACKET = 64
PACKET_US = 53  # from when the endpoint is ready; full speed carries 19 a millisecond

_DEBOUNCE_NS = 100_000_000
_CONTROL_GAP_NS = 100_000
_PULL_UP = 1 << 16
_EP_STALL_ARM = 0x68
_IN = 0x80
_DEVICE, _CONFIGURATION, _ENDPOINT = 1, 2, 5
_BULK = 2
_SET_ADDRESS, _GET_DESCRIPTOR, _SET_CONFIGURATION, _SET_LINE_STATE = 5, 6, 9, 0x22

# Yields a setup packet with its data, and is sent the answer: None for a stall.
_Requests = Generator[tuple[bytes, bytes], bytes | None, None]


def at(pico: Pico, time_ns: int, action: Callable[[], object]) -> None:
    clock: Any = pico.mcu.clock
    clock.create_alarm(action).schedule(max(0, time_ns - pico.now_ns))


def run_until(pico: Pico, time_ns: int, exact: bool = False) -> None:
    while pico.now_ns < time_ns:
        pico.step(exact)


def setup(kind: int, request: int, value: int = 0, index: int = 0, length: int = 0) -> bytes:
    return struct.pack("<BBHHH", kind, request, value, index, length)


def descriptors(configuration: bytes) -> Iterator[bytes]:
    while configuration:
        yield configuration[: configuration[0]]
        configuration = configuration[max(1, configuration[0]) :]


class UsbPico(Pico):
    """Port 0 is the REPL's, which `to_board` and `from_board` serve as usual."""

    def __init__(
        self,
        image: Path,
        files: Mapping[str, bytes] | None = None,
        pins: Iterable[int] = (),
        raw_repl: bool = True,
    ) -> None:
        super().__init__(image, files, pins, raw_repl=False)
        self.device_descriptor = self.configuration = b""
        self.enumerations = 0
        self.sent_ns: list[int] = []  # when the last packet of each write() arrived
        usb: Any = self.mcu.usb_ctrl
        usb.on_usb_enabled = usb.on_reset_received = None
        usb.on_endpoint_read, usb.on_endpoint_write = self._on_ready, self._on_data
        usb._handle_sie_ctrl_write = self._on_control_write
        self._usb = usb
        self._plugging = 0  # odd while the board pulls up
        self._out_endpoints: list[int] = []
        self._packets: dict[int, deque[tuple[bytes, bool]]] = defaultdict(deque)
        self._ready: dict[int, int] = {}  # each endpoint that waits for a packet, and its room
        self._requests: _Requests | None = None
        self._reading = False
        self._to_send, self._answer = b"", bytearray()
        if raw_repl:
            self.enter_raw_repl()

    def rejoin(self) -> None:
        """After code that makes the board leave the bus: wait for it, and get a raw REPL again."""
        enumerations, deadline_ns = self.enumerations, self.now_ns + 5_000_000_000
        while self.enumerations == enumerations:
            if self.now_ns > deadline_ns:
                raise TimeoutError(f"the board did not reconnect; it sent {self.from_board!r}")
            self.step(exact=False)
        self.enter_raw_repl()

    def write(self, port: int, data: bytes) -> None:
        """As on Linux, no empty packet follows a last one that is full."""
        self._queue(self._out_endpoints[port], data, is_timed=True)

    def unsent(self, port: int) -> int:
        return sum(len(packet) for packet, _ in self._packets[self._out_endpoints[port]])

    def control(self, packet: bytes, data: bytes = b"") -> bytes | None:
        """A control transfer. Returns what the board sent, or None if it refused."""
        answers = []

        def request() -> _Requests:
            answers.append((yield packet, data))

        self._start(request())
        while not answers:
            self.step(exact=False)
        return answers[0]

    def step(self, exact: bool = True) -> None:
        if self.connected and self.to_board:
            self._queue(self._out_endpoints[0], bytes(self.to_board), is_timed=False)
            self.to_board.clear()
        held, self.to_board = self.to_board, bytearray()  # from rp2040py's own host
        # A board that sleeps would otherwise get far ahead of its caller.
        pause = self.mcu.clock.create_alarm(self._pause)
        pause.schedule(1_000_000)
        super().step(exact)
        pause.cancel()
        self.to_board = held

    def _pause(self) -> None:
        self._device.simulator.stopped = True

    def _queue(self, endpoint: int, data: bytes, is_timed: bool) -> None:
        for start in range(0, len(data), PACKET):
            is_last = start + PACKET >= len(data)
            self._packets[endpoint].append((data[start : start + PACKET], is_timed and is_last))
        self._send(endpoint)

    def _send(self, endpoint: int) -> None:
        if endpoint in self._ready and self._packets[endpoint]:
            packet, is_timed = self._packets[endpoint].popleft()
            if len(packet) > self._ready.pop(endpoint):
                raise BufferError("the packet would overrun its transfer, and the board's heap")
            self._usb.endpoint_read_done(endpoint, packet, PACKET_US)
            if is_timed:
                self.sent_ns.append(self.now_ns + PACKET_US * 1000)

    def _on_ready(self, endpoint: int, room: int) -> None:
        if endpoint:
            self._ready[endpoint] = room
            self._send(endpoint)
        else:
            self._usb.endpoint_read_done(0, self._to_send[:room])
            if self._reading:  # so this is the status stage
                self._later(self._next_request, bytes(self._answer))

    def _on_data(self, endpoint: int, data: bytes) -> None:
        if endpoint:
            self.from_board += data
        elif self._reading:
            self._answer += data
        else:
            self._later(self._next_request, b"")

    def _on_control_write(self, value: int) -> None:
        self._usb._sie_ctrl = value
        if bool(value & _PULL_UP) != self._plugging % 2:
            self._plugging += 1
            self.connected, self._requests = False, None
            self._packets.clear()
            self._ready.clear()
            if value & _PULL_UP:
                self._later(self._reset, delay_ns=_DEBOUNCE_NS)

    def _reset(self) -> None:
        self._usb.reset_device()
        self._later(self._start, self._enumerate(), delay_ns=20_000_000)

    def _enumerate(self) -> _Requests:
        self._ready.clear()
        yield setup(0, _SET_ADDRESS, 1), b""
        device = yield setup(_IN, _GET_DESCRIPTOR, _DEVICE << 8, 0, 18), b""
        head = yield setup(_IN, _GET_DESCRIPTOR, _CONFIGURATION << 8, 0, 9), b""
        assert device and head
        length = int.from_bytes(head[2:4], "little")
        configuration = yield setup(_IN, _GET_DESCRIPTOR, _CONFIGURATION << 8, 0, length), b""
        if not configuration or (yield setup(0, _SET_CONFIGURATION, 1), b"") is None:
            raise ConnectionError("the board refused its own configuration")
        self.device_descriptor, self.configuration = device, configuration
        self._out_endpoints = [
            part[2]
            for part in descriptors(configuration)
            if part[1] == _ENDPOINT and part[2] < _IN and part[3] == _BULK
        ]
        yield setup(0x21, _SET_LINE_STATE, 3), b""  # DTR and RTS, on the REPL's port alone
        self.enumerations += 1
        self.connected = True

    def _start(self, requests: _Requests) -> None:
        self._requests = requests
        self._next_request(None)

    def _next_request(self, answer: bytes | None) -> None:
        request = None
        if self._requests:
            try:
                request = self._requests.send(answer)
            except StopIteration:
                self._requests = None
        if request:
            packet, self._to_send = request
            self._reading, self._answer = (
                bool(packet[0] & _IN and packet[6:8] != b"\0\0"),
                bytearray(),
            )
            self._usb.write_uint32(_EP_STALL_ARM, 0)
            self._usb.send_setup_packet(packet)
            self._later(self._look_for_stall, self._answer)

    def _look_for_stall(self, answer: bytearray) -> None:
        if self._requests and answer is self._answer:
            if self._usb.read_uint32(_EP_STALL_ARM):
                self._next_request(None)
            else:
                self._later(self._look_for_stall, answer)

    def _later(
        self, action: Callable[..., object], *arguments: object, delay_ns: int = _CONTROL_GAP_NS
    ) -> None:
        """Unless the board has been unplugged meanwhile."""
        plugging = self._plugging
        at(self, self.now_ns + delay_ns, lambda: plugging == self._plugging and action(*arguments))
