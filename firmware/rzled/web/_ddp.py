"""DDP as its senders speak it to a WLED.

rzled.stream has a full receiver, but beside the server that would take 30 kB of a Pico W's last 50.
"""

import asyncio

import usocket
from utime import ticks_ms

from .._drawing.targets import cells_in
from .._loading import load
from .._viper import const, micropython, object, ptr8
from ._connection import note_short_ram

if False:
    from typing import Any, Self

_PORT = const(4048)
_LONGEST = const(1472)
_TIMEOUT_MS = const(2500)
_PUSH = const(0x01)
_TIMECODE = const(0x10)
_VERSION_AND_KIND = const(0xCE)
_VERSION_1_DATA = const(0x40)
_CONTROL_ID = const(246)  # those from here to 254 are no displays


class Ddp:
    """Shows each frame as soon as it is whole, and lets the light play when none come."""

    def __init__(self, light: "Any") -> None:
        self._light, self._data = light, bytearray(_LONGEST)
        self._parts = [
            (
                target,
                cells_in(target),
                target not in light.outputs and load(_import_mapping)(target),
            )
            for target in light.targets
        ]
        self._heard_ms: Any = 0
        self._socket: Any = None  # inside `with`

    def __enter__(self) -> "Self":
        socket = usocket.socket(usocket.AF_INET, usocket.SOCK_DGRAM)
        try:
            socket.bind(("0.0.0.0", _PORT))
        except OSError:
            socket.close()
            raise OSError(
                "UDP port %d is in use: close() the server or receiver that has it" % _PORT
            )
        socket.setblocking(False)
        self._socket = socket
        return self

    def __exit__(self, *args: object) -> None:
        self._socket.close()

    def draw(self) -> bool:
        """The light's frame, unless it has given way. Returns whether the outputs need showing."""
        light = self._light
        if light.is_streaming:
            silence_ms = ticks_ms() - self._heard_ms & 0x3FFFFFFF
            if silence_ms < _TIMEOUT_MS:
                return light.dim_paused_stream(silence_ms)
            light.come_back()
            self._blank()
        next(light)
        return not light.is_resting

    async def show(self) -> None:
        for output in self._light.outputs:
            if output.busy:
                await output.show_async()
            else:  # at once, as the other tasks' turn can be long
                output.show()

    async def receive(self) -> None:
        stream: Any = asyncio.StreamReader(self._socket)
        while True:
            await stream.read(0)  # only waits
            try:
                if self._take(self._read()):
                    self._light.dim_stream()
                    await self.show()
            except MemoryError:
                note_short_ram()

    def _read(self) -> int:
        """recv() would allocate each packet, and readinto() must be told where it ends."""
        head = self._socket.recv(10, usocket.MSG_PEEK)
        if len(head) < 10:
            self._socket.recv(10)
            return 0
        return self._socket.readinto(self._data, min(_data_end(head), _LONGEST)) or 0

    def _take(self, size: int) -> bool:
        """Draw the packet's pixels, and return whether that ends a frame."""
        packet = self._data
        at, data_end = _data_start(packet), _data_end(packet)
        is_pixels = packet[0] & _VERSION_AND_KIND == _VERSION_1_DATA
        is_pixels = is_pixels and not _CONTROL_ID <= packet[3] < 255
        width = 4 if packet[2] & 0x38 == 0x18 else 3
        offset = packet[5] << 16 | packet[6] << 8 | packet[7]
        if size < data_end or not is_pixels or packet[4] or offset % width:
            return False
        if not self._light.is_streaming:
            self._blank()
            self._light.dim_stream()
        self._heard_ms = ticks_ms()
        first, stop = offset // width, (offset + data_end - at) // width
        for target, n, mapping in self._parts:
            start, end = max(first, 0), min(stop, n)
            source = at + (start - first) * width
            if start < end and mapping:
                mapping.put(packet, source, width, start, end - start)
            elif start < end:
                _copy(target.buf, start, end, len(target.order), packet, source, width)
            first, stop = first - n, stop - n
        return bool(packet[0] & _PUSH)

    def _blank(self) -> None:
        for target in self._light.targets:
            target.fill(0)


def _import_mapping() -> "Any":
    """Only for a light on a matrix or a segment, as it takes 2 kB."""
    try:
        from .._drawing import scatter_thumb
    except (ImportError, SyntaxError):
        from .._drawing import scatter
    from .._drawing.mapping import Mapping

    return Mapping


def _data_start(data: "Any") -> int:
    return 14 if data[0] & _TIMECODE else 10


def _data_end(data: "Any") -> int:
    return _data_start(data) + (data[8] << 8 | data[9])


@micropython.viper
def _copy(
    pixels: ptr8, start: int, end: int, channels: int, data: ptr8, at: int, width: int
) -> object:
    place = start * channels
    while start < end:
        for channel in range(channels):
            pixels[place + channel] = data[at + channel] if channel < width else 0
        place += channels
        at += width
        start += 1
