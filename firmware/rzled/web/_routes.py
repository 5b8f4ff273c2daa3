"""The page, WLED's paths and its WebSocket, and the checks that each request must pass."""

import asyncio
import sys

import network
import ujson
from microdot import Response
from microdot.websocket import WebSocket, WebSocketError
from uio import BytesIO
from utime import ticks_ms

from .._checks import brief
from .._viper import const
from ._connection import CHUNK_BYTES, TooLargeError, note_short_ram
from ._wled import MAX_JSON_BYTES, Wled, parsed

if False:
    from typing import Any

_PAGE_HEADERS = {
    "Content-Type": "text/html; charset=UTF-8",
    # So that no other site can show it under its own buttons
    "Content-Security-Policy": "frame-ancestors 'none'",
}
_MAX_LISTENERS = const(3)
_PUSH_MS = const(100)  # a slider's changes go out together
_PUSHES_A_PING = const(100)
_LISTENER_PATIENCE_MS = const(25_000)


_OWN_DOMAINS = "", ".local", ".lan", ".home", ".home.arpa", ".internal", ".localdomain"


class Routes:
    def __init__(self, app: "Any", light: "Any", name: str) -> None:
        self._light, self._wled, self._identity = light, Wled(light, name), Identity()
        self._listeners = 0
        # The light keeps its listener for good, so that must not keep the whole server alive.
        self._count = count = [0]  # of the light's changes
        light.on_change(lambda _: count.append(count.pop() + 1))
        app.before_request(self._refuse_foreign)
        app.errorhandler(MemoryError)(self._fail)
        for path in "/json/<re:state|si:part>", "/json":  # few, as each route takes RAM
            app.route(path, ["GET", "POST", "PUT"])(self._json)
        app.get("/json/<re:info|effects|palettes|cfg|fxdata:part>")(self._json)
        app.get("/presets.json")(lambda _: {"0": {}})
        app.get("/ws")(self._listen)
        app.get("/")(self._page)

    def _refuse_foreign(self, request: "Any") -> "Any":
        headers = request.headers
        reason = _foreign_reason(headers.get("Host"), headers.get("Origin"), _host_names())
        return reason and (reason, 403)

    def _fail(self, *_: object) -> "Any":
        """Our own routes call this themselves, as Microdot would print a traceback first."""
        note_short_ram()
        return "the board has too little RAM", 503

    def _page(self, _: "Any") -> "Any":
        try:  # Microdot closes the file
            file: Any = open(__file__.rpartition("_routes")[0] + "page.html", "rb")  # noqa: SIM115
        except OSError:  # frozen modules have no files beside them
            from rzled._frozen import PAGE

            file = BytesIO(PAGE)
        except MemoryError:
            return self._fail()
        size = file.seek(0, 2)
        file.seek(0)
        response = Response(file, 200, _PAGE_HEADERS | {"Content-Length": str(size)})
        response.send_file_buffer_size = CHUNK_BYTES
        return response

    def _json(self, request: "Any", part: str = "") -> "Any":
        try:
            if request.method in ("POST", "PUT"):
                try:
                    self._wled.apply(parsed(request.body))
                except (TypeError, ValueError) as error:
                    return {"error": str(error)}, 400
            return Response(self._answer(part))
        except MemoryError:
            return self._fail()

    def _answer(self, part: str) -> "Any":
        wled = self._wled
        if part == "state":
            return wled.state()
        if part == "info":
            return self._info()
        if part == "si":
            return self._state_and_info()
        if part == "cfg":
            return {}
        lists = {"effects": wled.effects, "palettes": wled.palettes}
        if part == "fxdata":
            return [""] * len(wled.effects)
        return lists[part] if part else self._state_and_info() | lists

    def _info(self) -> "dict[str, Any]":
        return self._wled.info(self._identity.info() | {"ws": self._listeners})

    def _state_and_info(self) -> "dict[str, Any]":
        return {"state": self._wled.state(), "info": self._info()}

    async def _listen(self, request: "Any") -> "Any":
        if self._listeners >= _MAX_LISTENERS:
            return "there are %d WebSockets already" % _MAX_LISTENERS, 503
        socket, connection = WebSocket(request), request.sock[0]
        socket.max_message_length = MAX_JSON_BYTES
        await socket.handshake()
        request.headers = {}  # a browser's take 2 kB
        self._listeners += 1
        connection.patience_ms = _LISTENER_PATIENCE_MS
        wants_state = [True]
        pushing = asyncio.create_task(self._push(socket, connection, wants_state))
        try:
            await self._obey(socket, wants_state)
        except (OSError, EOFError):
            pass
        except MemoryError:  # a reply in HTTP would make no sense to the client now
            note_short_ram()
        finally:
            self._listeners -= 1
            pushing.cancel()
        return Response.already_handled

    async def _obey(self, socket: "Any", wants_state: "list[bool]") -> None:
        try:
            while True:
                message = await socket.receive()
                try:
                    request = parsed(message)
                    self._wled.apply(request)
                    wants_state[0] = wants_state[0] or bool(request.get("v"))
                except (TypeError, ValueError) as error:
                    await socket.send(ujson.dumps({"error": str(error)}))
        except (WebSocketError, TooLargeError, ValueError):  # the last for text that is no UTF-8
            await socket.close()

    async def _push(self, socket: "Any", connection: "Any", wants_state: "list[bool]") -> None:
        """Send the state when it has changed, and now and then a ping, which must be answered."""
        changes, turns = self._count[0], 0
        try:
            while True:
                if wants_state[0] or changes != self._count[0]:
                    changes, wants_state[0] = self._count[0], False
                    await socket.send(ujson.dumps(self._state_and_info()))
                turns += 1
                if turns % _PUSHES_A_PING == 0:
                    await socket.send(b"", socket.PING)
                await asyncio.sleep_ms(_PUSH_MS)
        except OSError:  # the client will connect again
            connection.task.cancel()
        except MemoryError:
            note_short_ram()
            connection.task.cancel()


def _foreign_reason(host: "str | None", origin: "str | None", names: "list[str]") -> "str | None":
    """A browser sends both headers, and a page can forge neither. Other clients may send none."""
    if host is not None:
        name = host.lower()
        name = name[: name.find("]") + 1] if name.startswith("[") else name.partition(":")[0]
        # Another site can make its own name lead to the board's address.
        if not _is_address(name) and name.rstrip(".") not in names:
            return "Host must be the board's address or %s, not %s" % (names[2], brief(host))
    if origin is not None and (host is None or origin.lower() != "http://" + host.lower()):
        return "a page from %s may not use this board" % brief(origin)
    return None


def _is_address(name: str) -> bool:
    if name.startswith("["):
        return all([letter in "0123456789abcdef:." for letter in name[1:-1]])
    parts = name.split(".")
    return len(parts) == 4 and all([part.isdigit() for part in parts])


class Identity:
    """What clients are told about the board."""

    def __init__(self) -> None:
        self._uptime_s = 0
        self._counted_ms: Any = ticks_ms()

    def info(self) -> "dict[str, Any]":
        elapsed_s = (ticks_ms() - self._counted_ms & 0x3FFFFFFF) // 1000  # the ticks wrap
        self._uptime_s += elapsed_s
        self._counted_ms = self._counted_ms + 1000 * elapsed_s & 0x3FFFFFFF
        station = link = network.WLAN(network.STA_IF)
        signal = 0
        if station.isconnected():
            signal = min(max(2 * (station.status("rssi") + 100), 0), 100)
        else:
            link = network.WLAN(network.AP_IF)
        return {
            "arch": sys.platform,
            "mac": station.config("mac").hex(),
            "ip": link.ifconfig()[0],
            "wifi": {"signal": signal},
            "uptime": self._uptime_s,
        }


def _host_names() -> "list[str]":
    """The names that no stranger can point at the board, as none can be registered."""
    return ["localhost"] + [network.hostname().lower() + domain for domain in _OWN_DOMAINS]
