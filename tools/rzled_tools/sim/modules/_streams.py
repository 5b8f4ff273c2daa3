"""`asyncio`'s streams: over a UART or stdin, and servers that nobody calls."""

import asyncio as host
import errno
from typing import Any, NoReturn, Self

from ..runtime import os_error, stand_in
from .select import POLLIN

_LOOK_S = 0.002


class Stream:
    def __init__(self, stream: Any, extra: dict[str, Any] | None = None) -> None:
        self.s, self._extra = stream, extra or {}

    def get_extra_info(self, name: str) -> Any:
        return self._extra[name]

    async def read(self, size: int = -1) -> Any:
        await self._readable()
        return self.s.read(size)

    async def readinto(self, buffer: Any) -> Any:
        await self._readable()
        return self.s.readinto(buffer)

    async def readexactly(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            data += _encoded(await self.read(size - len(data)))
        return data

    async def readline(self) -> bytes:
        line = b""
        while not line.endswith(b"\n"):
            line += _encoded(await self.read(1))
        return line

    def write(self, data: Any) -> None:
        self.s.write(data)

    async def awrite(self, data: Any) -> None:
        self.write(data)

    def close(self) -> None:
        """As in MicroPython, this does nothing."""

    async def drain(self) -> None:
        await host.sleep(0)

    wait_closed = aclose = drain

    async def _readable(self) -> None:
        while not self.s.poll_events() & POLLIN:
            await host.sleep(_LOOK_S)


def _encoded(data: bytes | str) -> bytes:
    return data.encode() if isinstance(data, str) else data


class Server:
    def __init__(self) -> None:
        self._closed = host.Event()

    def close(self) -> None:
        self._closed.set()

    async def wait_closed(self) -> None:
        await self._closed.wait()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()


async def start_server(callback: Any, host: str, port: int, *_: Any, **__: Any) -> Server:
    stand_in("Wi-Fi")
    return Server()


async def open_connection(host: str, port: int, *_: Any, **__: Any) -> NoReturn:
    stand_in("Wi-Fi")
    raise os_error(errno.EHOSTUNREACH)
