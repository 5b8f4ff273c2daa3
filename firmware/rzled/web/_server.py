"""Plays a Light, serves it, and lets a DDP stream take its place."""

import asyncio
import gc

import usocket
from microdot import Microdot

from .._checks import brief, check_int
from .._light.light import Light, checked_name
from .._light import report_short_ram
from .._loading import load
from .._outputs.player import Player
from .._viper import const
from ._connection import ConnectionLimiter, note_short_ram
from ._routes import Routes

if False:
    from typing import Any

_EADDRINUSE = const(98)
_DDP_PORT = const(4048)
_FPS = const(60)
_RETRY_MS = const(2000)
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
        asyncio.start_server  # noqa: B018  # asyncio loads it on first use
        load(_import_ddp, keep=False)  # only for its names; see Light.preload()
        self._player = Player(light.outputs, [light], _FPS)
        self._ddp: Any = None
        self._is_closed = False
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
        if self._is_closed:
            raise ValueError("the server is closed")
        with _DdpSocket() as socket, ConnectionLimiter(self.app) as limiter:
            listener = await self._listen(limiter)
            tasks = list(map(asyncio.create_task, (self._receive(socket), limiter.drop_overdue())))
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
        self._is_closed = True
        self._player.frames_left = 0

    async def _listen(self, limiter: ConnectionLimiter) -> "Any":
        try:
            return await asyncio.start_server(limiter.serve, "0.0.0.0", self._port)
        except OSError as error:
            if error.errno != _EADDRINUSE:
                raise
        raise OSError("TCP port %d is in use: close() the server that has it" % self._port)

    async def _play(self) -> None:
        while not self._is_closed:
            try:
                await self._player.run_async()
            except MemoryError:  # a request may have held the room that the frame needed
                note_short_ram()
                await asyncio.sleep_ms(self._player.wait_ms())

    async def _receive(self, socket: "Any") -> None:
        stream: Any = asyncio.StreamReader(socket)
        while True:
            await stream.read(0)  # only waits
            try:
                if not self._ddp:
                    self._ddp = load(_import_ddp)(self._light)
                    # Its player can give way to a stream, so that one takes over in _play().
                    self._player.frames_left, self._player = 0, self._ddp.player
                    if self._is_closed:  # by the other core, meanwhile
                        self.close()
                if self._ddp.receive(socket):
                    await self._player.show_async()
            except MemoryError:
                note_short_ram()
                if not self._ddp:  # drop the packet, and do not try to load again at once
                    socket.recv(1)
                    await asyncio.sleep_ms(_RETRY_MS)


class _DdpSocket:
    def __enter__(self) -> "Any":
        self._socket = usocket.socket(usocket.AF_INET, usocket.SOCK_DGRAM)
        try:
            self._socket.bind(("0.0.0.0", _DDP_PORT))
        except OSError:
            self._socket.close()
            raise OSError(
                "UDP port %d is in use: close() the server or receiver that has it" % _DDP_PORT
            )
        self._socket.setblocking(False)
        return self._socket

    def __exit__(self, *args: object) -> None:
        self._socket.close()


def _import_ddp() -> "Any":
    from .._ddp import DdpParser
    from .._kernels import stream
    from .._outputs import stream_player
    from ._ddp import DdpListener

    return DdpListener


async def _settle(task: "Any") -> None:
    """Lets the tasks close their sockets. Outside a task, MicroPython may refuse to cancel one."""
    task.cancel()
    await asyncio.sleep_ms(20)
