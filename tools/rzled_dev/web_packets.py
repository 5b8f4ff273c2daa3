"""What a WebSocket's client sends, and the frames in what it gets."""

from rzled_tools.sim.http_client import encoded_request

TEXT, CLOSE, PING, PONG = 1, 8, 9, 10
_MASK = b"rzld"


def handshake(**headers: str) -> bytes:
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    key = {"Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ=="}
    return encoded_request("GET", "/ws", None, upgrade | key | headers)


def frame(payload: bytes, opcode: int = TEXT) -> bytes:
    size = len(payload)
    length = bytes([0x80 | size]) if size < 126 else b"\xfe" + size.to_bytes(2, "big")
    masked = bytes(byte ^ _MASK[at % 4] for at, byte in enumerate(payload))
    return bytes([0x80 | opcode]) + length + _MASK + masked


def frames_in(data: bytes) -> list[tuple[int, bytes]]:
    """Each one's opcode and payload, after the reply to the handshake if that is there."""
    data = data.partition(b"\r\n\r\n")[2] if data.startswith(b"HTTP") else data
    frames = []
    while data:
        start, size = (4, int.from_bytes(data[2:4], "big")) if data[1] == 126 else (2, data[1])
        frames.append((data[0] & 15, data[start : start + size]))
        data = data[start + size :]
    return frames
