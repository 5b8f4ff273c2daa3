"""The Distributed Display Protocol: a header of ten bytes, and pixels from an offset."""

from .._viper import const
from ._assembler import Assembler
from ._canvas import NATIVE

if False:
    from collections.abc import Iterator

    from ._canvas import Canvas
    from ._stats import Stats

_HEADER = const(10)
_VERSION_MASK = const(0xC0)
_VERSION = const(0x40)
_TIMECODE = const(0x10)
_STORAGE = const(0x08)
_REPLY = const(0x04)
_QUERY = const(0x02)
_PUSH = const(0x01)
_CONTROL_ID = const(246)
_CONFIG_ID = const(250)
_STATUS_ID = const(251)
_ALL_ID = const(255)
_RGBW_KIND = const(3)
_FULL_PACKET = const(1400)


class DdpParser:
    groups = ()
    replies_on_own_port = False

    def __init__(self, canvas: "Canvas", stats: "Stats", offset: int) -> None:
        self._canvas, self._stats, self._offset = canvas, stats, offset
        self._assembler = Assembler(canvas, stats, "DDP", canvas.size(4))
        self.wait = self._assembler.wait
        self._sequence = 0

    def length(self, head: "bytes | bytearray") -> int:
        if len(head) < _HEADER or head[0] & _QUERY:
            return 0
        return (head[8] << 8 | head[9]) + (_HEADER + 4 if head[0] & _TIMECODE else _HEADER)

    def feed(self, data: "bytes | bytearray", size: int, now_ms: int) -> bool:
        if size < _HEADER or data[0] & _VERSION_MASK != _VERSION:
            self._stats.note("malformed")
            return False
        flags = data[0]
        if flags & (_STORAGE | _REPLY | _QUERY) or _CONTROL_ID <= data[3] < _ALL_ID:
            return flags & (_REPLY | _QUERY) == _QUERY
        count = data[8] << 8 | data[9]
        start = _HEADER + 4 if flags & _TIMECODE else _HEADER
        if start + count > size:
            self._stats.note("cut_off", start + count - size)
        elif count:
            self._follow(data[1] & 15)
            self._take(data, start, count, now_ms)
        elif flags & _PUSH:
            self._assembler.sync()
        return False

    def replies(self, query: bytes, ip: bytes, mac: bytes) -> "Iterator[bytes]":
        if query[3] == _STATUS_ID:
            text = '{"status":{"man":"rzled","mod":"rzled","ver":"1","mac":"%s","push":true}}'
            text %= ":".join("%02x" % byte for byte in mac)
        elif query[3] == _CONFIG_ID:
            # xLights takes each light for three channels.
            text = '{"config":{"ip":"%s","ports":[{"port":0,"ts":0,"l":%d,"ss":0}]}}'
            text %= ".".join(map(str, ip)), (self._canvas.size(NATIVE) + 2) // 3
        else:
            return
        header = _VERSION | _REPLY | _PUSH, query[1], 0, query[3], 0, 0, 0, 0, 0, len(text)
        yield bytes(header) + text.encode()

    def _follow(self, sequence: int) -> None:
        """Senders count packets or frames, from 0 or from 1: only a gap tells anything."""
        if sequence and self._sequence and (sequence - self._sequence) % 15 > 1:
            self._stats.note("lost")
        self._sequence = sequence

    def _take(self, data: "bytes | bytearray", start: int, count: int, now_ms: int) -> None:
        # Senders agree on little in the type byte. 0 is xLights' and FPP's: any channels.
        width = 4 if data[2] >> 3 & 7 == _RGBW_KIND else 3 if data[2] else NATIVE
        size, is_push = self._canvas.size(width), data[0] & _PUSH
        offset = data[4] << 24 | data[5] << 16 | data[6] << 8 | data[7]
        at = offset - self._offset
        end = at + count
        is_ours = end > 0 and at < size
        if not is_ours:
            self._stats.note("offset", offset, self._offset, size)
        else:
            if not is_push:
                self._assembler.expect_sync(now_ms)
            first = max(0, at)
            self._assembler.put(
                first, data, start + first - at, min(end, size) - first, width, now_ms
            )
        if not is_push:
            return
        if end < size and count >= _FULL_PACKET:
            self._assembler.stop_syncing()  # OpenRGB pushes every packet, so more may follow
        elif (self._assembler.sync(False) or is_ours) and end != size and not self._offset:
            pixels = self._canvas.pixels
            self._stats.note("pixel_count", end // (size // pixels), pixels)
