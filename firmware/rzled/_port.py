"""The one module that claims and frees hardware: a state machine, its program, DMA and pins."""

import os
from errno import EBUSY, ENOMEM

import rp2
from machine import Pin, mem32
from micropython import const

from ._checks import check_int

if False:
    from typing import Any

_PIO_BASE = const(0x5020_0000)
_PIO_STRIDE = const(0x10_0000)
_TXF = const(0x10)
_CLKDIV = const(0xC8)
_EXECCTRL = const(0xCC)
_SM_STRIDE = const(0x18)
_EXECCTRL_AT_RESET = const(0x1F000)
# In EXECCTRL's STATUS_N, which our programs do not use. It outlives a soft reset, and so tells
# our leftovers from a machine that its user has set up but not started.
_MARK = const(0xB)
_DMA_BASE = const(0x5000_0000)
_WIFI_SLOTS = const(6)
_WIFI_PINS = (23, 24, 25, 29)

_RP2350 = "RP2350" in os.uname().machine
_HAS_WIFI = hasattr(Pin.board, "WL_GPIO0")
_WIFI_MACHINE = (8 if _RP2350 else 4) if _HAS_WIFI else None

# Python finalisers never run on the board, so this keeps each buffer alive while DMA reads it.
claims: "list[Claim]" = []


def pin_range(first_pin: "Any", count: int) -> range:
    """The GPIO numbers of `count` pins, from one given as a number, a name or a Pin."""
    if not isinstance(first_pin, (int, str, Pin)):
        raise TypeError("pin must be a number, a name or a machine.Pin, not %r" % (first_pin,))
    if isinstance(first_pin, int):
        first = first_pin
    else:
        try:
            pin = Pin(first_pin) if isinstance(first_pin, str) else first_pin
            first = 0
            while Pin(first) is not pin:
                first += 1
        except ValueError:
            raise ValueError("pin %r is none of this board's GPIOs" % (first_pin,))
    last = 29
    if first + count > 30:
        try:
            Pin(31)
            last = 31  # a PIO block sees 32 pins, also in the larger RP2350
        except ValueError:
            pass
    check_int("pin" if count == 1 else "the first of %d pins" % count, first, 0, last + 1 - count)
    pins = range(first, first + count)
    if _HAS_WIFI and "Pico" in os.uname().machine:
        for taken in _WIFI_PINS:
            if taken in pins:
                raise ValueError("pin %d belongs to the Wi-Fi chip, as do %r" % (taken, _WIFI_PINS))
    return pins


def new_program(opcodes: "list[int]", wrap: int, **options: "Any") -> "list[Any]":
    """What rp2.asm_pio would return. That decorator is slow, and empties its module meanwhile."""
    program: list[Any] = rp2.PIOASMEmit(**options).prog
    for opcode in opcodes:
        program[0].append(opcode)
    program[-5] |= wrap << 12 | _MARK
    return program


def register(machine: int, offset: int) -> int:
    """The address of a state machine's own register, given the offset of machine 0's."""
    return _PIO_BASE + _PIO_STRIDE * (machine >> 2) + _SM_STRIDE * (machine & 3) + offset


class Claim:
    """A stopped state machine with `program` loaded, and an idle DMA channel.

    Whoever holds one of `pins` is closed first. `owner.close()` is how that happens to this one.
    """

    def __init__(
        self, owner: "Any", program: "list[Any]", pins: range, wanted: "int | None" = None
    ) -> None:
        rivals = [c for c in claims if max(c.pins.start, pins.start) < min(c.pins.stop, pins.stop)]
        # Before 1.26, a program has no place for its offset in the third block.
        machines = 12 if _RP2350 and len(program) > 8 else 8
        if wanted is not None:
            check_int("sm", wanted, 0, machines - 1)
            if _rank(wanted) is None and wanted not in [rival.id for rival in rivals]:
                raise OSError(EBUSY, "state machine %d is in use" % wanted)
        for rival in rivals:
            rival.owner.close()

        self.owner = owner
        self.pins = pins
        self.idle_level: int | None = None
        self.program: Any = None
        self.machine: Any = None
        try:
            self.dma: Any = rp2.DMA()
        except OSError:
            raise OSError(EBUSY, "no free DMA channel")
        try:
            # Before 1.27 a channel runs on through close() and soft reset.
            _abort(self.dma.channel)
            self._take_machine(program, machines, wanted)
        except BaseException:
            self.release()
            raise
        claims.append(self)

    def start(self, divider: int, **pins: "Any") -> None:
        self.machine.init(self.program, **pins)
        mem32[register(self.id, _CLKDIV)] = divider << 16
        self.machine.active(1)

    def is_ours(self) -> bool:
        """StateMachine(id) hands a machine to other code without asking."""
        return bool(mem32[self.execctrl_at] & 15 == _MARK)

    def release(self) -> None:
        _abort(self.dma.channel)
        if self.idle_level is not None:
            for pin in self.pins:
                Pin(pin, Pin.OUT, value=self.idle_level)
        if self in claims and self.is_ours():
            self.machine.active(0)
        if self in claims:
            claims.remove(self)
        self._unload()
        self.dma.close()

    def _take_machine(self, program: "list[Any]", machines: int, wanted: "int | None") -> None:
        # Each block from the top: programs with a fixed id, and Wi-Fi, take the lowest.
        order = [at ^ 3 for at in range(machines) if at ^ 3 != _WIFI_MACHINE]
        error = OSError(EBUSY, "no free state machine")
        for rank in (0, 1):
            for self.id in order if wanted is None else (wanted,):
                if _rank(self.id) != rank:
                    continue
                try:
                    self._load(program)
                    self.machine = rp2.StateMachine(self.id)
                except OSError:
                    error = OSError(ENOMEM, "no %d free PIO instruction slots" % len(program[0]))
                except ValueError:  # Wi-Fi or I2S has it
                    self._unload()
                else:
                    # Addresses are big ints, on which any arithmetic allocates.
                    self.execctrl_at = register(self.id, _EXECCTRL)
                    self.txf = _PIO_BASE + _PIO_STRIDE * (self.id >> 2) + _TXF + 4 * (self.id & 3)
                    # A channel left over from a soft reset would resume as the FIFO empties.
                    address = _DMA_BASE + 4
                    for channel in range(16 if _RP2350 else 12):
                        if mem32[address] == self.txf:
                            _abort(channel)
                        address += 0x40
                    return
        raise error

    def _neighbours(self) -> "list[Any]":
        """The programs of the other claims in this PIO block."""
        return [claim.program for claim in claims if claim.id >> 2 == self.id >> 2]

    def _load(self, program: "list[Any]") -> None:
        used = {}
        for loaded in self._neighbours():
            if loaded[0] == program[0] and loaded[-5:] == program[-5:]:
                self.program = loaded
                return
            used[id(loaded)] = len(loaded[0])
        wifi_block = _WIFI_MACHINE and _WIFI_MACHINE >> 2 == self.id >> 2
        if wifi_block and sum(used.values()) + len(program[0]) > 32 - _WIFI_SLOTS:
            raise OSError(ENOMEM)
        rp2.PIO(self.id >> 2).add_program(program)
        self.program = program

    def _unload(self) -> None:
        if self.program and not [p for p in self._neighbours() if p is self.program]:
            rp2.PIO(self.id >> 2).remove_program(self.program)
        self.program = None


def _rank(machine: int) -> "int | None":
    """0 if free, 1 if stopped but set up by others, None if in use. Asking claims nothing."""
    enabled = mem32[_PIO_BASE + _PIO_STRIDE * (machine >> 2)] >> (machine & 3) & 1
    if enabled or machine in [claim.id for claim in claims]:
        return None
    execctrl = mem32[register(machine, _EXECCTRL)]
    return 0 if execctrl == _EXECCTRL_AT_RESET or execctrl & 15 == _MARK else 1


def _abort(channel: int) -> None:
    ctrl = _DMA_BASE + 0x40 * channel + 0x10
    mem32[ctrl] = 0  # erratum RP2350-E5: an enabled channel can retrigger
    mem32[_DMA_BASE + (0x464 if _RP2350 else 0x444)] = 1 << channel
    while mem32[ctrl] >> (26 if _RP2350 else 24) & 1:  # erratum RP2040-E13: poll BUSY instead
        pass
