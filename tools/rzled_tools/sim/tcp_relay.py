"""Serves the board's TCP ports on 127.0.0.1, and lets it call servers there."""

import contextlib
import errno
import os
import socket
from collections.abc import Callable

from .runtime import Runtime, os_error
from .tcp import Connection, Tcp, tcp_of
from .udp import LOOPBACK

_HTTP_PORT, _SPARE_PORT = 80, 8080
_WINDOW_BYTES = 6400  # with so many unread, the client is held off
_CALL_TIMEOUT_S = 2


class TcpRelay:
    def __init__(self, runtime: Runtime, announce: Callable[[str], object]) -> None:
        self._runtime, self._announce = runtime, announce
        self._listeners: dict[int, socket.socket] = {}  # by the board's port
        self._clients: dict[socket.socket, Connection] = {}
        self._tcp = tcp_of(runtime)

    def look(self) -> None:
        tcp = self._current_tcp()
        for port in self._listeners.keys() - tcp.listening:
            self._listeners.pop(port).close()
        for port in sorted(tcp.listening - self._listeners.keys()):
            self._listeners[port] = self._listen(port)
        for port, listener in self._listeners.items():
            with contextlib.suppress(OSError):
                client = listener.accept()[0]
                client.setblocking(False)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._clients[client] = connection = Connection(port, _WINDOW_BYTES)
                tcp.calling.append(connection)
        for client, connection in list(self._clients.items()):
            self._relay(client, connection)

    def close(self) -> None:
        for host in [*self._listeners.values(), *self._clients]:
            host.close()
        self._listeners.clear()
        self._clients.clear()

    def call(self, port: int) -> Connection:
        tcp = self._current_tcp()
        try:
            server = socket.create_connection((LOOPBACK, port), _CALL_TIMEOUT_S)
        except OSError:
            raise os_error(errno.ECONNRESET) from None  # lwIP's word for a refusal
        server.setblocking(False)
        self._clients[server] = connection = Connection(port, _WINDOW_BYTES)
        tcp.add(connection)
        return connection

    def _current_tcp(self) -> Tcp:
        if (tcp := tcp_of(self._runtime)) is not self._tcp:  # the board has been reset
            self.close()
            self._tcp = tcp
        return tcp

    def _listen(self, port: int) -> socket.socket:
        listener = socket.socket()
        listener.setblocking(False)
        if os.name != "nt":  # where this would share a port that is in use
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        for choice in port, _SPARE_PORT, 0:  # a low port may need rights, and any may be taken
            with contextlib.suppress(OSError):
                listener.bind((LOOPBACK, choice))
                break
        listener.listen()
        own = listener.getsockname()[1]
        url = f"http://{LOOPBACK}{'' if own == _HTTP_PORT else f':{own}'}/"
        self._announce(f"TCP: {url}" + ("" if own == port else f" for the board's port {port}"))
        return listener

    def _relay(self, client: socket.socket, connection: Connection) -> None:
        try:
            with contextlib.suppress(BlockingIOError):
                if connection.from_board:
                    del connection.from_board[: client.send(connection.from_board)]
            if connection.is_closed:
                connection.to_board.clear()
            with contextlib.suppress(BlockingIOError):
                if not connection.has_sent_all and len(connection.to_board) < _WINDOW_BYTES:
                    connection.send(data := client.recv(_WINDOW_BYTES))
                    connection.has_sent_all = not data
            if not connection.is_closed or connection.from_board:
                return
            if not connection.has_sent_all:  # closing with data unread would cut off the reply
                client.shutdown(socket.SHUT_WR)
                return
        except OSError:
            connection.close()
        del self._clients[client]
        client.close()
