"""`requests`, with no way to the internet. While the board listens, it reaches 127.0.0.1."""

import base64
import json as json_module
from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from ..runtime import stand_in
from ..udp import LOOPBACK
from ._sockets import socket
from ._support import bytes_of

_NO_SUCH_NAME = -2
_GIVE_UP_NS = 100_000_000
_HTTP_PORT = 80


class Response:
    def __init__(self, reply: bytes) -> None:
        head, _, self.content = reply.partition(b"\r\n\r\n")
        status_line, *lines = head.split(b"\r\n")
        words = status_line.split(None, 2)
        if len(words) < 2:
            raise ValueError(f"HTTP error: BadStatusLine:\n{words}")
        self.status_code, self.reason = int(words[1]), b"".join(words[2:])
        fields = (line.decode().partition(":") for line in lines)
        self.headers = {name: value.strip() for name, _, value in fields}
        self.encoding = "utf-8"

    @property
    def text(self) -> str:
        return self.content.decode(self.encoding)

    def json(self) -> Any:
        return json_module.loads(self.content)

    def close(self) -> None:
        """The whole reply has been read already."""


def request(
    method: str,
    url: str,
    data: Any = None,
    json: object = None,
    headers: Mapping[str, object] | None = None,
    stream: object = None,
    auth: tuple[str, str] | None = None,
    timeout: float | None = None,
    parse_headers: object = True,
) -> Response:
    runtime, target = stand_in("requests"), urlsplit(url)
    if (target.scheme, target.hostname) != ("http", LOOPBACK):
        runtime.cpu.spend(_GIVE_UP_NS)
        error = OSError(_NO_SUCH_NAME)
        error.add_note(
            "The simulated board has no internet. "
            f"With --listen it can call a server at http://{LOOPBACK}."
        )
        raise error
    fields: dict[str, object] = {"Host": target.netloc, "Connection": "close"}
    if json is not None:
        data, fields["Content-Type"] = json_module.dumps(json), "application/json"
    if body := bytes_of(data or b""):
        fields["Content-Length"] = len(body)
    if auth:
        fields["Authorization"] = "Basic " + base64.b64encode(":".join(auth).encode()).decode()
    path = (target.path or "/") + f"?{target.query}" * bool(target.query)
    lines = [f"{name}: {value}" for name, value in (fields | dict(headers or {})).items()]
    head = "\r\n".join([f"{method} {path} HTTP/1.0", *lines, "", ""])
    link: Any = socket()
    with link:
        link.settimeout(timeout)
        link.connect((LOOPBACK, target.port or _HTTP_PORT))
        link.sendall(head.encode() + body)
        return Response(link.read())


delete, get, head, patch, post, put = (
    partial(request, method) for method in ("DELETE", "GET", "HEAD", "PATCH", "POST", "PUT")
)
