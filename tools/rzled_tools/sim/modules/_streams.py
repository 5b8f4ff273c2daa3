"""`asyncio`'s streams, over a socket, a UART or stdin, and its server."""

import asyncio as host
from typing import Any, Self

from ..runtime import stand_in
from ._event_loop import event_loop, next_turn
from ._sockets import socket
from ._support import bytes_of
from .select import POLLIN, POLLOUT, events_of
from .socket import getaddrinfo


async def _ready(stream: Any, mask: int) -> None:
    await event_loop().until(lambda: events_of(stream, mask))


class Stream:
    def __init__(self, stream: Any, extra: dict[str, Any] | None = None) -> None:
        self.s, self._extra = stream, extra or {}
        self._is_socket = isinstance(stream, socket)
        self.out_buf = b""

    def get_extra_info(self, name: str) -> Any:
        return self._extra[name]

    async def read(self, size: int = -1) -> Any:
        """On a socket, a size of -1 reads to the end."""
        await _ready(self.s, POLLIN)
        data = self.s.read(size)
        while size < 0 and self._is_socket and (more := await self.read(1 << 16)):
            data += more
        return data

    async def readinto(self, buffer: Any) -> Any:
        await _ready(self.s, POLLIN)
        return self.s.readinto(buffer)

    async def readexactly(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            if not (part := await self.read(size - len(data))):
                raise EOFError
            data += bytes_of(part)
        return data

    async def readline(self) -> bytes:
        line = b""
        while not line.endswith(b"\n"):
            await _ready(self.s, POLLIN)
            if not (part := self.s.readline() if self._is_socket else self.s.read(1)):
                break
            line += bytes_of(part)
        return line

    def write(self, data: Any) -> None:
        if not self._is_socket:
            self.s.write(data)
        elif self.out_buf:
            self.out_buf += bytes_of(data)
        else:
            self.out_buf = bytes_of(data)[self.s.write(data) or 0 :]

    async def drain(self) -> None:
        await next_turn()
        while self.out_buf:
            await _ready(self.s, POLLOUT)
            self.out_buf = self.out_buf[self.s.write(self.out_buf) or 0 :]

    async def awrite(self, data: Any, off: int = 0, sz: int = -1) -> None:
        self.write(data[off : len(data) if sz == -1 else off + sz])
        await self.drain()

    awritestr = awrite

    def close(self) -> None:
        """As in MicroPython, this does nothing."""

    async def wait_closed(self) -> None:
        if self._is_socket:
            self.s.close()

    aclose = wait_closed


class Server:
    def __init__(self, listener: Any, callback: Any) -> None:
        self._is_closed = False
        self.task = event_loop().start(self._serve(listener, callback))

    def close(self) -> None:
        self._is_closed = True
        self.task.cancel()

    async def wait_closed(self) -> None:
        await self.task

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()
        await self.wait_closed()

    async def _serve(self, listener: Any, callback: Any) -> None:
        with listener:
            try:
                while True:
                    await _ready(listener, POLLIN)
                    client, peer = listener.accept()
                    client.setblocking(False)
                    stream = Stream(client, {"peername": peer})
                    event_loop().start(callback(stream, stream))
            except host.CancelledError:
                if not self._is_closed:
                    raise


async def start_server(cb: Any, host: str, port: int, backlog: int = 5, ssl: Any = None) -> Server:
    stand_in("Wi-Fi")
    listener: Any = socket()
    listener.setblocking(False)
    listener.bind(("", port))
    listener.listen(backlog)
    server = Server(listener, cb)
    await event_loop().until(lambda: True)  # lets its task start
    return server


async def open_connection(host: str, port: int, *_: Any, **__: Any) -> tuple[Stream, Stream]:
    stand_in("Wi-Fi")
    link: Any = socket()
    link.connect(getaddrinfo(host, port)[0][-1])
    link.setblocking(False)
    stream = Stream(link)
    return stream, stream
