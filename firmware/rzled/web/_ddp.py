"""DDP as its senders speak it to a WLED. It loads when the first packet comes."""

from usocket import MSG_PEEK

from .._ddp import HEADER_BYTES, PIXELS, DdpParser
from .._outputs.stream_player import Canvas, StreamPlayer
from .._viper import const

if False:
    from typing import Any

    from .._light.light import Light

_LONGEST_PACKET = const(1472)


class DdpListener:
    """Draws each packet straight on the canvas, and shows that at each push.

    A Receiver first puts a frame together in a buffer, and counts faults. A Pico W has no RAM for
    that beside the server.
    """

    def __init__(self, light: "Light") -> None:
        self._packet, self._buf = DdpParser(), bytearray(_LONGEST_PACKET)
        self.player = StreamPlayer(light.outputs, Canvas(light.pixels), light)

    def receive(self, socket: "Any") -> bool:
        """Take the packet that is waiting. Returns whether a frame is now to be shown."""
        return self._packet.parse(self._buf, self._read(socket)) == PIXELS and bool(self._take())

    def _read(self, socket: "Any") -> int:
        """recv() would allocate each packet, and readinto() must be told where it ends."""
        length = self._packet.length(socket.recv(HEADER_BYTES, MSG_PEEK))
        if not length:
            socket.recv(HEADER_BYTES)
            return 0
        return socket.readinto(self._buf, min(length, _LONGEST_PACKET)) or 0

    def _take(self) -> int:
        """Draw the packet's pixels, and return whether that ends a frame."""
        packet, canvas = self._packet, self.player.canvas
        if not self.player.is_streaming:
            canvas.blank()
        offset = packet.offset  # counted from the start of the mapping in hand
        for mapping in canvas.mappings:
            width = packet.width or mapping.channels
            first = max(offset, 0) // width
            stop = min((offset + packet.count) // width, mapping.count)
            start = packet.start + first * width - offset
            if first < stop and start >= packet.start:  # else it begins within a pixel
                mapping.put(self._buf, start, width, first, stop - first)
            offset -= mapping.count * width
        self.player.give_way()
        return packet.is_push
