import json

import pytest
from lamp import BLUE, GREEN, RED, Lamp
from leds import SK
from listening import listening
from rzled import Light, Scenes, Strip
from rzled_dev import web_packets
from rzled_tools.sim import Board


class Served(Lamp):
    """A lamp whose server runs whenever the test waits."""

    def __init__(self, board, name="rzled", **options):
        super().__init__(board, **options)
        self.start(self.light, name=name)

    def start(self, lights, **options):
        import asyncio

        import network
        from rzled import web

        network.WLAN().active(True)
        self.server = web.Server(lights, **options)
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


class Study(Served):
    """A red desk and a blue shelf of two pixels each on one strip, with scenes."""

    def __init__(self, board):
        self.board, self.strip = board, Strip(2, 4, SK)
        self.chain = board.chain(2, SK, 4)
        self.desk = Light(self.strip, self.strip.segment(0, 2), name="Desk", colour=RED)
        self.shelf = Light(
            self.strip, self.strip.segment(2, 4), colour=BLUE, effects=["solid", ("mine", still)]
        )
        lights = [self.desk, self.shelf]
        self.scenes = Scenes(lights, {"Film": [{"on": False}, {"colour": GREEN}]})
        self.start(lights, name="Study", scenes=self.scenes)

    def both(self, ms=600):
        return self.shown(ms), self.chain.colours[2]


def still(pixels):
    pixels.fill((1, 2, 3))
    yield


@pytest.fixture
def study(board):
    return Study(board)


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


@pytest.fixture
def running(tmp_path):
    with listening(tmp_path) as running:
        yield running
