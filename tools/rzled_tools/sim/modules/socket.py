"""MicroPython's `socket`, on a quiet network: nobody calls, and nothing can be reached.

Datagrams come only from `Udp.deliver`, and go only to `Udp.sent`.
"""

import errno
import ipaddress
import weakref
from collections import deque
from typing import Any, NoReturn, Self

from ..runtime import call, current, os_error
from ..udp import Address, Datagram, udp_of
from ._support import Readable, buffer_of, to_int
from .select import POLLIN, POLLOUT

AF_INET, AF_INET6 = 2, 10
SOCK_STREAM, SOCK_DGRAM, SOCK_RAW = 1, 2, 3
SOL_SOCKET, SO_REUSEADDR, SO_BROADCAST = 1, 4, 32
IPPROTO_IP, IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0, 0x400, 0x401
IPPROTO_TCP, TCP_NODELAY = 6, 64

_FLAGS = {"MSG_PEEK": 1, "MSG_DONTWAIT": 2}
_FIRST_WITH_FLAGS = (1, 26)
_FIRST_FREE_PORT = 49152
_NO_SUCH_NAME = -2


def __getattr__(name: str) -> int:
    if name in _FLAGS and current().version >= _FIRST_WITH_FLAGS:
        return _FLAGS[name]
    raise AttributeError(f"module 'socket' has no attribute '{name}'")


def getaddrinfo(
    host: str, port: int, af: int = 0, type: int = 0, proto: int = 0, flags: int = 0, /
) -> list[tuple[int, int, int, str, Address]]:
    call()
    try:
        return [(AF_INET, SOCK_STREAM, 0, "", _address((host, port)))]
    except ValueError:
        raise OSError(_NO_SUCH_NAME) from None


def _address(address: Any) -> Address:
    host, port = address
    try:
        return str(ipaddress.IPv4Address(host or "0.0.0.0")), to_int(port) & 0xFFFF
    except ValueError:
        raise ValueError("invalid arguments") from None


class socket(Readable):
    def __init__(self, af: int = AF_INET, type: int = SOCK_STREAM, proto: int = 0, /) -> None:
        self._udp = udp_of(call())
        self._is_udp = type == SOCK_DGRAM
        self._queue: deque[Datagram] = deque()
        self._port = 0
        self._peer: Address | None = None
        self._timeout_ns: int | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._port:
            self._unbind()
        self._closed = True

    def bind(self, address: Any, /) -> None:
        self._check_open()
        port, queues = _address(address)[1], self._udp.queues
        if not self._is_udp:
            return
        if port in queues or self._port:
            raise os_error(errno.EADDRINUSE)
        self._port = port or next(n for n in range(_FIRST_FREE_PORT, 1 << 16) if n not in queues)
        queues[self._port] = self._queue
        self._unbind = weakref.finalize(self, queues.pop, self._port)

    def listen(self, backlog: int = 2, /) -> None:
        self._check_open()

    def accept(self) -> NoReturn:
        self._wait("accept()")
        raise os_error(errno.EOPNOTSUPP)  # a datagram came

    def connect(self, address: Any, /) -> None:
        self._check_open()
        peer = _address(address)
        if not self._is_udp:
            raise os_error(errno.EHOSTUNREACH)
        self._peer = peer

    def settimeout(self, seconds: float | None, /) -> None:
        self._timeout_ns = None if seconds is None else int(seconds * 1000) * 1_000_000

    def setblocking(self, blocking: object, /) -> None:
        self.settimeout(None if blocking else 0)

    def setsockopt(self, level: int, option: int, value: Any, /) -> None:
        self._check_open()
        if option in (IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP) and buffer_of(value).nbytes != 8:
            raise ValueError

    def makefile(self, *_: object) -> Self:
        return self

    def sendto(self, data: Any, address: Any, /) -> int:
        self._check_connected()
        payload = data.encode() if isinstance(data, str) else buffer_of(data).tobytes()
        if not self._port:
            self.bind(("", 0))
        self._udp.sent.append((self._port, (payload, _address(address))))
        return len(payload)

    def send(self, data: Any, /) -> int:
        if self._peer is None:
            raise os_error(errno.ENOTCONN)
        return self.sendto(data, self._peer)

    sendall = write = send

    def recvfrom(self, size: int, flags: int = 0, /) -> Datagram:
        self._check_connected()
        if flags and current().version < _FIRST_WITH_FLAGS:
            raise TypeError("function takes 2 positional arguments but 3 were given")
        self._wait("recv()", at_once=bool(flags & _FLAGS["MSG_DONTWAIT"]))
        payload, sender = self._queue[0] if flags & _FLAGS["MSG_PEEK"] else self._queue.popleft()
        return payload[:size], sender

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        return self.recvfrom(size, flags)[0]

    def read(self, size: int = 1 << 16, /) -> bytes | None:
        """As on the board, this joins datagrams until it has `size` bytes, and cuts the last."""
        data = b""
        try:
            while len(data) < size and (part := self.recv(size - len(data))):
                data += part
        except OSError as error:
            if error.errno != errno.EAGAIN:
                raise
            return data or None
        return data

    def poll_events(self) -> int:
        return (POLLIN if self._queue else 0) | (POLLOUT if self._is_udp else 0)

    def _check_open(self) -> None:
        call()
        if self._closed:
            raise os_error(errno.EBADF)

    def _check_connected(self) -> None:
        self._check_open()
        if not self._is_udp:
            raise os_error(errno.ENOTCONN)

    def _wait(self, what: str, at_once: bool = False) -> None:
        if self._queue:
            return
        runtime = call()
        if at_once or self._timeout_ns == 0:
            raise os_error(errno.EAGAIN)
        now_ns = runtime.soc.clock.now_ns
        end_ns = None if self._timeout_ns is None else now_ns + self._timeout_ns
        runtime.cpu.sleep_until(end_ns, lambda: bool(self._queue), what)
        if not self._queue:
            raise os_error(errno.ETIMEDOUT)
