"""The microcontroller as the CPU sees it: an address space, and time that passes."""

import numpy as np
from numpy.typing import NDArray

from ..errors import Unsupported
from ..models import PIN_COUNT, Mcu
from . import dma, pio, ram
from .clock import Clock
from .gpio import ALL_PINS, Gpio
from .scheduler import Scheduler
from .state_machine import StateMachine

_SIO, _SIO_IN, _SIO_OUT = 0xD000_0000, 0x04, 0x10
_PAD_DEFAULT, _PAD_PULL_UP, _PAD_PULL_DOWN = 0x56, 0x08, 0x04
_PLAIN, _XOR, _SET, _CLEAR = range(4)  # the aliases of a register, 0x1000 apart
_ALIAS_BITS = 0x3000


class Soc:
    def __init__(self, mcu: Mcu, clock_hz: int) -> None:
        self.mcu = mcu
        self.clock = Clock(clock_hz)
        self.gpio = Gpio(mcu, self.clock)
        self.dma = dma.Dma(mcu, self._dma_load, self._dma_store)
        self.ram = ram.Ram(self.dma.addresses_in_use)
        self.scheduler = Scheduler(self.clock, self.gpio, lambda: self._linked)
        self.blocks = self.scheduler.blocks = [
            pio.Pio(
                index,
                mcu,
                self.clock,
                self.gpio,
                self.scheduler.forget_plan,
                lambda: self.dma.transfers,
            )
            for index in range(mcu.pio_count)
        ]
        for block in self.blocks:
            self.dma.connect(block.index, block.machines)
        self._fifos = {
            pio.BASE + pio.STRIDE * block.index + offset + 4 * sm.index: sm
            for block in self.blocks
            for sm in block.machines
            for offset in (pio.TXF, pio.RXF)
        }
        self._pads = [_PAD_DEFAULT] * PIN_COUNT
        self._linked = False

    def run_to(self, time_ns: int) -> None:
        self.scheduler.run_to(self.clock.cycle_at(time_ns))
        self.clock.now_ns = time_ns

    def play(self, pin: int, phases: NDArray[np.int64]) -> None:
        """Bit-bang a low SIO output: high for `phases[0]` cycles, low for the next, and so on."""
        ends = self.clock.cycle + np.cumsum(phases)
        if self.scheduler.is_simple():
            self.gpio.play(pin, (ends - phases).tolist())
        else:  # another machine may write the shared trace, or read this pin
            for start in (ends - phases).tolist():
                self.scheduler.run_to(start)
                self.gpio.sio.values ^= 1 << pin
                self.pads_changed()
        if ends.size:
            self.run_to(int(self.clock.times_ns(ends[-1:])[0]) + 1)

    def set_clock(self, hz: int) -> None:
        self.gpio.flush()
        self.clock.set_rate(hz)

    def set_function(self, pin: int, function: int) -> None:
        """As the SDK does it, which clears the pin's overrides."""
        if self.gpio.ctrl[pin] != function:
            self.write(self.mcu.io_bank_address + 8 * pin + 4, function)

    def pulls(self, pin: int) -> tuple[bool, bool]:
        """Up and down."""
        return bool(self._pads[pin] & _PAD_PULL_UP), bool(self._pads[pin] & _PAD_PULL_DOWN)

    def set_pulls(self, pin: int, up: bool, down: bool) -> None:
        others = self._pads[pin] & ~(_PAD_PULL_UP | _PAD_PULL_DOWN)
        self._pads[pin] = others | _PAD_PULL_UP * up | _PAD_PULL_DOWN * down
        self.gpio.pulled_up = self.gpio.pulled_up & ~(1 << pin) | up << pin
        self.pads_changed()

    def hold_low(self, pin: int) -> None:
        self.scheduler.forget_plan()
        self.gpio.held_low |= 1 << pin
        self.pads_changed()

    def pads_changed(self) -> None:
        self.gpio.update()
        self.scheduler.wake()

    def read(self, address: int, size: int = 4) -> int:
        if ram.BASE <= address < ram.END:
            return self.ram.read(address, size)
        word = self._read_register(address & ~3)
        if address & ~3 in self._fifos:
            self._settle()
        return word >> 8 * (address & 3) & (1 << 8 * size) - 1

    def write(self, address: int, value: int, size: int = 4) -> None:
        value &= (1 << 8 * size) - 1
        if ram.BASE <= address < ram.END:
            self.ram.write(address, size, value)
            return
        value *= 0xFFFF_FFFF // ((1 << 8 * size) - 1)  # a narrow write fills every byte lane
        address &= ~3
        if address >= _SIO:
            self._write_sio(address, value)
        else:
            alias, address = address >> 12 & 3, address & ~_ALIAS_BITS
            if alias != _PLAIN and not _clears_on_write(address):
                old = self._read_register(address)
                value = {_XOR: old ^ value, _SET: old | value, _CLEAR: old & ~value}[alias]
            self._write_register(address, value)
        self._settle()

    def put(self, sm: StateMachine, word: int) -> None:
        """The same as a write to the machine's TXF, and quicker."""
        sm.put(word)
        if sm.stalled or not sm.enabled:
            self.scheduler.wake()

    def _settle(self) -> None:
        self.dma.serve()
        self.scheduler.wake()

    def _read_register(self, address: int) -> int:
        if address >= _SIO:
            if address == _SIO + _SIO_IN:
                return self.gpio.levels_now()
            is_direction = self._sio_register(address)[0]
            return self.gpio.sio.directions if is_direction else self.gpio.sio.values
        page, offset = address & ~0x3FFF, address & 0xFFF
        if page == dma.BASE:
            return self.dma.read(offset)
        if block := self._block_at(page):
            return block.read(offset)
        pin = self._pin_at(address)
        return self.gpio.ctrl[pin] if page == self.mcu.io_bank_address else self._pads[pin]

    def _write_register(self, address: int, value: int) -> None:
        page, offset = address & ~0x3FFF, address & 0xFFF
        if page == dma.BASE:
            self.dma.write(offset, value)
            if self._linked != self.dma.links_machines():
                self._linked = not self._linked
                self.scheduler.forget_plan()
        elif block := self._block_at(page):
            block.write(offset, value)
        elif page == self.mcu.io_bank_address:
            pin = self._pin_at(address)
            self.scheduler.forget_plan()
            self.gpio.set_ctrl(pin, value)
        else:
            pin = self._pin_at(address)
            self._pads[pin] = value
            self.set_pulls(pin, *self.pulls(pin))

    def _block_at(self, page: int) -> pio.Pio | None:
        index, rest = divmod(page - pio.BASE, pio.STRIDE)
        return self.blocks[index] if 0 <= index < len(self.blocks) and not rest else None

    def _pin_at(self, address: int) -> int:
        """The pin whose GPIOx_CTRL or pad register this is."""
        for base, stride in ((self.mcu.io_bank_address, 8), (self.mcu.pads_address, 4)):
            pin, rest = divmod((address & ~_ALIAS_BITS) - base - 4, stride)
            if 0 <= pin < PIN_COUNT and not rest:
                return pin
        raise Unsupported(f"the {self.mcu.name}'s address {address:#010x}")

    def _sio_register(self, address: int) -> tuple[int, int]:
        number, rest = divmod(address - _SIO - _SIO_OUT, self.mcu.sio_stride)
        if rest or not 0 <= number < 8:
            raise Unsupported(f"the {self.mcu.name}'s address {address:#010x}")
        return divmod(number, 4)

    def _write_sio(self, address: int, value: int) -> None:
        is_direction, operation = self._sio_register(address)
        name = "directions" if is_direction else "values"
        old = getattr(self.gpio.sio, name)
        new = (value, old | value, old & ~value, old ^ value)[operation]
        setattr(self.gpio.sio, name, new & ALL_PINS)
        self.gpio.update()

    def _dma_load(self, address: int, size: int) -> int:
        if ram.BASE <= address < ram.END:
            return self.ram.read(address, size)
        self._check_dma_reach(address)
        return self._read_register(address & ~3) >> 8 * (address & 3) & (1 << 8 * size) - 1

    def _dma_store(self, address: int, size: int, value: int) -> None:
        if address & 0xF0 == pio.TXF and (sm := self._fifos.get(address & ~3)):
            sm.put(value)
        elif ram.BASE <= address < ram.END:
            self.ram.write(address, size, value)
        else:
            self._check_dma_reach(address)
            if address & ~0xFFF == dma.BASE:
                self.dma.write(address & 0xFFC, value)

    def _check_dma_reach(self, address: int) -> None:
        if address < ram.BASE or address >= _SIO:
            raise dma.BusError
        if address & ~3 not in self._fifos and address & ~0xFFF != dma.BASE:
            raise Unsupported(f"DMA to or from the register at {address:#010x}")


def _clears_on_write(address: int) -> bool:
    return address >= pio.BASE and address & 0xFFF in (pio.FDEBUG, pio.IRQ)
