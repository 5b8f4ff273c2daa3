"""A TCP client on the emulated Pico W's network, which loses nothing. So it never resends."""

from collections.abc import Callable
from typing import Any

from rp2040py.external.cyw43 import net

_SEGMENT_BYTES = 800

SendSegment = Callable[[int, int, int, int, bytes], None]  # seq, ack, flags, window, data


class TcpClient:
    """Sends `request` once it is connected. With `window_bytes`, it then stops reading."""

    def __init__(
        self, send: SendSegment, now_ns: Callable[[], int], request: bytes, window_bytes: int
    ) -> None:
        self._send_segment, self._now_ns = send, now_ns
        self._request, self._window_bytes = request, window_bytes
        self._seq = self._ack = 0
        self.received = b""
        self.opened_ns = now_ns()
        self.acknowledged_ns: int | None = None  # the request, by the board
        self.answered_ns: int | None = None  # the last bytes so far
        self.closed_ns: int | None = None  # by the board
        self._send(net.TCP_SYN)
        self._seq = 1

    def send(self, data: bytes) -> None:
        for at in range(0, len(data), _SEGMENT_BYTES):
            segment = data[at : at + _SEGMENT_BYTES]
            self._send(net.TCP_ACK | net.TCP_PSH, segment)
            self._seq += len(segment)

    def take(self, segment: Any) -> None:
        """One from the board."""
        is_last = segment.flags & net.TCP_FIN
        if segment.ack > len(self._request):
            self.acknowledged_ns = self.acknowledged_ns or self._now_ns()
        if segment.payload:
            self.answered_ns = self._now_ns()
        if segment.flags & net.TCP_RST:
            self.closed_ns = self.closed_ns or self._now_ns()
        elif segment.flags & net.TCP_SYN and not self._ack:
            self._ack = segment.seq + 1
            self._send(net.TCP_ACK)
            self.send(self._request)
        elif segment.seq == self._ack and (segment.payload or is_last):
            if len(self.received + segment.payload) <= self._window_bytes:
                self.received += segment.payload
                self._ack += len(segment.payload) + is_last
                self.closed_ns = self._now_ns() if is_last else None
            self._send(net.TCP_ACK | (net.TCP_FIN if self.closed_ns else 0))

    def _send(self, flags: int, data: bytes = b"") -> None:
        window = min(self._window_bytes - len(self.received), 0xFFFF)
        self._send_segment(self._seq, self._ack, flags, window, data)
