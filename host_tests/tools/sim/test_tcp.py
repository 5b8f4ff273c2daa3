"""Scripts with servers of their own, called by a test and from 127.0.0.1."""

import socket as host_socket

import pytest
from rzled_tools.sim.errors import Hang

pytestmark = pytest.mark.rzled_board("pico_w")

BLOCKING = """
    import socket
    server = socket.socket()
    server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    server.bind(socket.getaddrinfo("0.0.0.0", {port})[0][-1])
    server.listen(1)
    while True:
        client, _ = server.accept()
        file = client.makefile("rwb", 0)
        first = file.readline()
        while file.readline() not in (b"", b"\\r\\n"):
            pass
        client.send("HTTP/1.0 200 OK\\r\\n\\r\\n")
        client.sendall(first.split()[1] * 5000)
        client.close()
"""
ASYNC = """
    import asyncio
    async def serve(reader, writer):
        first = await reader.readline()
        while await reader.readline() != b"\\r\\n":
            pass
        writer.write("HTTP/1.0 200 OK\\r\\n\\r\\n")
        writer.write(first.split()[1] * 5000)
        await writer.drain()
        await writer.wait_closed()
    asyncio.create_task(asyncio.start_server(serve, "0.0.0.0", {port}))
    asyncio.get_event_loop().run_forever()
"""
MICRODOT = """
    from microdot import Microdot
    app = Microdot()
    app.get("/<name>")(lambda request, name: request.path * 5000)
    app.run(port={port})
"""
SERVERS = pytest.mark.parametrize(
    "source", [BLOCKING, ASYNC, MICRODOT], ids=["socket", "asyncio", "microdot"]
)


@SERVERS
def test_a_test_calls_a_scripts_server_with_no_real_socket(run, rzled_board, monkeypatch, source):
    monkeypatch.setattr(host_socket, "socket", None)
    first, second = rzled_board.request("GET", "/on"), rzled_board.request("GET", "/off", at_ms=500)
    late, astray = (
        rzled_board.request("GET", "/", at_ms=2000),
        rzled_board.request("GET", "/", port=81),
    )
    run(source.format(port=80), seconds=1)
    assert (first.status, first.body, second.body) == (200, b"/on" * 5000, b"/off" * 5000)
    for reply in late, astray:
        with pytest.raises(RuntimeError, match="has not answered"):
            reply.status  # noqa: B018


@pytest.mark.parametrize("source", [BLOCKING, ASYNC])
def test_a_server_that_nobody_can_call_is_a_hang(run, source):
    with pytest.raises(Hang):
        run(source.format(port=80))


@SERVERS
def test_listening_serves_it_on_loopback_and_on_another_port_if_need_be(run, rzled_board, source):
    with host_socket.socket() as other, host_socket.socket() as client:
        other.bind(("127.0.0.1", 0))
        other.listen()
        port, lines = other.getsockname()[1], []

        def call(line):
            if line.startswith("TCP: http://127.0.0.1:"):
                lines.append(line)
                client.connect(("127.0.0.1", int(line.split(":")[3].partition("/")[0])))
                client.sendall(b"GET /on HTTP/1.0\r\n\r\n")

        with rzled_board.listen(call):
            run(source.format(port=port), seconds=0.3)
        assert client.makefile("rb").read().endswith(b"\r\n\r\n" + b"/on" * 5000)
    [line] = lines
    assert line.endswith(f"/ for the board's port {port}")


def test_as_on_a_board_a_write_sleeps_once_stalled_clients_have_all_of_lwips_memory(rzled_board):
    import socket

    server = socket.socket()
    server.bind(("", 80))
    server.listen()
    clients = [rzled_board.connect(window_bytes=0) for _ in range(2)]
    first, second = (server.accept()[0] for _ in clients)
    for end in first, second:
        end.setblocking(False)
    assert first.write(bytes(9000)) == 6400 and first.write(b"more") is None
    with pytest.raises(OSError, match="12"):
        second.write(bytes(2000))
    assert rzled_board.now_ns > 10e9
    assert len(clients[0].receive()) == 6400 and second.write(bytes(2000)) == 2000
