"""Plays a Light, and serves it."""

import asyncio
import gc

from microdot import Microdot
from utime import ticks_add, ticks_diff, ticks_ms

from .._checks import brief, check_int, report_short_ram
from .._viper import const
from ._connection import note_short_ram
from ._ddp import Ddp
from ._door import Door
from ._routes import Routes

if False:
    from typing import Any

_MAX_NAME = const(32)
_EADDRINUSE = const(98)
_REQUESTS_BYTES = const(20_000)  # with less free, the heap is soon in pieces too small for them
_EFFECT_BYTES = const(1000)  # what an effect keeps once it has been chosen


class Server:
    """`name` is what the page and the apps call the light. `app` takes routes of your own."""

    def __init__(self, light: "Any", *, name: str = "rzled", port: int = 80) -> None:
        if not hasattr(light, "dim_stream"):
            raise TypeError("light must be a Light, not " + brief(light))
        if not isinstance(name, str):
            raise TypeError("name must be a string, not " + brief(name))
        check_int("the name's length", len(name), 1, _MAX_NAME)
        self._light, self._port = light, check_int("port", port, 1, 65535)
        self._is_closed = False
        self.app = Microdot()
        Routes(self.app, light, name)
        # What serving needs loads first, so that only an effect fails if RAM then runs out.
        # asyncio loads these two on first use, and scripts gather() the server with their tasks.
        asyncio.start_server, asyncio.gather  # noqa: B018
        self._frames = Ddp(light)
        light.load_ahead()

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
        with self._frames as frames, Door(self.app) as door:
            listener = await self._listen(door)
            receiving = asyncio.create_task(frames.receive())
            size = _REQUESTS_BYTES + _EFFECT_BYTES * (len(self._light.names) - 1)
            # Only collect if need be: that ends a new machine.Timer to which nothing refers.
            if gc.mem_free() < size:
                gc.collect()
            if gc.mem_free() < size:
                report_short_ram("for the web server, which needs %d bytes to work well" % size)
            try:
                await self._play(frames, door)
            finally:
                listener.close()
                receiving.cancel()

    def close(self) -> None:
        """End run() and free the ports; also from a callback or the other core."""
        self._is_closed = True

    async def _listen(self, door: Door) -> "Any":
        try:
            return await asyncio.start_server(door.serve, "0.0.0.0", self._port)
        except OSError as error:
            if error.errno != _EADDRINUSE:
                raise
        raise OSError("TCP port %d is in use: close() the server that has it" % self._port)

    async def _play(self, frames: Ddp, door: Door) -> None:
        due_ms: Any = ticks_ms()
        while not self._is_closed:
            for period_ms in 17, 17, 16:  # 60 frames a second
                try:
                    if frames.draw():
                        await frames.show()
                except MemoryError:  # a request may have held the room that the frame needed
                    note_short_ram()
                wait_ms = max(period_ms + ticks_diff(due_ms, ticks_ms()), 0)
                due_ms = ticks_add(ticks_ms(), wait_ms)
                await asyncio.sleep_ms(wait_ms)
            door.drop_overdue()


async def _settle(task: "Any") -> None:
    """Lets the tasks close their sockets. Outside a task, MicroPython may refuse to cancel one."""
    task.cancel()
    await asyncio.sleep_ms(20)
