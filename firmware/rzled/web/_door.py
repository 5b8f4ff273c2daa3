"""Lets clients in to a Microdot application, and sends away those that are slow or too many."""

import asyncio

from microdot import Request, Response

from .._viper import const
from ._connection import Connection, Room, TooLargeError, note_short_ram

if False:
    from typing import Any, Self

_MAX_CONNECTIONS = const(5)  # lwIP's; it ignores a further client, which tries again
_REQUEST_MS = const(3000)
_CROWDED_REQUEST_MS = const(350)  # lwIP can hold a request back for 250 ms


class Door:
    def __init__(self, app: "Any") -> None:
        self._app, self._room = app, Room()
        self._connections: list[Connection] = []  # the oldest first

    async def serve(self, stream: "Any", _: "Any") -> None:
        """For asyncio.start_server()."""
        connection = Connection(stream, self._room)
        self._connections.append(connection)
        try:
            await self._answer(connection)
        except (OSError, EOFError):
            pass  # the client has gone, or must
        except MemoryError:
            note_short_ram()
        finally:
            self._connections.remove(connection)
            stream.s.close()

    def drop_overdue(self) -> None:
        """When all places are taken, one that has sent no request yet gives way early."""
        is_full = len(self._connections) >= _MAX_CONNECTIONS
        for connection in self._connections:
            if connection.patience_ms == _REQUEST_MS and is_full:
                if connection.silence_ms() > _CROWDED_REQUEST_MS:
                    connection.task.cancel()
                    return
            elif 0 < connection.patience_ms < connection.silence_ms():
                connection.task.cancel()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        for connection in self._connections:
            if connection.task is not asyncio.current_task():
                connection.task.cancel()
        self._room.close()

    async def _answer(self, connection: Connection) -> None:
        connection.patience_ms = _REQUEST_MS
        try:
            peer = connection.get_extra_info("peername")
            request = await Request.create(self._app, connection, connection, peer)
        except TooLargeError as error:
            response = Response(error.args[1], error.args[0])
        except (ValueError, IndexError):
            response = Response("this is no HTTP request", 400)
        else:
            connection.patience_ms = 0  # a user's route may take its time
            if request and request.path.startswith("/json"):
                request.path = request.path.rstrip("/")
            await asyncio.sleep_ms(0)
            response = await self._app.dispatch_request(request)
        if response is not Response.already_handled:
            await response.write(connection)
        await connection.flush()
