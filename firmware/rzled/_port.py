"""A hold on hardware: a state machine, its program, a DMA channel and pins. See _claiming."""

import rp2
from machine import Pin, freq, mem32  # noqa: F401  (each import of machine searches the disk)
from micropython import const

if False:
    from typing import Any

# In EXECCTRL's STATUS_N, which our programs do not use. It outlives a soft reset, and so tells
# our leftovers from a machine that its user has set up but not started.
MARK = const(0xB)

try:
    RP2350 = bool(rp2.PIO(2))
except ValueError:
    RP2350 = False

# Python finalisers never run on the board, so this keeps each buffer alive while DMA reads it.
ports: "list[Port]" = []


class Port:
    dma: "Any" = None  # None while the port holds nothing
    machine: "Any" = None
    program: "Any" = None
    pins = range(0)
    invert = False
    if False:
        id: int
        execctrl_at: int  # addresses are big ints, on which any arithmetic allocates

    def marked(self) -> bool:
        """Whether the machine is still ours: StateMachine(id) hands it to others unasked."""
        return mem32[self.execctrl_at] & 15 == MARK

    def release(self) -> None:
        abort(self.dma.channel)
        if self in ports:
            for pin in self.pins:
                Pin(pin, Pin.OUT, value=self.invert)
            if self.marked():
                self.machine.active(0)
            ports.remove(self)
        self.unload()
        self.dma.close()
        self.dma = None

    close = release

    def unload(self) -> None:
        program, self.program = self.program, None
        for port in ports:
            if port.program is program:
                return
        if program:
            rp2.PIO(self.id >> 2).remove_program(program)


def abort(channel: int) -> None:
    """Before 1.27, a DMA channel runs on through close() and soft reset."""
    ctrl = 0x5000_0010 + 0x40 * channel
    mem32[ctrl] = 0  # erratum RP2350-E5: an enabled channel can retrigger
    mem32[0x5000_0464 if RP2350 else 0x5000_0444] = 1 << channel
    while mem32[ctrl] >> (26 if RP2350 else 24) & 1:  # erratum RP2040-E13: poll BUSY instead
        pass
