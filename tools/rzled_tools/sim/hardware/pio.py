"""A PIO block: four machines, their instruction memory and IRQ flags, and its registers."""

from collections.abc import Callable

from ..errors import Unsupported
from ..models import Mcu
from .clock import FRACTION_BITS, Clock
from .gpio import INPUT_DELAY, PIO0, Gpio
from .pio_instructions import rotate_left
from .state_machine import StateMachine

BASE, STRIDE = 0x5020_0000, 0x10_0000
CTRL, FSTAT, FDEBUG, FLEVEL, TXF, RXF = 0x00, 0x04, 0x08, 0x0C, 0x10, 0x20
IRQ, IRQ_FORCE, PAD_OUT, PAD_OE, INSTR_MEM = 0x30, 0x34, 0x3C, 0x40, 0x48
CLKDIV, EXECCTRL, SHIFTCTRL, ADDR, INSTR, PINCTRL = range(0xC8, 0xE0, 4)  # machine 0's
MACHINE_STRIDE = 0x18
GPIOBASE = 0x168
_SETTINGS = {CLKDIV: "clkdiv", EXECCTRL: "execctrl", SHIFTCTRL: "shiftctrl", PINCTRL: "pinctrl"}
_WRITABLE_BITS = {CLKDIV: 0xFFFF_FF00, EXECCTRL: 0x7FFF_FFFF}


class Pio:
    def __init__(
        self,
        index: int,
        mcu: Mcu,
        clock: Clock,
        gpio: Gpio,
        before_change: Callable[[], None],
        dma_transfers: Callable[[], int],
    ) -> None:
        self.index, self.status_n_bits, self.dma_transfers = index, mcu.status_n_bits, dma_transfers
        self._has_gpio_base = mcu.has_gpio_base
        self.gpio_base = 0
        self._clock, self._gpio, self._before_change = clock, gpio, before_change
        self.driver = gpio.drivers[PIO0 + index]
        self.memory = [0] * 32
        self.fdebug = self.flags = 0
        self._flags_before = 0
        self._flags_cycle = -1
        self.machines = [StateMachine(self, number) for number in range(4)]

    def write_pins(self, time: int, mask: int, bits: int) -> None:
        self.driver.values = self.driver.values & ~mask | bits
        self._gpio.update(time & ~0xFF)

    def write_directions(self, time: int, mask: int, bits: int) -> None:
        self.driver.directions = self.driver.directions & ~mask | bits
        self._gpio.update(time & ~0xFF)

    def read_pins(self, time: int, base: int) -> int:
        return rotate_left(self._gpio.levels_at(time - INPUT_DELAY), 32 - base)

    def write_flags(self, time: int, mask: int, bits: int) -> None:
        if time >> FRACTION_BITS != self._flags_cycle:
            self._flags_before, self._flags_cycle = self.flags, time >> FRACTION_BITS
        self.flags = self.flags & ~mask | bits

    def read_flags(self, time: int) -> int:
        """A change shows from the next cycle on."""
        return self._flags_before if time >> FRACTION_BITS == self._flags_cycle else self.flags

    def read(self, offset: int) -> int:
        machines = self.machines
        if offset == CTRL:
            return sum(sm.enabled << sm.index for sm in machines)
        if offset == FSTAT:
            return sum(_fifo_status(sm) << sm.index for sm in machines)
        if offset == FDEBUG:
            return self.fdebug
        if offset == FLEVEL:
            return sum((len(sm.tx) | len(sm.rx) << 4) << 8 * sm.index for sm in machines)
        if RXF <= offset < IRQ:
            return machines[offset >> 2 & 3].get()
        if offset == IRQ:
            return self.flags
        if offset == GPIOBASE and self._has_gpio_base:
            return self.gpio_base
        if offset in (PAD_OUT, PAD_OE):
            self._before_change()
            return self.driver.values if offset == PAD_OUT else self.driver.directions
        if TXF <= offset < RXF or INSTR_MEM <= offset < CLKDIV or offset == IRQ_FORCE:
            return 0  # write-only
        sm, register = self._machine_register(offset)
        if register == ADDR:
            return sm.pc
        if register == INSTR:
            return self.memory[sm.pc]
        exec_stalled = register == EXECCTRL and sm.injected is not None
        return int(getattr(sm, _SETTINGS[register])) | exec_stalled << 31

    def write(self, offset: int, value: int) -> None:
        now = self._clock.cycle << FRACTION_BITS
        if TXF <= offset < RXF:
            self.machines[offset >> 2 & 3].put(value)
        elif offset == FDEBUG:
            self.fdebug &= ~value
        elif offset == IRQ:
            self.flags &= ~value
        elif offset == IRQ_FORCE:
            self.flags |= value & 0xFF
        elif offset == GPIOBASE and self._has_gpio_base:
            self.gpio_base = value & 16
        elif offset == CTRL:
            self._before_change()
            for sm in self.machines:
                if value >> 4 + sm.index & 1:
                    sm.restart(now)
                if value >> 8 + sm.index & 1:
                    sm.restart_divider(now)
                sm.enable(bool(value >> sm.index & 1), now)
        elif INSTR_MEM <= offset < CLKDIV:
            self._before_change()
            self.memory[(offset - INSTR_MEM) // 4] = value & 0xFFFF
        elif offset not in (FSTAT, FLEVEL) and not RXF <= offset < IRQ:
            sm, register = self._machine_register(offset)
            self._before_change()
            if register == INSTR:
                sm.force(value & 0xFFFF, now)
            elif register != ADDR:
                sm.configure(_SETTINGS[register], value & _WRITABLE_BITS.get(register, value), now)

    def _machine_register(self, offset: int) -> tuple[StateMachine, int]:
        number, rest = divmod(offset - CLKDIV, MACHINE_STRIDE)
        if not 0 <= number < 4:
            raise Unsupported(f"the PIO register at offset {offset:#x}")
        return self.machines[number], CLKDIV + rest


def _fifo_status(sm: StateMachine) -> int:
    rx_full, tx_full = len(sm.rx) >= sm.config.rx_depth, len(sm.tx) >= sm.tx_depth
    return rx_full | (not sm.rx) << 8 | tx_full << 16 | (not sm.tx) << 24
