"""A hold on hardware: a state machine, its program, a DMA channel and pins."""

import rp2
from umachine import Pin, freq, mem32  # noqa: F401

from .._turns import exclusively
from .._viper import const

if False:
    from typing import Any

EXECCTRL = const(0xCC)
_CLKDIV = const(0xC8)
_SM_ADDR = const(0xD4)
_IDLE_PC = const(2)  # where the sending programs wait for a frame
# In EXECCTRL's STATUS_N, which our programs do not use. It outlives a soft reset, and so tells
# our leftovers from a machine that its user has set up but not started.
MARK = const(0xB)

try:
    RP2350 = bool(rp2.PIO(2))
except ValueError:
    RP2350 = False

# Changed only through exclusively(). Python finalisers never run on the board, so
# this also keeps each owner's buffer alive while DMA uses it.
ports: "list[Port]" = []


class Port:
    """It is listed before it takes anything, and release() can be run again from any point.

    That way Ctrl-C loses nothing.
    """

    def __init__(self, owner: "Any", machine_id: int, shares: bool) -> None:
        self.owner, self.id, self.shares = owner, machine_id, shares
        self.pins = range(0)
        self.dma: Any = None
        self.feeding: Any = None  # tells whether DMA runs
        self.machine: Any = None
        self.program: Any = None
        self._idle_high = False
        self._channel = -1
        self._running = False
        self._block = rp2.PIO(machine_id >> 2)
        self._offset_at = 1 + (machine_id >> 2)  # in a program
        # Addresses are big ints, on which any arithmetic allocates.
        self._clkdiv_at = register(machine_id, _CLKDIV)
        self._execctrl_at = register(machine_id, EXECCTRL)
        self._pc_at = register(machine_id, _SM_ADDR)

    def take_channel(self) -> None:
        ports.append(self)
        self.dma = rp2.DMA()
        self._channel = self.dma.channel
        self.feeding = self.dma.active
        abort(self._channel)

    def take_machine(self, program: "Any") -> None:
        self.program = program
        if program[self._offset_at] < 0:
            self._block.add_program(program)
        self.machine = rp2.StateMachine(self.id)

    def change_program(self, program: "list[Any]") -> None:
        """For a port that does not share, to one of the same length. Then start() again."""
        self._unload()
        self.program = program

    def start(self, divider: int, pins: range, idle_high: bool, jmp_pin: "Any" = None) -> None:
        self.pins, self._idle_high = pins, idle_high
        self.machine.init(self.program, out_base=pins[0] if pins else None, jmp_pin=jmp_pin)
        mem32[self._clkdiv_at] = divider << 16
        self.machine.active(1)
        self._running = True

    def resize(self, words: int) -> None:
        self.dma.count = words

    def send(self, stream: bytearray) -> None:
        self.dma.read = stream
        self.dma.active(1)

    def words_left(self) -> int:
        """How many DMA has still to read, and at least one while it runs."""
        try:
            return (self.dma.count or 1) if self.feeding() else 0
        except ValueError:  # released meanwhile
            return 0

    def drained(self) -> bool:
        """Whether the last reset has left the pins."""
        if self.words_left() or self.machine.tx_fifo():
            return not self._running
        return mem32[self._pc_at] == self.program[self._offset_at] + _IDLE_PC or not self._running

    def taken(self) -> bool:
        """Whether other code has the machine now: StateMachine(id) hands it over unasked."""
        return (
            not (self.machine.active() and mem32[self._execctrl_at] & 15 == MARK) and self._running
        )

    def overlaps(self, pins: range) -> bool:
        return pins.start < self.pins.stop and self.pins.start < pins.stop

    def leave_pins(self) -> None:
        """Give them back to Python, at their idle level."""
        for pin in self.pins:
            Pin(pin, Pin.OUT, value=self._idle_high)

    def forget_pins(self) -> None:
        self.pins = range(0)

    def release(self) -> None:
        self._running = False
        if self._channel >= 0:
            abort(self._channel)
            self.dma.close()
            self._channel = -1
        if self in ports:
            self.leave_pins()
            if self.machine and mem32[self._execctrl_at] & 15 == MARK:
                self.machine.active(0)
            self._unload()
            ports.remove(self)

    def _unload(self) -> None:
        for port in ports:
            if port.program is self.program and port is not self and port.id >> 2 == self.id >> 2:
                return
        if self.program and self.program[self._offset_at] >= 0:
            self._block.remove_program(self.program)


def rivals(pins: range) -> "list[Any]":
    """The owners of the ports on any of `pins`. Each has a close()."""
    return [port.owner for port in ports[:] if port.overlaps(pins)]


def release(owner: object) -> None:
    """Free all that `owner` holds, even if Ctrl-C comes."""
    try:
        for port in ports[:]:
            if port.owner is owner:
                exclusively(port.release)
    except KeyboardInterrupt:
        release(owner)
        raise


def register(machine: int, offset: int) -> int:
    """The address of a PIO register for a state machine, given the offset of machine 0's."""
    stride = 0x18 if offset >= _CLKDIV else 4 if offset else 0
    return 0x5020_0000 + ((machine >> 2 << 20) + stride * (machine & 3) + offset)


def abort(channel: int) -> None:
    """Before 1.27, a DMA channel runs on through close() and soft reset."""
    ctrl = 0x5000_0010 + 0x40 * channel
    # Erratum RP2350-E5: it must be disabled and chained to itself, or the abort triggers a channel.
    mem32[ctrl] = channel << (13 if RP2350 else 11)
    mem32[0x5000_0464 if RP2350 else 0x5000_0444] = 1 << channel
    while mem32[ctrl] >> (26 if RP2350 else 24) & 1:  # erratum RP2040-E13: poll BUSY instead
        pass
