"""One PIO state machine: its registers, FIFOs and place in time."""

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..errors import Unsupported
from .gpio import Trace
from .pio_compiler import Program, Runner, compile_injected, compile_program
from .pio_instructions import Config

if TYPE_CHECKING:
    from .pio import Pio

_RXUNDER_BIT, _TXOVER_BIT = 8, 16
_LONGEST_SPIN = 32  # instructions


def _nothing() -> None:
    """No DMA channel listens."""


class StateMachine:
    """Times are fine: 256ths of a system cycle. `time` is when the next instruction starts."""

    run: Runner

    def __init__(self, block: "Pio", index: int) -> None:
        self.block, self.index = block, index
        self.clkdiv, self.execctrl = 1 << 16, 31 << 12
        self.shiftctrl, self.pinctrl = 3 << 18, 5 << 26
        self.enabled = self.stalled = self.awaits_flag = False
        self.time = self.pc = self.x = self.y = self.osr = self.isr = self.in_count = 0
        self.out_count = 32
        self.injected: int | None = None  # an instruction that runs before the one at `pc`
        self.tx: deque[int] = deque()
        self.rx: deque[int] = deque()
        self.tx_depth = 4
        self.tx_taken: Callable[[], None] = _nothing
        self.rx_given: Callable[[], None] = _nothing
        self.pins = 0  # the block's outputs as this machine left them, while it runs alone
        self.trace = Trace()
        self.log_time, self.log_pins = self.trace.times.append, self.trace.words.append
        self._delay_left = 0
        self.config = self._decode()

    def compile(self, shared: bool) -> Program:
        program = compile_program(tuple(self.block.memory), self.pc, self.config, shared)
        self.run = program.run
        return program

    def configure(self, register: str, value: int, now: int) -> None:
        """Write CLKDIV, EXECCTRL, SHIFTCTRL or PINCTRL, named in lower case."""
        if register == "execctrl" and value & 3 << 17:
            raise Unsupported("PIO's OUT_STICKY or INLINE_OUT_EN")
        if register == "shiftctrl" and (value ^ self.shiftctrl) >> 30:
            self.tx.clear()
            self.rx.clear()
        enabled = self.enabled
        self.enable(False, now)
        setattr(self, register, value)
        self.config = self._decode()
        self.enable(enabled, now)
        self.tx_taken()

    def enable(self, enabled: bool, now: int) -> None:
        """The divider runs on while the machine is off, but a delay is frozen."""
        step = self.config.step
        if enabled and not self.enabled:
            self.wake(now)
            self.time += self._delay_left * step
        elif self.enabled and not enabled:
            self._delay_left = max(0, (self.time - now) // step)
            self.time -= self._delay_left * step
        self.enabled = enabled

    def restart(self, now: int) -> None:
        enabled = self.enabled
        self.enable(False, now)
        self.isr = self.in_count = self._delay_left = 0
        self.out_count, self.awaits_flag, self.injected = 32, False, None
        self.enable(enabled, now)

    def restart_divider(self, now: int) -> None:
        enabled = self.enabled
        self.enable(False, now)
        self.time = now
        self.enable(enabled, now)

    def wake(self, now: int) -> None:
        """Have a stalled instruction tried again, on the first PIO cycle from `now`."""
        self.stalled = False
        if self.time < now:
            self.time = now + (self.time - now) % self.config.step

    def force(self, opcode: int, now: int) -> None:
        """A write to SMx_INSTR: at once, whatever the divider, and without its delay."""
        self.injected = opcode & ~(self.config.delay_mask << 8)
        self.awaits_flag = False
        self.retry_forced(now)

    def retry_forced(self, now: int) -> None:
        time, self.time, self.stalled = self.time, now, False
        while self.injected is not None and not self.stalled:
            compile_injected(self.injected, self.config._replace(step=1))(self, now + 256, now)
            self.stalled |= self.time >= now + 256
        self.time = time
        self.wake(now)

    def put(self, word: int) -> None:
        if len(self.tx) < self.tx_depth:
            self.tx.append(word)
        else:
            self.block.fdebug |= 1 << _TXOVER_BIT + self.index

    def get(self) -> int:
        if self.rx:
            return self.rx.popleft()
        self.block.fdebug |= 1 << _RXUNDER_BIT + self.index
        return 0

    def advance(self, now: int, limit: int, horizon: int) -> None:
        """Run from `now` until `limit` or a stall."""
        while True:
            if self.tx and self.out_count >= self.config.pull_threshold and self.config.autopull:
                self._refill(now, limit)
            if self.stalled or self.time >= limit:
                return
            if self.injected is None:
                self.run(self, limit, horizon)
            else:
                compile_injected(self.injected, self.config)(self, limit, horizon)
            if self.injected is None:
                return

    def skip_spin(self, limit: int, horizon: int) -> None:
        """Go straight to `horizon` if the machine is polling in a loop that changes nothing."""
        start, before = self.time, self._snapshot()
        for _ in range(_LONGEST_SPIN):
            if self.stalled or self.time >= limit:
                return
            self.advance(self.time, self.time + 1, self.time + 1)
            if self._snapshot() == before and self.time > start:
                period = self.time - start
                self.time += max(0, horizon - self.time) // period * period
                return

    def _snapshot(self) -> tuple[int, ...]:
        registers = (self.pc, self.x, self.y, self.osr, self.out_count, self.isr, self.in_count)
        moved = (len(self.trace.times), len(self.tx), len(self.rx), self.block.dma_transfers())
        return registers + moved

    def _refill(self, now: int, limit: int) -> None:
        """Data has come for an empty OSR, which takes it at the end of the next PIO cycle.

        Once running, the compiled OUT keeps the OSR full, so only new data needs this.
        """
        step = self.config.step
        cycle = now + (self.time - now) % step
        if cycle >= limit:
            return
        if cycle == self.time and not self.stalled:
            run = (
                self.run if self.injected is None else compile_injected(self.injected, self.config)
            )
            run(self, cycle + 1, cycle + 1)
        if self.tx and self.out_count >= self.config.pull_threshold:
            self.osr, self.out_count = self.tx.popleft(), 0
            self.tx_taken()

    def _decode(self) -> Config:
        execctrl, shiftctrl, pinctrl = self.execctrl, self.shiftctrl, self.pinctrl
        status_n_bits = self.block.status_n_bits
        self.tx_depth, rx_depth = ((4, 4), (8, 0), (0, 8), (0, 0))[shiftctrl >> 30]
        return Config(
            machine=self.index,
            step=self.clkdiv >> 8 if self.clkdiv >> 16 else 65536 << 8,
            wrap_top=execctrl >> 12 & 31,
            wrap_bottom=execctrl >> 7 & 31,
            jmp_pin=execctrl >> 24 & 31,
            side_optional=bool(execctrl >> 30 & 1 and pinctrl >> 29),
            side_pindirs=bool(execctrl >> 29 & 1),
            status_of_rx=bool(execctrl >> status_n_bits & 1),
            status_n=execctrl & (1 << status_n_bits) - 1,
            autopush=bool(shiftctrl >> 16 & 1),
            autopull=bool(shiftctrl >> 17 & 1),
            in_right=bool(shiftctrl >> 18 & 1),
            out_right=bool(shiftctrl >> 19 & 1),
            push_threshold=shiftctrl >> 20 & 31 or 32,
            pull_threshold=shiftctrl >> 25 & 31 or 32,
            rx_depth=rx_depth,
            in_base=pinctrl >> 15 & 31,
            out_base=pinctrl & 31,
            out_count=pinctrl >> 20 & 63,
            set_base=pinctrl >> 5 & 31,
            set_count=pinctrl >> 26 & 7,
            side_base=pinctrl >> 10 & 31,
            side_count=pinctrl >> 29,
        )
