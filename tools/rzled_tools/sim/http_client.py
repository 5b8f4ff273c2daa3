"""An HTTP request to the simulated board, with no real socket."""

import io
import json
from collections.abc import Mapping
from http.client import HTTPMessage, HTTPResponse
from typing import Any

from .tcp import Connection
from .udp import LOOPBACK


def encoded_request(method: str, path: str, body: object, headers: Mapping[str, str]) -> bytes:
    """A body that is neither bytes nor a string goes as JSON."""
    own = {"Host": LOOPBACK, "Connection": "close"}
    if body is None:
        data = b""
    elif isinstance(body, bytes | str):
        data = body.encode() if isinstance(body, str) else body
    else:
        data, own["Content-Type"] = json.dumps(body).encode(), "application/json"
    if data:
        own["Content-Length"] = str(len(data))
    lines = [f"{method} {path} HTTP/1.1", *(f"{k}: {v}" for k, v in (own | dict(headers)).items())]
    return "\r\n".join([*lines, "", ""]).encode() + data


class Reply:
    """Fills as the board runs. Its fields raise if nothing has come yet."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._data = connection, b""

    @property
    def is_done(self) -> bool:
        return self._connection.is_closed

    @property
    def status(self) -> int:
        return self._parsed().status

    @property
    def headers(self) -> HTTPMessage:
        return self._parsed().headers

    @property
    def body(self) -> bytes:
        return self._parsed().read()

    def json(self) -> Any:
        return json.loads(self.body)

    def makefile(self, *_: object) -> io.BytesIO:
        """For HTTPResponse, which takes this for its socket."""
        return io.BytesIO(self._data)

    def _parsed(self) -> HTTPResponse:
        self._data += self._connection.receive()
        if not self._data:
            raise RuntimeError(f"the board has not answered on port {self._connection.port}")
        response = HTTPResponse(self)  # type: ignore[arg-type]
        response.begin()
        return response
