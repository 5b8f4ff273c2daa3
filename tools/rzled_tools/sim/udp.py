"""The board's UDP ports, with lwIP's short queues. Only `listening` joins them to anything."""

from collections import deque

from .runtime import Runtime

Address = tuple[str, int]
Datagram = tuple[bytes, Address]  # and its sender, or its target

LOOPBACK = "127.0.0.1"
_KEPT_SENT = 64


class Udp:
    def __init__(self, depth: int) -> None:
        self._depth = depth
        self.queues: dict[int, deque[Datagram]] = {}  # by bound port
        self.sent: deque[tuple[int, Datagram]] = deque(maxlen=_KEPT_SENT)  # with the board's port

    def deliver(self, port: int, payload: bytes, sender: Address = (LOOPBACK, 50_000)) -> bool:
        """Returns whether it was kept: a full queue drops the newest."""
        queue = self.queues.get(port)
        if queue is None or len(queue) >= self._depth:
            return False
        queue.append((bytes(payload), sender))
        return True


def udp_of(runtime: Runtime) -> Udp:
    if "udp" not in runtime.state:
        runtime.state["udp"] = Udp(depth=4 if runtime.version >= (1, 26) else 1)
    udp: Udp = runtime.state["udp"]
    return udp
