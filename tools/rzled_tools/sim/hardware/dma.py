"""The DMA controller (RP2040 datasheet, section 2.5). A transfer takes no time of its own:
a channel moves data the moment that its PIO FIFO allows, and all at once if it is unpaced.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ..errors import Unsupported
from ..models import Mcu
from .state_machine import StateMachine

BASE, STRIDE = 0x5000_0000, 0x40
UNPACED = 63
# A channel's 16 words are four aliases of four registers; the last of each alias triggers.
REGISTERS = (
    *("read", "write", "count", "ctrl"),
    *("ctrl", "read", "write", "count"),
    *("ctrl", "count", "read", "write"),
    *("ctrl", "write", "count", "read"),
)
INTR, INTS0 = 0x400, 0x40C
_ABORT_AFTER_TRIGGER = 0x14
_MOST_AT_ONCE = 1 << 20  # transfers; more than there is RAM, so only an endless chain gets there
_REPLICATE = {1: 0x0101_0101, 2: 0x0001_0001, 4: 1}


class BusError(Exception):
    """Nothing answers at the address."""


class Channel:
    def __init__(self, index: int, mcu: Mcu) -> None:
        self.index, self._fields = index, mcu.dma_fields
        self.read = self.write = self.count = self.remaining = self.errors = 0
        self.busy = False
        self.set_ctrl(0)

    def set_ctrl(self, value: int) -> None:
        self.errors &= ~value
        self.ctrl = value & (1 << self._fields["busy"][0]) - 1
        field = {name: value >> bit & (1 << n) - 1 for name, (bit, n) in self._fields.items()}
        self.enabled, self.quiet, self.swaps = field["enable"], field["irq_quiet"], field["bswap"]
        self.chain_to, self.request = field["chain_to"], field["treq_sel"]
        self.size = 1 << min(field["size"], 2)
        self.read_step, self.write_step = (
            self.size * (0, 1, 2, -1)[field[name] + 2 * field.get(name + "_rev", 0)]
            for name in ("inc_read", "inc_write")
        )
        ring = (1 << (field["ring_size"] or 32)) - 1
        self.read_ring = 0xFFFF_FFFF if field["ring_sel"] else ring
        self.write_ring = ring if field["ring_sel"] else 0xFFFF_FFFF

    def register(self, name: str) -> int:
        if name == "ctrl":
            failed = bool(self.errors) << 31
            return self.ctrl | self.busy << self._fields["busy"][0] | self.errors | failed
        return {"read": self.read, "write": self.write, "count": self.remaining}[name]


class Dma:
    def __init__(
        self,
        mcu: Mcu,
        load: Callable[[int, int], int],
        store: Callable[[int, int, int], None],
    ) -> None:
        self._load, self._store, self._abort_chains = load, store, mcu.abort_chains
        self.trigger_offset = mcu.dma_trigger_offset
        self.abort_offset = mcu.dma_trigger_offset + _ABORT_AFTER_TRIGGER
        self.channels = [Channel(index, mcu) for index in range(mcu.dma_count)]
        self.finished = 0  # the raw interrupt bits
        self.transfers = 0
        self._busy: list[Channel] = []
        self._ready: dict[int, Callable[[], bool]] = {UNPACED: lambda: True}
        self._serving = False

    def connect(self, block_index: int, machines: Sequence[StateMachine]) -> None:
        for sm in machines:
            request = 8 * block_index + sm.index
            self._ready[request] = partial(lambda sm: len(sm.tx) < sm.tx_depth, sm)
            self._ready[request + 4] = partial(bool, sm.rx)
            sm.tx_taken = sm.rx_given = self.serve

    def addresses_in_use(self) -> Iterator[int]:
        for channel in self.channels:
            yield from (channel.read, channel.write)

    def links_machines(self) -> bool:
        """Whether one machine's progress could start or feed another's."""
        return any(
            channel.enabled
            and (channel.chain_to != channel.index or min(channel.read, channel.write) >= BASE)
            for channel in self.channels
        )

    def read(self, offset: int) -> int:
        if offset < STRIDE * len(self.channels):
            return self.channels[offset // STRIDE].register(REGISTERS[offset % STRIDE // 4])
        if offset in (INTR, INTS0):
            return self.finished
        if offset in (self.trigger_offset, self.abort_offset):
            return 0
        raise Unsupported(f"the DMA register at offset {offset:#x}")

    def write(self, offset: int, value: int) -> None:
        if offset < STRIDE * len(self.channels):
            self._write_channel(self.channels[offset // STRIDE], offset % STRIDE // 4, value)
        elif offset in (INTR, INTS0):
            self.finished &= ~value
        elif offset in (self.trigger_offset, self.abort_offset):
            act = self._start if offset == self.trigger_offset else self._abort
            for channel in self.channels:
                if value >> channel.index & 1:
                    act(channel)
        else:
            raise Unsupported(f"the DMA register at offset {offset:#x}")
        self.serve()

    def serve(self) -> None:
        """Make every transfer that is possible now."""
        if self._serving:  # a channel wrote to another's registers
            return
        self._serving, most = True, self.transfers + _MOST_AT_ONCE
        try:
            while self._serve_one():
                if self.transfers > most:
                    raise Unsupported("an endless DMA transfer that nothing paces")
        finally:
            self._serving = False

    def _serve_one(self) -> bool:
        for channel in self._busy:
            ready = self._ready.get(channel.request)
            if channel.enabled and ready is None:
                self._halt(channel)
                raise Unsupported(f"DMA paced by request {channel.request}, which is not a PIO's,")
            if channel.enabled and ready and ready():
                self._transfer(channel)
                return True
        return False

    def _write_channel(self, channel: Channel, word: int, value: int) -> None:
        if REGISTERS[word] == "ctrl":
            channel.set_ctrl(value)
        else:
            setattr(channel, REGISTERS[word], value)
        if word % 4 == 3:
            if value:
                self._start(channel)
            elif channel.quiet:  # a null trigger ends a list of control blocks
                self.finished |= 1 << channel.index

    def _start(self, channel: Channel) -> None:
        if channel.enabled and channel.count and not channel.busy and not channel.errors:
            channel.busy, channel.remaining = True, channel.count
            self._busy.append(channel)

    def _halt(self, channel: Channel) -> None:
        if channel.busy:
            channel.busy, channel.remaining = False, 0
            self._busy.remove(channel)

    def _abort(self, channel: Channel) -> None:
        chains = channel.busy and self._abort_chains
        self._halt(channel)
        if chains:
            self._chain(channel)

    def _chain(self, channel: Channel) -> None:
        if channel.chain_to != channel.index and channel.chain_to < len(self.channels):
            self._start(self.channels[channel.chain_to])

    def _transfer(self, channel: Channel) -> None:
        size, read, write = channel.size, channel.read, channel.write
        self.transfers += 1
        channel.remaining -= 1
        channel.read = read & ~channel.read_ring | read + channel.read_step & channel.read_ring
        channel.write = (
            write & ~channel.write_ring | write + channel.write_step & channel.write_ring
        )
        error = 1 << 30
        try:
            value = self._load(read & -size, size)
            if channel.swaps:
                value = int.from_bytes(value.to_bytes(size, "little"), "big")
            error = 1 << 29
            self._store(write & -size, size, value * _REPLICATE[size])
        except BusError:
            channel.errors |= error
            self._halt(channel)
            self.finished |= 1 << channel.index
        if channel.busy and not channel.remaining:
            self._halt(channel)
            if not channel.quiet:
                self.finished |= 1 << channel.index
            self._chain(channel)
