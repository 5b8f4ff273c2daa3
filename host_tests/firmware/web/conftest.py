import json

import pytest
from lamp import Lamp
from rzled_dev import web_packets
from rzled_tools.sim import Board


class Served(Lamp):
    """A lamp whose server runs whenever the test waits."""

    def __init__(self, board, name="rzled", **options):
        import asyncio

        import network
        from rzled import web

        super().__init__(board, **options)
        network.WLAN().active(True)
        self.server = web.Server(self.light, name=name)
        self.task = asyncio.create_task(self.server.run_async())

    def wait(self, ms):
        import asyncio

        async def sleep():
            await asyncio.sleep_ms(ms)

        asyncio.run(sleep())

    def finish(self, reply, limit_ms=100):
        for _ in range(limit_ms // 2):
            if not reply.is_done:
                self.wait(2)
        assert reply.is_done
        return reply

    def ask(self, method, path, body=None, **headers):
        return self.finish(self.board.request(method, path, body, headers=headers))

    def post(self, body):
        reply = self.ask("POST", "/json/state", body)
        assert reply.status == 200, reply.body
        return reply.json()

    def listen(self, window_bytes=1 << 16, **headers):
        socket = self.board.connect(window_bytes=window_bytes)
        socket.send(web_packets.handshake(**headers))
        self.wait(20)
        return socket

    def messages(self, socket, ms=150):
        self.wait(ms)
        frames = web_packets.frames_in(socket.receive())
        return [json.loads(data) for opcode, data in frames if opcode == web_packets.TEXT]

    def shown(self, ms=600):
        self.wait(ms)
        return self.chain.colours[0]


@pytest.fixture
def board():
    with Board("pico_w") as board:
        yield board


@pytest.fixture
def serve(board):
    return lambda **options: Served(board, **options)


@pytest.fixture
def lamp(serve):
    return serve()
