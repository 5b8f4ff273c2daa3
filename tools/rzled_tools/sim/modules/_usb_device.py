"""`machine.USBDevice`, with a host that opens every interface and sends to one bulk endpoint."""

import errno
from collections import deque
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any, Self

from ..runtime import Runtime, call, current, os_error
from ._support import buffer_of

_PACKET = 64
_PACKET_NS = 53_000  # full speed carries 19 a millisecond
_ENUMERATION_NS = 60_000_000
_ENDPOINT, _BULK, _IN = 5, 2, 0x80

_DEVICE = bytes.fromhex("12010002ef020140 8a2e 0500 0001 010203 01")
_REPL_CONFIGURATION = bytes.fromhex(
    "09024b00020100807d 080b000202020000 090400000102020004 0524002001 0524010001 04240206"
    "0524060001 07058103080001 09040100020a000000 07050202400000 07058202400000"
)


class USBDevice:
    BUILTIN_NONE = SimpleNamespace(itf_max=0, ep_max=0, str_max=1, desc_dev=_DEVICE, desc_cfg=b"")
    BUILTIN_DEFAULT = BUILTIN_CDC = SimpleNamespace(
        itf_max=2, ep_max=3, str_max=5, desc_dev=_DEVICE, desc_cfg=_REPL_CONFIGURATION
    )

    builtin_driver = BUILTIN_NONE
    _active = False
    _configuration = b""
    _on_open: Any = None
    _on_reset: Any = None
    _on_transfer: Any = None
    _endpoint = 0  # where the host sends, once it has enumerated the device
    _buffer: memoryview | None = None  # of the transfer that is waiting there
    _filled = 0
    _packets: deque[bytes]

    def __new__(cls) -> Self:
        state = call().state
        if "usb device" not in state:
            state["usb device"] = super().__new__(cls)
            state["usb device"]._packets = deque()
        device: Self = state["usb device"]
        return device

    def config(
        self,
        desc_dev: Any,
        desc_cfg: Any,
        desc_strs: Any,
        open_itf_cb: Any = None,
        reset_cb: Any = None,
        control_xfer_cb: Any = None,
        xfer_cb: Any = None,
    ) -> None:
        self._configuration = buffer_of(desc_cfg).tobytes()
        self._on_open, self._on_reset, self._on_transfer = open_itf_cb, reset_cb, xfer_cb

    def active(self, value: Any = None, /) -> bool:
        before = self._active
        if value is not None and bool(value) != before:
            self._active, self._endpoint, self._buffer = bool(value), 0, None
            if value:
                self._after(_ENUMERATION_NS, self._enumerate)
        return before

    def submit_xfer(self, endpoint: int, buffer: Any, /) -> bool:
        call()
        if not self._active:
            raise os_error(errno.EINVAL)
        if endpoint & _IN:
            size = buffer_of(buffer).nbytes
            self._after(_PACKET_NS, lambda: self._done(endpoint, size))
        elif endpoint == self._endpoint:
            if self._buffer is not None:
                raise os_error(errno.EBUSY)
            self._buffer, self._filled = buffer_of(buffer, writable=True).cast("B"), 0
            self._send_next()
        return True

    @property
    def unsent(self) -> int:
        """The bytes that the host still holds."""
        return sum(map(len, self._packets))

    def deliver(self, data: bytes) -> None:
        """One write of the host's. No empty packet follows a last one that is full."""
        was_idle = not self._packets
        self._packets.extend(data[at : at + _PACKET] for at in range(0, len(data), _PACKET))
        if was_idle:
            self._send_next()

    def _send_next(self) -> None:
        if self._packets and self._buffer is not None:
            self._after(_PACKET_NS, self._take_packet)

    def _take_packet(self) -> None:
        if self._buffer is None:
            return
        packet = self._packets.popleft()
        # A packet that overruns the buffer fails here; on a board it would corrupt the heap.
        self._buffer[self._filled : self._filled + len(packet)] = packet
        self._filled += len(packet)
        if len(packet) < _PACKET or self._filled == len(self._buffer):
            self._buffer = None
            self._done(self._endpoint, self._filled)
        else:
            self._send_next()

    def _enumerate(self) -> None:
        ours = self._configuration[max(9, len(self.builtin_driver.desc_cfg)) :]
        for descriptor in _descriptors(ours):
            if descriptor[1] == _ENDPOINT and descriptor[3] == _BULK and descriptor[2] < _IN:
                self._endpoint = descriptor[2]
        _schedule(self._on_reset)
        _schedule(self._on_open, memoryview(ours))

    def _done(self, endpoint: int, size: int) -> None:
        _schedule(self._on_transfer, endpoint, 0, size)

    def _after(self, duration_ns: int, action: Callable[[], None]) -> None:
        runtime = current()
        runtime.cpu.timers.add(runtime.soc.clock.now_ns + duration_ns, action)


def second_port_of(runtime: Runtime) -> USBDevice | None:
    device: USBDevice | None = runtime.state.get("usb device")
    return device if device and device._active else None


def _schedule(callback: Any, *arguments: object) -> None:
    if callback:
        current().cpu.schedule(lambda _: callback(*arguments), None)


def _descriptors(data: bytes) -> Iterator[bytes]:
    while len(data) >= 2 and data[0] >= 2:
        yield data[: data[0]]
        data = data[data[0] :]
