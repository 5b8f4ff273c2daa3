"""Foreign, oversized, slow, malformed and too many requests.

RZLED_WEB_REQUESTS=100000 makes the seeded test a long run.
"""

import json
import os
import random
from itertools import pairwise

import pytest
from rzled_dev import web_packets as ws
from rzled_tools.sim.http_client import Reply, encoded_request

OFF = {"on": False}


@pytest.fixture(params=[False, True], ids=["alone", "with Microdot"])
def lamp(board, serve, capsys, request):
    """Whatever the test does, the animation must go on, and a good client be served after it."""
    lamp = serve(effect="rainbow", n=1, speed=9)
    if request.param:
        lamp.server.app.get("/mine")(lambda _: "mine")
    lamp.wait(30)
    yield lamp
    assert lamp.ask("GET", "/json/state").json()["on"] and len(lamp.ask("GET", "/").body) > 5000
    times_ns = [time_ns for time_ns, _ in board.edges(2)]
    assert max(later - earlier for earlier, later in pairwise([*times_ns, board.now_ns])) < 25e6
    assert capsys.readouterr() == ("", "")


def raw(lamp, data):
    connection = lamp.board.connect()
    connection.send(data)
    return lamp.finish(Reply(connection))


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://evil.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:8080"},
        {"Origin": "http://127.0.0.1.evil.test"},
        {"Host": "evil.test", "Origin": "http://evil.test"},
        {"Host": "picow.evil.test"},
        {"Host": "1.2.3.4.evil.test:80"},
        {"Host": "[evil.test]"},
    ],
)
def test_another_sites_page_is_refused_also_on_the_websocket(lamp, headers):
    for method, path in ("POST", "/json/state"), ("GET", "/json"), ("GET", "/"):
        assert lamp.ask(method, path, OFF, **headers).status == 403
    assert raw(lamp, ws.handshake(**headers) + ws.frame(b'{"on":false}')).status == 403


@pytest.mark.parametrize(
    "host", ["192.0.2.7", "[fe80::1]:80", "PicoW.local.", "picow", "localhost:8"]
)
def test_its_own_page_is_served_by_any_of_its_names(lamp, host):
    assert lamp.ask("POST", "/json/state", {}, Host=host, Origin="http://" + host).status == 200


def test_no_get_changes_it_and_no_reply_allows_another_origin(lamp):
    for method in "GET", "HEAD", "OPTIONS", "DELETE":
        for path in "/json/state?on=false", "/win&T=0", "/reset", "/../main.py", "/edit":
            reply = lamp.ask(method, path, OFF)
            assert reply.status in (200, 404, 405) and b"import" not in reply._data
            assert not [name for name in reply.headers if name.startswith("Access-Control")]
    assert lamp.ask("GET", "/").headers["Content-Security-Policy"] == "frame-ancestors 'none'"


@pytest.mark.parametrize(
    "data, status",
    [
        (b"GET /" + b"a" * 300, 414),
        (b"GET / HTTP/1.1\r\nA: " + b"a" * 4100, 431),
        (b"GET / HTTP/1.1\r\n" + b"A: a\r\n" * 50, 431),
        (b"GET / HTTP/1.1\r\n" + (b"A: " + b"a" * 900 + b"\r\n") * 5, 431),
        (b"POST /json HTTP/1.1\r\nContent-Length: 5000\r\n\r\n", 413),
        (b"POST /json HTTP/1.1\r\nContent-Length: 999999999999\r\n\r\n", 413),
        (b"POST /json HTTP/1.1\r\nContent-Length: -5\r\n\r\n", 413),
        (b"POST /json HTTP/1.1\r\nContent-Length: many\r\n\r\n", 400),
        (b"\x16\x03\x01\xff\r\n", 400),
        (b"GET /json JUNK\r\n\r\n", 400),
        (b"GET /json HTTP/1.1\r\nno colon\r\n\r\n", 400),
        (b"GET /ws HTTP/1.1\r\n\r\n", 400),
        (b"\r\n", 400),
        (
            encoded_request(
                "POST", "/json", b'{"on":false,"a":' + b"[" * 900 + b"]" * 900 + b"}", {}
            ),
            400,
        ),
        (encoded_request("POST", "/json", b'{"on":false,"a":"' + b"a" * 2100 + b'"}', {}), 400),
        (encoded_request("POST", "/json", b'{"on":false', {}), 400),
        (encoded_request("POST", "/json", b'{"on":false,"\xff":1}', {}), 400),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_an_oversized_or_malformed_request_is_refused_at_once(lamp, data, status):
    assert raw(lamp, data).status == status


@pytest.mark.parametrize("data", [ws.frame(bytes(3000))[:9], ws.frame(b"\xff"), b"\x01\x00"])
def test_a_bad_frame_closes_the_websocket(lamp, data):
    socket = lamp.listen()
    socket.send(data)
    lamp.wait(20)
    assert socket.is_closed and ws.frames_in(socket.receive())[-1] == (ws.CLOSE, b"")


def test_a_slow_client_is_dropped_however_it_trickles(lamp):
    connection = lamp.board.connect()
    for letter in b"GET /json HTTP/1.1\r\n":
        connection.send(bytes([letter]))
        lamp.wait(160)
    assert connection.is_closed and not connection.receive()


def test_idle_connections_give_way_but_websockets_stay(lamp):
    sockets = [lamp.listen() for _ in range(3)]
    for _ in range(5):
        lamp.board.connect()
    assert lamp.finish(lamp.board.request("GET", "/json"), limit_ms=1000).status == 200
    assert not any(socket.is_closed for socket in sockets)


def test_a_fourth_websocket_displaces_the_stalest(lamp):
    first, stale, third = (lamp.listen() for _ in range(3))
    first.send(ws.frame(b"ping"))
    newest = lamp.listen()
    assert [socket.is_closed for socket in (first, stale, third)] == [False, True, False]
    assert ws.frames_in(first.receive())[-1] == (ws.TEXT, b"pong")
    lamp.post({"bri": 9})
    assert lamp.messages(newest)[-1]["state"]["bri"] == 9
    assert lamp.ask("GET", "/json/info").json()["ws"] == 3


def test_a_phone_that_has_left_does_not_starve_another(lamp):
    gone, other = lamp.listen(window_bytes=0), lamp.listen()
    for bri in range(1, 60):
        lamp.light.set(brightness=bri / 255)
        heard = []
        for _ in range(5):
            lamp.wait(50)
            for opcode, data in ws.frames_in(other.receive()):
                if opcode == ws.PING:
                    other.send(ws.frame(data, ws.PONG))
                else:
                    heard.append(json.loads(data)["state"]["bri"])
        assert heard[-1] == bri
    assert len(gone.from_board) + 2400 < 8000 and not other.is_closed


@pytest.mark.parametrize("size", [1100, 3800])
def test_a_browsers_cookies_may_fill_the_head(lamp, size):
    assert lamp.ask("GET", "/", Cookie="a=" + "x" * size).status == 200


def test_a_slow_but_steady_reader_gets_all_of_a_long_reply(lamp):
    lamp.server.app.get("/log")(lambda _: "x" * 20_000)
    client, got = lamp.board.connect(window_bytes=1500), b""
    client.send(b"GET /log HTTP/1.1\r\n\r\n")
    while not client.is_closed or client.from_board:
        lamp.wait(100)
        got += bytes(client.from_board[:500])
        del client.from_board[:500]
    assert got.endswith(b"\r\n\r\n" + b"x" * 20_000)


def test_a_websocket_that_answers_no_ping_is_dropped(lamp):
    silent, awake = lamp.listen(), lamp.listen()
    for _ in range(27):
        lamp.wait(1000)
        if (ws.PING, b"") in ws.frames_in(awake.receive()):
            awake.send(ws.frame(b"", ws.PONG))
    assert silent.is_closed and not awake.is_closed


def test_a_client_that_stops_reading_the_page_keeps_nobody_out(lamp):
    stalled = lamp.board.connect(window_bytes=0)
    stalled.send(encoded_request("GET", "/", None, {}))
    lamp.wait(100)
    assert len(lamp.ask("GET", "/").body) > 5000 and not stalled.is_closed
    lamp.wait(2500)
    assert stalled.is_closed


def test_many_that_stop_reading_cannot_stall_the_board(lamp):
    sockets = [lamp.listen(window_bytes=0) for _ in range(2)]
    for _ in range(30):
        for socket in sockets:
            socket.send(ws.frame(b'{"v":true}') + ws.frame(bytes(99), ws.PING))
        lamp.wait(100)
    for _ in range(3):
        lamp.board.connect(window_bytes=0).send(encoded_request("GET", "/", None, {}))
    lamp.wait(14_000)  # until lwIP has given them up
    assert all(socket.is_closed for socket in sockets)


def test_a_flood_of_frames_leaves_the_leds_their_turn(lamp):
    lamp.listen().send((ws.frame(b"", ws.PONG) + ws.frame(b'{"bri":200}')) * 1500)
    lamp.wait(1000)


def random_json(dice, depth=0):
    keys = ["on", "bri", "tt", "transition", "seg", "id", "col", "fx", "pal", "sx", "cct", "v", "x"]
    keys += ["nl", "dur", "ps", "psave", "pdel", "n", "control", "value"]
    kind = dice.randrange(4) if 0 < depth < 4 else 3 if depth else 0
    if kind == 0:
        return {dice.choice(keys): random_json(dice, depth + 1) for _ in range(dice.randrange(4))}
    if kind == 1:
        return [random_json(dice, depth + 1) for _ in range(dice.randrange(5))]
    odd = [None, True, False, "t", "", "FF00FF", "zzzzzz", -1, 1e99, float("nan"), 10**30, 0.5]
    odd += ["~", "w~-3", "1~5r", "9~1r", "~~", "12", "\u00b2"]
    return dice.choice([dice.randrange(256), dice.randrange(12), dice.randrange(13_000), *odd])


def mutated(dice, data):
    data = bytearray(data)
    for _ in range(dice.choice([0, 1, 1, 3])):
        at = dice.randrange(len(data) + 1)
        match dice.randrange(5):
            case 0:
                data[at : at + 1] = dice.randbytes(1)
            case 1:
                del data[at:]
            case 2:
                del data[at : at + dice.randrange(9)]
            case 3:
                data[at:at] = data[at : at + dice.randint(1, 20)] * dice.choice([2, 50, 3000])
            case 4:
                data[at:at] = dice.choice([b"\r\n", b"\0", b"[" * 99, b":", b" ", b"%", b"\xff"])
    return bytes(data)


def random_conversation(dice):
    body = random_json(dice) if dice.random() < 0.5 else {"seg": random_json(dice)}
    if dice.random() < 0.4:
        opcode = dice.choice([ws.TEXT] * 6 + list(range(16)))
        return ws.handshake() + mutated(dice, ws.frame(json.dumps(body).encode(), opcode) * 2)
    if dice.random() < 0.1:
        return mutated(dice, ws.handshake())
    method = dice.choice(["GET", "POST", "POST", "PUT", "HEAD", "OPTIONS"])
    path = dice.choice(["/json/state", "/json/state", "/json", "/json/info", "/", "/json?a=%41"])
    return mutated(dice, encoded_request(method, path, body, {"Cookie": "a=b"}))


@pytest.mark.parametrize("seed", range(int(os.environ.get("RZLED_WEB_REQUESTS", 1000)) // 500))
def test_no_mutated_request_or_frame_harms_it(board, study, capsys, seed):
    dice, lamp = random.Random(seed), study
    lamp.strip.max_ma = 12
    lamp.server.add_text("Text", len)
    lamp.wait(5)
    if seed % 2:
        lamp.server.app.get("/mine")(lambda _: "mine")
    statuses = set()
    for _ in range(100):
        connections = [board.connect() for _ in range(5)]
        for connection in connections:
            connection.send(random_conversation(dice))
            lamp.wait(dice.choice([1, 6]))
        for connection in connections:
            statuses.add(connection.receive()[9:12])
            if dice.random() < 0.9:
                connection.close()
        good = lamp.finish(board.request("GET", "/json/si"), limit_ms=1000)
        assert good.json()["state"]["seg"][0]["len"] == 2
        assert lamp.strip.current_ma <= 12
    lamp.strip.max_ma = None
    blue = {"bri": 255, "fx": 0, "col": [[0, 0, 99]]}
    lamp.post({"on": True, "tt": 0, "nl": {"on": False}, "seg": blue})
    assert lamp.shown(100) == (0, 0, 99) and not lamp.task.done()
    assert {b"101", b"200", b"400", b"431"} <= statuses and b"500" not in statuses
    assert capsys.readouterr() == ("", "")
