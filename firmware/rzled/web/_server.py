"""Plays a Light, serves it, and lets a DDP stream take its place."""

import asyncio
import gc

import usocket
from microdot import Microdot

from .._checks import brief, check_int, report_short_ram
from .._ddp import HEADER_BYTES, PIXELS, DdpParser
from .._light.light import Light, checked_name
from .._outputs.stream_player import Canvas, StreamPlayer
from .._viper import const
from ._connection import ConnectionLimiter, note_short_ram
from ._routes import Routes

if False:
    from typing import Any, Self

_EADDRINUSE = const(98)
_DDP_PORT = const(4048)
_LONGEST_PACKET = const(1472)
_REQUESTS_BYTES = const(20_000)  # with less free, the heap is soon in pieces too small for them
_EFFECT_BYTES = const(1000)  # what an effect keeps once it has been chosen


class Server:
    """`name` is what the page and the apps call it, if not the light's. `app` takes your routes."""

    def __init__(self, light: Light, *, name: str = "rzled", port: int = 80) -> None:
        if not isinstance(light, Light):
            raise TypeError("light must be a Light, not " + brief(light))
        self._light, self._port = light, check_int("port", port, 1, 65535)
        self.app = Microdot()
        Routes(self.app, light, (name == "rzled" and light.name) or checked_name(name))
        # What serving needs loads first, so that only an effect fails if RAM then runs out.
        # asyncio loads these two on first use, and scripts gather() the server with their tasks.
        asyncio.start_server, asyncio.gather  # noqa: B018
        canvas = Canvas(light.pixels)
        self._player = StreamPlayer(light.outputs, canvas, light)
        self._ddp = DdpListener(canvas, self._player)
        light.preload()

    def run(self) -> None:
        """Until Ctrl-C or close(). Tasks that were made before run too."""
        task = asyncio.create_task(self.run_async())
        try:
            asyncio.get_event_loop().run_until_complete(task)
        except KeyboardInterrupt:  # which has stopped the tasks where they were, with ports open
            asyncio.run(_settle(task))
            raise
        asyncio.run(_settle(task))

    async def run_async(self) -> None:
        """Like run(), until it is cancelled or the server closed."""
        if not self._player.frames_left:
            raise ValueError("the server is closed")
        with self._ddp, ConnectionLimiter(self.app) as limiter:
            listener = await self._listen(limiter)
            tasks = asyncio.create_task(self._ddp.receive()), asyncio.create_task(limiter.watch())
            size = _REQUESTS_BYTES + _EFFECT_BYTES * (len(self._light.names) - 1)
            # Only collect if need be: that ends a new machine.Timer to which nothing refers.
            if gc.mem_free() < size:
                gc.collect()
            if gc.mem_free() < size:
                report_short_ram("for the web server, which needs %d bytes to work well" % size)
            try:
                await self._play()
            finally:
                listener.close()
                for task in tasks:
                    task.cancel()

    def close(self) -> None:
        """End run() and free the ports; also from a callback or the other core."""
        self._player.stop()

    async def _listen(self, limiter: ConnectionLimiter) -> "Any":
        try:
            return await asyncio.start_server(limiter.serve, "0.0.0.0", self._port)
        except OSError as error:
            if error.errno != _EADDRINUSE:
                raise
        raise OSError("TCP port %d is in use: close() the server that has it" % self._port)

    async def _play(self) -> None:
        while self._player.frames_left:
            try:
                await self._player.run_async()
            except MemoryError:  # a request may have held the room that the frame needed
                note_short_ram()
                await asyncio.sleep_ms(self._player.wait_ms())


class DdpListener:
    """Draws each packet straight on the canvas, and shows that at each push.

    A Receiver first puts a frame together in a buffer, and counts faults. A Pico W has no RAM for
    that beside the server.
    """

    def __init__(self, canvas: Canvas, player: StreamPlayer) -> None:
        self._canvas, self._player = canvas, player
        self._packet, self._data = DdpParser(), bytearray(_LONGEST_PACKET)
        self._socket: Any = None  # inside `with`

    def __enter__(self) -> "Self":
        socket = usocket.socket(usocket.AF_INET, usocket.SOCK_DGRAM)
        try:
            socket.bind(("0.0.0.0", _DDP_PORT))
        except OSError:
            socket.close()
            raise OSError(
                "UDP port %d is in use: close() the server or receiver that has it" % _DDP_PORT
            )
        socket.setblocking(False)
        self._socket = socket
        return self

    def __exit__(self, *args: object) -> None:
        self._socket.close()

    async def receive(self) -> None:
        stream: Any = asyncio.StreamReader(self._socket)
        while True:
            await stream.read(0)  # only waits
            try:
                if self._packet.parse(self._data, self._read()) == PIXELS and self._take():
                    await self._player.show_async()
            except MemoryError:
                note_short_ram()

    def _read(self) -> int:
        """recv() would allocate each packet, and readinto() must be told where it ends."""
        length = self._packet.length(self._socket.recv(HEADER_BYTES, usocket.MSG_PEEK))
        if not length:
            self._socket.recv(HEADER_BYTES)
            return 0
        return self._socket.readinto(self._data, min(length, _LONGEST_PACKET)) or 0

    def _take(self) -> int:
        """Draw the packet's pixels, and return whether that ends a frame."""
        packet, canvas = self._packet, self._canvas
        if not self._player.is_streaming:
            canvas.blank()
        offset = packet.offset  # counted from the start of the mapping in hand
        for mapping in canvas.mappings:
            width = packet.width or mapping.channels
            first = max(offset, 0) // width
            stop = min((offset + packet.count) // width, mapping.count)
            start = packet.start + first * width - offset
            if first < stop and start >= packet.start:  # else it begins within a pixel
                mapping.put(self._data, start, width, first, stop - first)
            offset -= mapping.count * width
        self._player.give_way()
        return packet.is_push


async def _settle(task: "Any") -> None:
    """Lets the tasks close their sockets. Outside a task, MicroPython may refuse to cancel one."""
    task.cancel()
    await asyncio.sleep_ms(20)
