"""`rp2.PIO` and `rp2.StateMachine`."""

import errno
from typing import Any, ClassVar, Self

from ..cpu import CALL_NS
from ..hardware import pio
from ..hardware.gpio import PIO0
from ..hardware.pio_instructions import rotate_left
from ..hardware.state_machine import StateMachine as Hardware
from ..models import PIN_COUNT
from ..runtime import call, current, os_error
from ._pin import gpio_number
from ._pio_asm import asm_pio_encode, program_length
from ._support import KEEP, Irq, buffer_of, irq, to_int, to_word, view_of

_ITEM_MASKS = {"B": 0xFF, "H": 0xFFFF, "I": 0xFFFF_FFFF}
_LONGEST_BLIND_NS = 30_000


class PIO:
    IN_LOW, IN_HIGH, OUT_LOW, OUT_HIGH = range(4)
    SHIFT_LEFT, SHIFT_RIGHT = range(2)
    JOIN_NONE, JOIN_TX, JOIN_RX = range(3)
    IRQ_SM0, IRQ_SM1, IRQ_SM2, IRQ_SM3 = 0x100, 0x200, 0x400, 0x800
    __slots__ = ("_id",)
    _id: int
    _all: ClassVar[dict[int, Any]] = {}

    def __new__(cls, id: int, /) -> Self:
        if not 0 <= to_int(id) < current().mcu.pio_count:
            raise ValueError("invalid PIO")
        self: Self = cls._all.setdefault(id, super().__new__(cls))
        self._id = id
        return self

    def __repr__(self) -> str:
        return f"PIO({self._id})"

    def add_program(self, prog: list[Any], /) -> None:
        runtime, opcodes = call(), _opcodes(prog)
        offset = runtime.add_program(self._id, opcodes)
        if offset is None:
            raise os_error(errno.ENOMEM)
        runtime.python_slots[self._id] |= (1 << len(opcodes)) - 1 << offset
        prog[1 + self._id] = offset

    def remove_program(self, prog: Any = KEEP, /) -> None:
        """Nothing checks that the slots are idle, or ours."""
        runtime, mask = call(), 0xFFFF_FFFF
        if prog is not KEEP:
            mask = (1 << len(_opcodes(prog))) - 1
            mask = mask << prog[1 + self._id] if prog[1 + self._id] >= 0 else 0
            prog[1 + self._id] = -1
        runtime.free_slots(self._id, mask)

    def state_machine(self, id: int, /, *args: Any, **options: Any) -> "StateMachine":
        if not 0 <= to_int(id) < 4:
            raise ValueError("invalid StateMachine")
        return StateMachine(4 * self._id + id, *args, **options)

    def irq(self, handler: Any = KEEP, trigger: int = 0xF00, hard: bool = False) -> Irq:
        block = call().soc.blocks[self._id]
        return irq(
            ("pio", self._id), self, lambda: _take_flags(block, trigger >> 8) << 8, handler, hard
        )


class StateMachine:
    __slots__ = ("_id",)
    _id: int
    _all: ClassVar[dict[int, Any]] = {}

    def __new__(cls, id: int, /, *args: Any, **options: Any) -> Self:
        runtime = call()
        if not 0 <= to_int(id) < 4 * runtime.mcu.pio_count:
            raise ValueError("invalid StateMachine")
        if id == runtime.wifi_machine:
            raise ValueError("StateMachine claimed by external resource")
        runtime.python_machines.add(id)
        self: Self = cls._all.setdefault(id, super().__new__(cls))
        self._id = id
        if args or options:
            self.init(*args, **options)
        return self

    def __repr__(self) -> str:
        return f"StateMachine({self._id})"

    def init(
        self,
        prog: list[Any],
        freq: int = -1,
        *,
        in_base: Any = None,
        out_base: Any = None,
        set_base: Any = None,
        jmp_pin: Any = None,
        sideset_base: Any = None,
        in_shiftdir: int | None = None,
        out_shiftdir: int | None = None,
        push_thresh: int | None = None,
        pull_thresh: int | None = None,
    ) -> None:
        runtime, block, freq = call(), self._id // 4, to_int(freq)
        _opcodes(prog)
        if prog[1 + block] < 0:  # before 1.26, the third PIO's offset is the EXECCTRL item
            PIO(block).add_program(prog)
        offset = runtime.start_pcs[self._id] = prog[1 + block] % 32
        divider = 256 if freq < 0 else freq and runtime.soc.clock.hz * 256 // freq
        if freq and not 256 <= divider <= 65536 * 256:
            raise ValueError("freq out of range")
        self._reset(offset)

        execctrl = to_word(prog[-5]) + (offset << 12) + (offset << 7)
        if jmp_pin is not None:
            execctrl = execctrl & ~(31 << 24) | gpio_number(jmp_pin) << 24
        pinctrl = 0 if in_base is None else gpio_number(in_base) << 15
        groups = []
        for base, modes, base_bit, count_bit in (
            (out_base, prog[-3], 0, 20),
            (set_base, prog[-2], 5, 26),
            (sideset_base, prog[-1], 10, 29),
        ):
            if base is not None:
                modes = [modes] if isinstance(modes, int) else list(modes or ())
                count = len(modes) + (count_bit == 29 and execctrl >> 30 & 1)
                pinctrl |= gpio_number(base) << base_bit | count << count_bit
                groups.append((gpio_number(base), modes))
        shiftctrl = to_word(prog[-4])
        for value, bit, mask in (
            (in_shiftdir, 18, 1),
            (out_shiftdir, 19, 1),
            (push_thresh, 20, 31),
            (pull_thresh, 25, 31),
        ):
            if value is not None:  # up to 1.28, a threshold of 32 spills into the next field
                value = to_int(value) & (mask if runtime.version >= (1, 29) else -1)
                shiftctrl = shiftctrl & ~(mask << bit) | value << bit

        self._write(pio.CLKDIV, divider << 8)
        self._write(pio.EXECCTRL, execctrl)
        self._write(pio.SHIFTCTRL, shiftctrl)
        self._write(pio.PINCTRL, pinctrl)
        for base, modes in groups:
            self._take_pins(base, modes)

    def active(self, value: Any = KEEP, /) -> bool:
        call()
        if value is not KEEP:
            self._set_ctrl(0x001, bool(value))
        return self._hardware.enabled

    def restart(self) -> None:
        start_pc = call().start_pcs.get(self._id, 0)
        self._set_ctrl(0x010, True)
        self._write(pio.INSTR, start_pc)

    def exec(self, instr: int | str, /) -> None:
        call()
        if not isinstance(instr, int):
            config = self._hardware.config
            instr = asm_pio_encode(instr, config.side_count, config.side_optional)
        self._write(pio.INSTR, instr)

    def put(self, value: Any, shift: int = 0, /) -> None:
        runtime, sm, view = call(), self._hardware, view_of(value)
        if view is not None and view.nbytes and view.format not in _ITEM_MASKS:
            raise ValueError("unsupported buffer type")
        clock, waited_ns = runtime.soc.clock, 0
        for word in [to_word(value)] if view is None else view:
            if len(sm.tx) >= sm.tx_depth:
                # Each word takes about as long as the last, so most of the wait needs no polling.
                start_ns = clock.now_ns
                if waited_ns > CALL_NS:
                    runtime.cpu.spend(min(waited_ns - CALL_NS, _LONGEST_BLIND_NS))
                runtime.cpu.wait_for(lambda: len(sm.tx) < sm.tx_depth, f"{self}.put()")
                waited_ns = clock.now_ns - start_ns
            runtime.soc.put(sm, to_word(word << to_int(shift)))

    def get(self, buf: Any = None, shift: int = 0, /) -> Any:
        call()
        if buf is None:
            return self._next_word() >> shift
        view = buffer_of(buf, writable=True)
        kind = view.format.upper()
        if kind not in _ITEM_MASKS:
            raise ValueError("unsupported buffer type")
        items: Any = view.cast("B").cast(kind)  # type: ignore[call-overload]
        for index in range(len(items)):
            items[index] = self._next_word() >> shift & _ITEM_MASKS[kind]
        return buf

    def rx_fifo(self) -> int:
        call()
        return len(self._hardware.rx)

    def tx_fifo(self) -> int:
        call()
        return len(self._hardware.tx)

    def irq(self, handler: Any = KEEP, trigger: int = 1, hard: bool = False) -> Irq:
        call()
        block, flag = self._hardware.block, (trigger & 1) << self._id % 4
        return irq(("sm", self._id), self, lambda: min(1, _take_flags(block, flag)), handler, hard)

    @property
    def _hardware(self) -> Hardware:
        return current().soc.blocks[self._id >> 2].machines[self._id & 3]

    @property
    def _base(self) -> int:
        return pio.BASE + pio.STRIDE * (self._id // 4)

    def _fifo_address(self, register: int) -> int:
        return self._base + register + 4 * (self._id % 4)

    def _write(self, register: int, value: int) -> None:
        current().soc.write(self._base + register + pio.MACHINE_STRIDE * (self._id % 4), value)

    def _set_ctrl(self, bits: int, on: bool) -> None:
        current().soc.write(self._base + (0x2000 if on else 0x3000), bits << self._id % 4)

    def _next_word(self) -> int:
        runtime, sm = current(), self._hardware
        runtime.cpu.wait_for(lambda: bool(sm.rx), f"{self}.get()")
        return runtime.soc.read(self._fifo_address(pio.RXF))

    def _reset(self, offset: int) -> None:
        """The SDK's pio_sm_init: stopped, with default settings and empty FIFOs, at `offset`."""
        self._set_ctrl(0x001, False)
        self._write(pio.PINCTRL, 0)
        self._write(pio.EXECCTRL, 31 << 12)
        for join in (0, PIO.JOIN_RX, 0):
            self._write(pio.SHIFTCTRL, join << 30 | 3 << 18)
        current().soc.write(self._base + pio.FDEBUG, 0x0101_0101 << self._id % 4)
        self._set_ctrl(0x110, True)
        self._write(pio.INSTR, offset)

    def _take_pins(self, base: int, modes: list[int]) -> None:
        soc, block = current().soc, self._hardware.block
        mask = rotate_left((1 << len(modes)) - 1 & 0xFFFF_FFFF, base)
        values, directions = (
            rotate_left(sum((to_int(mode) >> bit & 1) << n for n, mode in enumerate(modes)), base)
            for bit in (0, 1)
        )
        soc.scheduler.forget_plan()
        block.driver.values = block.driver.values & ~mask | values
        block.driver.directions = block.driver.directions & ~mask | directions
        for pin in range(PIN_COUNT):
            if mask >> pin & 1:
                soc.set_function(pin, PIO0 + block.index)
        soc.pads_changed()


def _opcodes(prog: Any) -> list[int]:
    if not isinstance(prog, list | tuple):
        raise TypeError(f"object '{type(prog).__name__}' isn't a tuple or list")
    if len(prog) != program_length():
        raise ValueError(f"requested length {program_length()} but object has length {len(prog)}")
    return list(buffer_of(prog[0]).cast("B").cast("H"))


def _take_flags(block: pio.Pio, wanted: int) -> int:
    raised = block.flags & wanted & 0xF
    if raised:
        current().soc.write(pio.BASE + pio.STRIDE * block.index + pio.IRQ, raised)
    return raised
