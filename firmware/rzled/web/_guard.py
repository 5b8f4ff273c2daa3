"""Refuses what a page from another site could send, and JSON that would fill the heap."""

import ujson

from .._checks import brief
from .._viper import const

if False:
    from typing import Any

MAX_JSON_BYTES = const(2048)
_MAX_CONTAINERS = const(32)


def foreign_reason(host: "str | None", origin: "str | None", names: "list[str]") -> "str | None":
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


def parsed(data: "bytes | str") -> "dict[str, Any]":
    data = (data.encode() if isinstance(data, str) else data).strip()
    if len(data) > MAX_JSON_BYTES:
        raise ValueError("the JSON must be at most %d bytes, not %d" % (MAX_JSON_BYTES, len(data)))
    if data.count(b"[") + data.count(b"{") > _MAX_CONTAINERS:
        raise ValueError("the JSON must have at most %d lists and objects" % _MAX_CONTAINERS)
    try:
        if data.startswith(b"{") and data.endswith(b"}"):  # MicroPython would take one cut off
            request = ujson.loads(data.decode())
            if isinstance(request, dict):
                return request
    except ValueError:
        pass
    raise ValueError("the body must be a JSON object")


def _is_address(name: str) -> bool:
    if name.startswith("["):
        return all([letter in "0123456789abcdef:." for letter in name[1:-1]])
    parts = name.split(".")
    return len(parts) == 4 and all([part.isdigit() for part in parts])
