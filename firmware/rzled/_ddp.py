"""The parser of the Distributed Display Protocol, for both a Receiver and the web server."""

from ._viper import const

HEADER_BYTES = const(10)

# What a packet is
PIXELS = const(0)
QUERY = const(1)
_OTHER = const(2)  # such as a reply, or data for a device's settings
CUT_OFF = const(3)
MALFORMED = const(4)

_VERSION_MASK = const(0xC0)
_VERSION = const(0x40)
_TIMECODE = const(0x10)
_STORAGE = const(0x08)
_REPLY = const(0x04)
_QUERY = const(0x02)
_PUSH = const(0x01)
_CONTROL_ID = const(246)  # those from here to 254 are no displays
_ALL_ID = const(255)
_RGBW_KIND = const(3)


class DdpParser:
    """After parse() has found PIXELS, its fields describe the packet.

    `count` bytes of pixels begin at `start` in the packet, and at `offset` in the sender's frame.
    A pixel has `width` bytes; with 0, as many as its output. `is_push` asks to show the frame.
    """

    def __init__(self) -> None:
        self.start = self.count = self.offset = self.width = self.sequence = self.is_push = 0

    def length(self, head: "bytes | bytearray") -> int:
        """Of the packet that begins so. It is 0 for a query, and for what has no whole header."""
        if len(head) < HEADER_BYTES or head[0] & _QUERY:
            return 0
        return _start(head) + (head[8] << 8 | head[9])

    def parse(self, data: "bytes | bytearray", size: int) -> int:
        """What the packet in the first `size` bytes is."""
        if size < HEADER_BYTES or data[0] & _VERSION_MASK != _VERSION:
            return MALFORMED
        flags = data[0]
        if flags & (_STORAGE | _REPLY | _QUERY) or _CONTROL_ID <= data[3] < _ALL_ID:
            return QUERY if flags & (_REPLY | _QUERY) == _QUERY else _OTHER
        self.start, self.count = _start(data), data[8] << 8 | data[9]
        self.offset = data[4] << 24 | data[5] << 16 | data[6] << 8 | data[7]
        # Senders agree on little in the type byte. 0 is xLights' and FPP's: any channels.
        self.width = 4 if data[2] >> 3 & 7 == _RGBW_KIND else 3 if data[2] else 0
        self.sequence, self.is_push = data[1] & 15, flags & _PUSH
        return CUT_OFF if self.start + self.count > size else PIXELS


def _start(data: "bytes | bytearray") -> int:
    return HEADER_BYTES + 4 if data[0] & _TIMECODE else HEADER_BYTES
