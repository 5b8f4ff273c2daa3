"""rzled.web, on real MicroPython, lwIP and Wi-Fi driver on the emulated Pico W at 125 MHz."""

from itertools import cycle, islice, pairwise

from rzled_tools.install.microdot import microdot_files
from rzled_tools.install.package import board_files
from rzled_tools.sim.http_client import encoded_request

from . import stream_packets, web_packets
from .frame_watch import watch_frames
from .pico_w import PicoW
from .pico_w_tcp import TcpClient
from .usb_host import run_until

# A route for the free heap would load Microdot, so any byte on the serial port asks for it.
_TELLING = """
import asyncio, gc, sys
async def tell():
    while await asyncio.StreamReader(sys.stdin.buffer).read(1):
        gc.collect()
        print(gc.mem_free())
asyncio.create_task(tell())
"""
_SETUP = """
from rzled import Light, Strip, web
light = Light(Strip(2, %d, "ws2812b", max_ma=2000), %s)
next(light)
server = web.Server(light)
"""
ZONES = """
from rzled import Light, Scenes, Strip, web
strip = Strip(2, %d, "ws2812b", max_ma=2000)
desk = Light(strip, strip.segment(0, len(strip) // 2), name="Desk", save="desk.json")
shelf = Light(strip, strip.segment(len(strip) // 2, len(strip)), name="Shelf", save="shelf.json")
scenes = Scenes([desk, shelf], {"Film": [{"on": False}, {"effect": "ocean"}]}, save="scenes.json")
server = web.Server([desk, shelf], name="Study", scenes=scenes)
"""
_MS = 1_000_000
_REQUESTS: list[tuple[str, str, object]] = [
    ("GET", "/json", None),
    ("POST", "/json/state", {"bri": 99, "v": True}),
    ("GET", "/json/si", None),
    ("POST", "/json/state", {"seg": [{"id": 0, "pal": 3}], "bri": 200, "v": True}),
    ("GET", "/", None),
]


def serving(n: int, state: str, more: str = "") -> PicoW:
    """A board that has joined, and runs a server for a Light with these keywords."""
    return serving_after(_SETUP % (n, state) + more, {})


def serving_after(setup: str, files: dict[str, bytes]) -> PicoW:
    """`setup` makes `server`."""
    pico = PicoW(board_files() | microdot_files(["websocket"], "armv6m", (1, 28, 0)) | files, [2])
    pico.run(setup, exact=False, limit_ms=10_000)
    pico.join()
    pico.start("server.run()", exact=False)
    run_until(pico, pico.now_ns + 50 * _MS)
    return pico


def ask(pico: PicoW, method: str, path: str, body: object = None) -> TcpClient:
    client = pico.connect(b"")
    run_until(pico, pico.now_ns + 8 * _MS)  # so that lwIP does not hold the request back
    client.send(encoded_request(method, path, body, {}))
    while not client.closed_ns and pico.now_ns < client.opened_ns + 3000 * _MS:
        pico.step(exact=False)
    if not client.received.startswith(b"HTTP/1.0 200") or pico.from_board:
        raise RuntimeError(f"{path} got {client.received!r}; printed: {pico.from_board!r}")
    return client


def listen(pico: PicoW) -> TcpClient:
    """A WebSocket that has been greeted."""
    client = pico.connect(web_packets.handshake())
    while not client.received.endswith(b"}"):
        if pico.now_ns > client.opened_ns + 3000 * _MS:
            raise RuntimeError(f"/ws got {client.received!r}; printed: {pico.from_board!r}")
        pico.step(exact=False)
    return client


def timing() -> None:
    pico = serving(300, "effect='waves', save='light.json'", _TELLING)
    print("rzled.web with waves on 300 pixels, a limit and two WebSockets open, emulated")
    listeners = [listen(pico) for _ in range(2)]
    print(f"  Heap free: {_free_bytes(pico)} bytes", flush=True)
    run_until(pico, pico.now_ns + 50 * _MS, exact=True)
    starts = watch_frames(pico, 2)
    while len(starts) < 20:
        pico.step()
    fps = 18e9 / (starts[19][0] - starts[1][0])
    print(f"  With no request: {fps:.1f} frames/s", flush=True)
    del starts[:-1]
    clients = []
    for method, path, body in _REQUESTS * 2:
        clients.append(pico.connect(encoded_request(method, path, body, {})))
        run_until(pico, pico.now_ns + 200 * _MS, exact=True)
    while not all(client.closed_ns for client in clients):
        pico.step()
    print(f"  {'To the last byte, in ms':<36}{'from the ACK':>12}{'from the SYN':>14}")
    for (method, path, _), client in zip(_REQUESTS * 2, clients, strict=True):
        if not (client.acknowledged_ns and client.answered_ns and b" 200 " in client.received[:13]):
            raise RuntimeError(f"{path} got {client.received!r}; printed: {pico.from_board!r}")
        own_ms = (client.answered_ns - client.acknowledged_ns) / _MS
        whole_ms = (client.answered_ns - client.opened_ns) / _MS
        name = f"{method} {path}, {len(client.received)} bytes"
        print(f"  {name:<36}{own_ms:>12.0f}{whole_ms:>14.0f}")
    gaps_ms = sorted(round((later[0] - earlier[0]) / _MS) for earlier, later in pairwise(starts))
    print(f"  The longest gaps between frames at these five requests a second: {gaps_ms[-8:]} ms")
    pico.deliver(stream_packets.DDP_PORT, stream_packets.ddp(bytes(900)))
    run_until(pico, pico.now_ns + 250 * _MS)  # the first packet loads DDP's code
    if b'"live":true' not in ask(pico, "GET", "/json/info").received or any(
        listener.closed_ns or len(web_packets.frames_in(listener.received)) < 5
        for listener in listeners
    ):
        raise RuntimeError("the DDP frame was not taken, or a WebSocket has missed a change")
    print(f"  Heap free after that, with a DDP stream: {_free_bytes(pico)} bytes")


def heap() -> None:
    pico = serving(300, "on=False, save='light.json'", _TELLING)
    print("rzled.web's heap with 300 pixels and a limit, emulated")
    requests = cycle(_REQUESTS[:-1])
    for count in 4, 50, 50, 50, 50:
        for method, path, body in islice(requests, count):
            ask(pico, method, path, body and {"on": False, "bri": count})
        ask(pico, "GET", "/")
        print(f"  Free after {count} more requests: {_free_bytes(pico)} bytes", flush=True)


def every_effect() -> None:
    pico = serving(300, "save='light.json'", _TELLING)
    print("rzled.web's heap as it goes through every effect, with two WebSockets open, emulated")
    for _ in range(2):
        listen(pico)
    for effect in range(11):
        ask(pico, "POST", "/json/state", {"seg": {"fx": effect}})
        print(f"  Free in the fade to effect {effect}: {_free_bytes(pico)} bytes", flush=True)
    ask(pico, "GET", "/")


def zones() -> None:
    pico = serving_after(ZONES % 300 + _TELLING, {})
    print("Two zones of 150 pixels with scenes, a timer and two WebSockets, emulated")
    for _ in range(2):
        listen(pico)
    ask(pico, "POST", "/json/state", {"psave": 2, "seg": [{"bri": 128}], "nl": {"on": True}})
    for effect in range(1, 11):
        ask(pico, "POST", "/json/state", {"seg": {"fx": effect}})
        print(f"  Free in both fades to effect {effect}: {_free_bytes(pico)} bytes", flush=True)
    ask(pico, "POST", "/json/state", {"seg": {"fx": 8}, "tt": 10})
    run_until(pico, pico.now_ns + 300 * _MS)
    run_until(pico, pico.now_ns + 20 * _MS, exact=True)
    starts = watch_frames(pico, 2)
    while len(starts) < 32:
        pico.step()
    print(
        f"  Both fading from plasma to waves: {30e9 / (starts[31][0] - starts[1][0]):.1f} frames/s"
    )


def _free_bytes(pico: PicoW) -> int:
    pico.to_board += b"?"
    while not pico.from_board.endswith(b"\n"):
        pico.step(exact=False)
    size = int(pico.from_board)
    pico.from_board.clear()
    return size
