"""`rp2.DMA`."""

import errno
import weakref
from typing import Any

from ..hardware import dma, pio
from ..models import RP2040
from ..runtime import call, current, os_error
from ._pio import StateMachine
from ._support import KEEP, Irq, irq, to_word, view_of

_CLOSED = 0xFF
# A register's word in the channel: the plain alias, and the one that triggers.
_WORDS = {"read": (0, 15), "write": (1, 11), "count": (2, 7), "ctrl": (4, 3)}
_DEFAULTS = {"enable": 1, "size": 2, "inc_read": 1, "inc_write": 1, "treq_sel": 63, "irq_quiet": 1}
_READ_ONLY = ("busy", "ahb_err")


def _register(name: str) -> Any:
    def read(self: "DMA") -> int:
        return call().soc.dma.channels[self._open_channel()].register(name)

    def write(self: "DMA", value: Any) -> None:
        call()
        self._write(name, value, trigger=False)

    return property(read, write)


class DMA:
    """A channel's registers are as its last user left them."""

    __slots__ = ("__weakref__", "_channel", "_runtime")
    read, write, count, ctrl = (_register(name) for name in _WORDS)

    def __init__(self) -> None:
        self._runtime = runtime = call()
        free = runtime.free_channels()
        if not free:
            raise os_error(errno.EBUSY)
        self._channel = free[0]
        runtime.channels[self._channel] = weakref.ref(self)

    def __repr__(self) -> str:
        return f"DMA({self._channel})"

    @property
    def channel(self) -> int:
        return self._channel

    @property
    def registers(self) -> "_Registers":
        return _Registers(dma.BASE + dma.STRIDE * self._channel)

    def config(
        self,
        *,
        read: Any = KEEP,
        write: Any = KEEP,
        count: Any = KEEP,
        ctrl: Any = KEEP,
        trigger: bool = False,
    ) -> None:
        call()
        self._open_channel()
        values = zip(_WORDS, (read, write, count, ctrl), strict=True)
        given = [(name, value) for name, value in values if value is not KEEP]
        for name, value in given:
            self._write(name, value, trigger and name == given[-1][0])
        if trigger and not given:
            self._start_or_abort(True)

    def active(self, value: Any = KEEP, /) -> bool:
        channels = call().soc.dma.channels
        if value is not KEEP:
            self._start_or_abort(bool(value))
        return channels[self._open_channel()].busy

    def pack_ctrl(self, *, default: Any = KEEP, **fields: Any) -> int:
        mcu, version = self._runtime.mcu, self._runtime.version
        if default is KEEP:
            # Before 1.26 the RP2350's default had the channel where the RP2040 has it.
            chain_bit = (mcu if version >= (1, 26) else RP2040).dma_fields["chain_to"][0]
            default = sum(value << mcu.dma_fields[name][0] for name, value in _DEFAULTS.items())
            default |= (self._channel & 15) << chain_bit
        packed = to_word(default)
        for name, value in fields.items():
            if name not in mcu.dma_fields:
                raise TypeError(f"unexpected keyword argument '{name}'")
            bit, width = mcu.dma_fields[name]
            if name not in _READ_ONLY:
                if to_word(value) >> width:
                    raise ValueError("bad field value")
                packed = packed & ~((1 << width) - 1 << bit) | value << bit
        return packed

    @staticmethod
    def unpack_ctrl(value: int, /) -> dict[str, int]:
        fields = current().mcu.dma_fields.items()
        return {name: to_word(value) >> bit & (1 << width) - 1 for name, (bit, width) in fields}

    def irq(self, handler: Any = KEEP, hard: bool = False) -> Irq:
        runtime, channel = call(), self._open_channel()
        controller = runtime.soc.dma

        def take() -> int:
            finished = controller.finished >> channel & 1
            controller.finished &= ~(1 << channel)
            return finished

        if f"dma irq {channel}" not in runtime.state:
            take()
        return irq(("dma", channel), self, take, handler, hard)

    def close(self) -> None:
        if self._channel != _CLOSED and call() is self._runtime:
            self._runtime.release_channel(self._channel)
        self._channel = _CLOSED

    def _open_channel(self) -> int:
        if self._channel == _CLOSED or self._runtime is not current():
            raise ValueError("channel closed")
        return self._channel

    def _write(self, name: str, value: Any, trigger: bool) -> None:
        soc, base = self._runtime.soc, dma.BASE + dma.STRIDE * self._open_channel()
        if name in ("read", "write"):
            value = _address_of(value, name == "write")
        soc.write(base + 4 * _WORDS[name][trigger], to_word(value))

    def _start_or_abort(self, start: bool) -> None:
        soc = self._runtime.soc
        offset = soc.dma.trigger_offset if start else soc.dma.abort_offset
        soc.write(dma.BASE + offset, 1 << self._open_channel())


def _address_of(target: Any, written: bool) -> Any:
    if isinstance(target, _Registers):
        return target.address
    if isinstance(target, StateMachine) and current().version >= (1, 23):
        return target._fifo_address(pio.TXF if written else pio.RXF)
    view = view_of(target)
    if view is None or (written and view.readonly):
        return target
    return current().soc.ram.address_of(target)


class _Registers:
    """A channel's 16 words. A slice of them can be another channel's `read` or `write`."""

    def __init__(self, address: int, words: int = 16) -> None:
        self.address, self._words = address, range(words)

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, index: int | slice) -> "int | _Registers":
        if isinstance(index, slice):
            words = self._words[index]
            return _Registers(self.address + 4 * words.start, len(words))
        return call().soc.read(self.address + 4 * self._words[index])

    def __setitem__(self, index: int, value: int) -> None:
        call().soc.write(self.address + 4 * self._words[index], to_word(value))
