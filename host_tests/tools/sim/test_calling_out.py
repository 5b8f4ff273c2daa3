"""While it listens, the board can call servers on 127.0.0.1, and nowhere else."""

import errno
import socket as host_socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

pytestmark = pytest.mark.rzled_board("pico_w")

CLIENTS = [
    """
    import requests
    reply = requests.post("http://127.0.0.1:PORT/a?b=1", json=[7])
    assert (reply.status_code, reply.headers["X-Path"]) == (201, "/a?b=1")
    print(reply.json())
    """,
    """
    import socket
    link = socket.socket()
    link.connect(socket.getaddrinfo("127.0.0.1", PORT)[0][-1])
    link.write("POST / HTTP/1.0\\r\\nContent-Length: 3\\r\\n\\r\\n[7]")
    print(link.read()[-3:].decode())
    """,
    """
    import asyncio
    async def main():
        reader, writer = await asyncio.open_connection("127.0.0.1", PORT)
        await writer.awrite("POST / HTTP/1.0\\r\\nContent-Length: 3\\r\\n\\r\\n[7]")
        print((await reader.read())[-3:].decode())
    asyncio.run(main())
    """,
]


class Echo(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response_only(201)
        self.send_header("X-Path", self.path)
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture
def port():
    with HTTPServer(("127.0.0.1", 0), Echo) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield str(server.server_port)
        server.shutdown()
        thread.join()


@pytest.mark.parametrize("client", CLIENTS, ids=["requests", "socket", "asyncio"])
def test_a_server_on_this_computer_is_reached_only_while_listening(run, rzled_board, port, client):
    source = client.replace("PORT", port)
    with rzled_board.listen(lambda _line: None):
        assert run(source, seconds=30) == "[7]"
    with pytest.raises(OSError) as raised:
        run(source)
    assert raised.value.errno == errno.EHOSTUNREACH and "--listen" in raised.value.__notes__[0]


@pytest.mark.parametrize("client", CLIENTS, ids=["requests", "socket", "asyncio"])
def test_for_another_address_no_host_socket_is_made(run, rzled_board, monkeypatch, client):
    monkeypatch.delattr(host_socket, "socket")
    with rzled_board.listen(lambda _line: None), pytest.raises(OSError):
        run(client.replace("127.0.0.1", "192.0.2.1").replace("PORT", "80"))


def test_a_port_with_no_server_resets_the_call(rzled_board):
    import socket

    with host_socket.socket() as unserved, rzled_board.listen(lambda _line: None):
        unserved.bind(("127.0.0.1", 0))
        with pytest.raises(OSError) as raised:
            socket.socket().connect(unserved.getsockname())
    assert raised.value.errno == errno.ECONNRESET
