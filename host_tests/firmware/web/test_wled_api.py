"""WLED's JSON API, with requests as its clients make them."""

import pytest
from lamp import BLUE, RED, WARM
from leds import SK
from rzled import Light, Strip, kelvin
from rzled_dev import stream_packets as build
from rzled_dev import web_packets as ws


def test_every_path_answers_in_json_with_or_without_a_slash(serve):
    lamp = serve(name='<b>"Küche"')
    whole = lamp.ask("GET", "/json").json()
    assert whole["effects"] == lamp.light.names and whole["info"]["name"] == '<b>"Küche"'
    assert len(whole["palettes"]) == whole["info"]["palcount"]
    parts = {f"/json/{key}": value for key, value in whole.items()}
    parts |= {"/json/si": {key: whole[key] for key in ("state", "info")}, "/json": whole}
    for path, wanted in (parts | {"/json/cfg": {}, "/json/fxdata": [""] * 11}).items():
        for reply in lamp.ask("GET", path), lamp.ask("GET", path + "/"):
            assert reply.json() == wanted and reply.headers.get_content_type() == "application/json"
    assert lamp.ask("GET", "/presets.json").json() == {"0": {}}


def test_home_assistant_turns_it_on_in_two_posts(serve):
    lamp = serve(on=False)
    lamp.post({"seg": [{"id": 0, "on": True, "bri": 255, "col": [[0, 0, 255]]}], "v": True})
    assert lamp.shown() == (0, 0, 0)
    state = lamp.post({"on": True, "bri": 128, "tt": 20, "v": True})
    assert (state["on"], state["bri"], state["seg"][0]["col"]) == (True, 128, [[0, 0, 255]])
    assert 10 < lamp.shown(1000)[2] < 16 and lamp.shown(1050) == (0, 0, 58)
    assert not lamp.post({"on": False})["on"] and lamp.shown() == (0, 0, 0)


@pytest.mark.parametrize(
    "request_, changes",
    [
        ({"on": "t"}, {"on": False}),
        ({"bri": 0}, {"on": False}),
        ({"bri": 0, "on": True}, {"on": False}),
        ({"bri": 51, "on": False}, {"on": False, "brightness": 0.2}),
        ({"seg": {"col": ["FF8000"]}}, {"colour": (255, 128, 0)}),
        ({"seg": [{"col": [[1, 2, 3, 4], [9, 9, 9]]}]}, {"colour": (1, 2, 3)}),
        ({"seg": [{"col": [[], [9, 9, 9]], "cct": 127}]}, {}),
        ({"seg": [{"cct": 2000}]}, {"colour": kelvin(2000)}),
        (
            {"seg": [{"fx": 7, "pal": 3, "sx": 168}]},
            {"effect": "fire", "palette": "ice", "speed": 2},
        ),
        ({"seg": [{"fx": 25, "pal": 70}, {"fx": 1}, {"id": 2, "fx": 1}]}, {}),
        ({"rb": True, "psave": 1, "live": True, "udpn": {"send": False}, "lor": 1, "ps": 3}, {}),
    ],
)
def test_what_a_request_changes(lamp, request_, changes):
    before = lamp.light.state
    lamp.post(request_)
    assert lamp.light.state == before | changes


def test_a_transition_stays_and_tt_is_for_once(lamp):
    assert lamp.post({"transition": 0})["transition"] == 0
    lamp.post({"seg": {"col": [RED]}, "tt": 100})
    assert lamp.shown(100) != RED
    lamp.post({"seg": {"col": [BLUE]}})
    assert lamp.shown(40) == BLUE


def test_switching_on_lights_a_lamp_whose_knob_is_at_zero(serve):
    lamp = serve(brightness=0)
    assert lamp.ask("GET", "/json/state").json()["on"] is False
    assert lamp.post({"on": "t"})["on"] and any(lamp.shown())


@pytest.mark.parametrize(
    "request_, words",
    [
        ({"bri": 256}, "bri must be 0 to 255, not 256"),
        ({"on": "yes"}, "on must be true, false"),
        ({"tt": -1}, "tt must be 0 to 65535"),
        ({"seg": 3}, "seg must hold objects"),
        ({"seg": {"col": "FF0000"}}, "col must be a list"),
        ({"seg": {"col": [[1, 2]]}}, "a colour must be"),
        ({"seg": {"col": [[1, 2, 300]]}}, "must be 0 to 255, not 300"),
        ({"seg": {"cct": 500}}, "cct must be 1000 to 12000"),
        ({"seg": {"fx": "fire"}}, "fx must be an int"),
    ],
)
def test_a_bad_value_is_named_and_nothing_changes(lamp, request_, words):
    before = lamp.ask("GET", "/json/state").json()
    reply = lamp.ask("POST", "/json/state", {"on": False, "transition": 1} | request_)
    assert reply.status == 400 and words in reply.json()["error"]
    assert lamp.ask("GET", "/json/state").json() == before


def test_hyperion_streams_and_then_restores_the_state_exactly(board, serve):
    lamp = serve(effect="comet", brightness=0.123, speed=1.234, palette=[RED, BLUE])
    before, saved = lamp.light.state, lamp.ask("GET", "/json/").json()["state"]
    start = {"on": True, "live": True, "udpn": {"send": False, "recv": False}}
    assert lamp.ask("PUT", "/json/state", start).status == 200
    board.send_udp(build.DDP_PORT, build.ddp(b"\xff" * 12))
    assert lamp.shown(10) == (4, 4, 4)
    assert lamp.ask("PUT", "/json/state", saved).status == 200 and lamp.light.state == before


def test_ledfx_finds_what_it_needs_and_its_stream_gives_way_again(board, lamp):
    info = lamp.ask("GET", "/json/info").json()
    assert (info["brand"], info["leds"]["count"], info["leds"]["rgbw"]) == ("rzled", 4, False)
    assert info["vid"] >= 2110060 and not info["live"]
    board.send_udp(build.DDP_PORT, build.ddp(bytes(range(1, 10))))
    lamp.wait(5)
    assert lamp.chain.colours == [(1, 2, 3), (4, 5, 6), (7, 8, 9), (0, 0, 0)]
    assert lamp.ask("GET", "/json/info").json()["live"]
    lamp.post({"on": False})
    assert lamp.shown() == (0, 0, 0)
    lamp.post({"on": True})
    assert lamp.shown() == (1, 2, 3) and lamp.shown(1900) == WARM


def test_a_phone_app_finds_what_it_needs_and_uses_only_the_websocket(lamp):
    info = lamp.ask("GET", "/json/info").json()
    assert len(info["mac"]) == 12 and info["opt"] == 0 and type(info["wifi"]["signal"]) is int
    phone, other = lamp.listen(), lamp.listen()
    for socket in phone, other:
        [first] = lamp.messages(socket)
        assert first["state"]["seg"][0]["col"] == [list(WARM)] and set(first) == {"state", "info"}
    for bri in range(100, 110):
        phone.send(ws.frame(b'{"bri":%d}' % bri))
    for socket in phone, other:
        assert [news["state"]["bri"] for news in lamp.messages(socket)] == [109]
    lamp.light.toggle()  # as by a button
    assert [news["state"]["on"] for news in lamp.messages(other)] == [False]
    lamp.light.set(on=False)
    other.send(ws.frame(b"hi", ws.PING))
    lamp.wait(300)
    assert ws.frames_in(other.receive()) == [(ws.PONG, b"hi")]
    other.send(ws.frame(b'{"v":true}') + ws.frame(b'{"bri":-1}'))
    assert {tuple(message) for message in lamp.messages(other)} == {("error",), ("state", "info")}


@pytest.mark.parametrize("auto_white, abilities, colour", [(False, 3, 4), (True, 1, 3)])
def test_w_is_offered_unless_auto_white_looks_after_it(serve, auto_white, abilities, colour):
    lamp = serve(strip={"order": "GRBW", "auto_white": auto_white})
    assert lamp.ask("GET", "/json/info").json()["leds"]["seglc"] == [abilities]
    assert lamp.post({"seg": {"col": [[1, 2, 3, 4]]}})["seg"][0]["col"] == [[1, 2, 3, 4][:colour]]


def test_ddp_fills_several_outputs_from_several_packets(board):
    import asyncio

    from rzled import web

    rgb, rgbw = Strip(2, 2, SK, order="RGB"), Strip(3, 2, SK, order="RGBW")

    def packet(flags, kind, offset, data):
        return bytes([flags, 0, kind, 1, 0, 0, 0, offset, 0, len(data)]) + data

    async def send(*packets):
        for data in packets:
            board.send_udp(build.DDP_PORT, data)
            await asyncio.sleep_ms(5)
        return list(rgb.buf) + list(rgbw.buf)

    serving = asyncio.create_task(web.Server(Light([rgb, rgbw])).run_async())
    asyncio.run(send(b""))
    halves = packet(0x40, 0x0B, 0, bytes(range(9))), packet(0x41, 0x0B, 9, bytes(range(9, 30)))
    assert asyncio.run(send(*halves)) == [*range(9), 0, 9, 10, 11, 0]
    wanted = [0, 1, 2, 4, 5, 6, *range(8, 16)]
    assert asyncio.run(send(packet(0x41, 0x1B, 0, bytes(range(16))))) == wanted
    junk = b"\x41", packet(0x42, 0, 0, bytes(6)), packet(0x41, 0, 0, bytes(6))[:-1]
    assert asyncio.run(send(*junk, packet(0x41, 0, 1, bytes(6)))) == wanted
    assert not serving.done()


def test_ddp_lands_row_by_row_on_a_lights_matrix(board):
    import asyncio

    from rzled import Matrix, web

    async def send():
        await asyncio.sleep_ms(5)
        board.send_udp(build.DDP_PORT, build.ddp(bytes(at // 3 + 1 for at in range(12))))
        await asyncio.sleep_ms(5)

    strip = Strip(2, 4)
    matrix = Matrix(strip, 2, 2, map=[1, -1, 3, 2])
    serving = asyncio.create_task(web.Server(Light(strip, matrix)).run_async())
    asyncio.run(send())
    assert list(strip.buf[::3]) == [0, 1, 4, 3] and not serving.done()


@pytest.mark.parametrize("kind, width", [(0, 4), (0x0B, 3), (0x1B, 4), (0x01, 3)])
def test_the_server_and_a_receiver_read_a_packet_alike(board, serve, kind, width):
    from rzled import stream

    packet = build.ddp(bytes(range(1, 4 * width + 1)), kind=kind)
    lamp, strip = serve(strip={"order": "RGBW"}), Strip(3, 4, order="RGBW")
    lamp.wait(5)
    receiver = stream.Receiver(strip, stream.Ddp(port=4049))
    for port in build.DDP_PORT, 4049:
        board.send_udp(port, packet)
    lamp.wait(5)
    assert receiver.poll() and list(lamp.strip) == list(strip)
    assert strip[1] == ((5, 6, 7, 8) if width == 4 else (4, 5, 6, 0))
