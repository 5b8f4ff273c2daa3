"""rzled.web on real MicroPython and lwIP, on the emulated Pico W."""

import json
from itertools import pairwise

import pytest
from rzled import chips
from rzled_dev import stream_packets, web_packets
from rzled_dev.bench_web import ZONES, ask, listen, serving, serving_after
from rzled_dev.pico import BoardError
from rzled_dev.usb_host import run_until
from rzled_tools.install.package import package_sources
from rzled_tools.sim.http_client import encoded_request
from rzled_tools.wire import judge

PAGE = package_sources()["lib/rzled/web/page.html"]


def body_of(client):
    return client.received.partition(b"\r\n\r\n")[2]


def test_it_serves_refuses_outlasts_stalled_clients_and_can_run_again(boot_pico_w):
    """One test, as the board takes minutes to start."""
    pico = serving(2, "effect='rainbow', speed=50")

    def wait(ms):
        run_until(pico, pico.now_ns + ms * 1_000_000)

    def status(request):
        client = pico.connect(request)
        while not client.closed_ns and pico.now_ns < client.opened_ns + 1e9:
            pico.step(exact=False)
        return int(client.received[9:12])

    assert body_of(ask(pico, "GET", "/")) == PAGE
    socket = listen(pico)
    socket.send(web_packets.frame(b'{"bri": 51, "seg": {"col": ["FF8000"], "sx": 255}}'))
    wait(200)
    _, news = (json.loads(data) for _, data in web_packets.frames_in(socket.received))
    assert (news["state"]["bri"], news["state"]["seg"][0]["col"][0]) == (51, [255, 128, 0])
    assert status(web_packets.handshake(Origin="http://evil.test")) == 403
    assert status(encoded_request("POST", "/json", b'{"on": false', {})) == 400
    assert status(b"GET / HTTP/1.1\r\n" + b"A: a\r\n" * 50) == 431
    assert status(b"\xff\xfe\r\n") == 400

    # Without the look at lwIP's memory, the second of these would hold the board for 10 s.
    pico.edges[2].clear()
    pico.connect(encoded_request("GET", "/", None, {}), window_bytes=2000)
    wait(500)
    assert body_of(ask(pico, "GET", "/")) == PAGE
    pico.connect(encoded_request("GET", "/", None, {}), window_bytes=2000)
    wait(500)
    times_ns = [time_ns for time_ns, _ in pico.edges[2]] + [pico.now_ns]
    assert max(later - earlier for earlier, later in pairwise(times_ns)) < 100e6
    assert not [frame for frame in pico.sent if len(frame) > 1000]  # so no probe has left it

    pico.deliver(stream_packets.DDP_PORT, stream_packets.ddp(bytes(6)))
    wait(250)  # the first packet loads DDP's code
    pico.deliver(stream_packets.DDP_PORT, stream_packets.ddp(bytes([1, 2, 3, 4, 5, 6])))
    wait(30)
    pico.to_board += b"\x03"
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish(exact=False, limit_ms=1000)
    assert pico.run("print(list(light.outputs[0]))", exact=False) == "[(1, 2, 3), (4, 5, 6)]\n"
    # The timer gets a name, as a collection would end it otherwise.
    again = (
        "import machine; t = machine.Timer(mode=0, period=50, callback=lambda _: server.close())"
    )
    assert pico.run(f"{again}; server.run(); print('closed')", exact=False) == "closed\n"


def test_a_phone_switches_a_sign_between_a_text_and_a_picture(boot_pico_w):
    pico = serving_after(
        """
from rzled import Light, Matrix, Strip, effects, web
strip = Strip(2, 256, "ws2812b", max_ma=20_000)
text = lambda matrix: effects.scroll(matrix, "i", 0x00FF00)
dot = lambda matrix: effects.picture(matrix, "dot.ppm")
light = Light(strip, Matrix(strip, 16, 16), effects=[("text", text), ("dot", dot)], fade_s=0)
server = web.Server(light)
""",
        {"dot.ppm": b"P6 1 1 255\n\0\0\xff"},
    )
    listen(pico)
    for number, lit in (1, [2]), (0, [0] * 6):  # the places of blue and green on the wire
        ask(pico, "POST", "/json/state", {"seg": {"fx": number}})
        run_until(pico, pico.now_ns + 80_000_000)
        pico.edges[2].clear()
        run_until(pico, pico.now_ns + 35_000_000, exact=True)
        whole = [frame for frame in judge(pico.edges[2], chips.WS2812B).frames if len(frame) == 768]
        assert [at % 3 for at, value in enumerate(whole[-1]) if value] == lit
    assert body_of(ask(pico, "GET", "/")) == PAGE


def test_zones_scenes_a_timer_and_controls(boot_pico_w):
    saved = b'{"format": 1, "scenes": [{"number": 3, "name": "K\xc3\xbcche", "lights": [{}, {}]}]}'
    setup = 'server.add_text("Red", lambda text: desk.set(0, colour=(int(text), 0, 0)))'
    pico = serving_after(ZONES % 2 + setup, {"scenes.json": saved})

    def post(request):
        return json.loads(body_of(ask(pico, "POST", "/json/si", request)))["state"]

    socket = listen(pico)
    post({"control": {"id": 0, "value": "99"}})
    assert post({"psave": 0, "n": "Mine", "seg": [{"id": 1, "bri": "~-204", "cct": 39}]})["ps"] == 2
    assert [segment["on"] for segment in post({"ps": 1})["seg"]] == [False, True]
    state = post({"ps": 2, "nl": {"on": True}})
    desk, shelf = state["seg"]
    assert (desk["col"][0], shelf["bri"], shelf["cct"]) == ([99, 0, 0], 51, 39)
    assert state["nl"]["rem"] == 3600
    presets = json.loads(body_of(ask(pico, "GET", "/presets.json")))
    assert [preset.get("n") for preset in presets.values()] == [None, "Film", "Mine", "Küche"]
    assert json.loads(web_packets.frames_in(socket.received)[-1][1])["state"]["ps"] == 2
    pico.to_board += b"\x03"
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish(exact=False, limit_ms=1000)
    again = "print(Scenes([desk, shelf], save='scenes.json').names[0])"
    assert pico.run(again, exact=False) == "Mine\n"


def test_a_users_route_is_served_beside_the_page_and_the_api(boot_pico_w):
    pico = serving(2, "on=False", 'server.app.get("/mine")(lambda _: "mine")')
    assert body_of(ask(pico, "GET", "/mine")) == b"mine" and body_of(ask(pico, "GET", "/")) == PAGE
    assert json.loads(body_of(ask(pico, "POST", "/json/state", {"bri": 9})))["bri"] == 9
    assert json.loads(web_packets.frames_in(listen(pico).received)[0][1])["state"]["on"]
