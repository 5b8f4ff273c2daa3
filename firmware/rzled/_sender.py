"""Sends an encoder's frames through DMA, and knows how far the wire has got."""

from time import sleep_ms, sleep_us, ticks_diff, ticks_us

from machine import freq, mem32
from micropython import const
from rp2 import PIO

from ._port import Claim, new_program, register
from ._program import IDLE_PC

if False:
    from collections.abc import Callable
    from typing import Any

    from ._encoder import Encoder
    from ._solver import Timing

_SM_ADDR = const(0xD4)
_SRAM_BASE = const(0x2000_0000)
_FIFO_WORDS = const(9)  # with the OSR
_CHUNK_ROWS = const(8)
_POLL_US = const(20)


class Sender:
    """`plan(clock_hz)` gives the timing; `delay_ns` is how long a pixel takes to pass data on."""

    output: "Any" = None  # the Strip or Lanes, by which the host's preview reads its options

    def __init__(
        self,
        encoder: "Encoder",
        pins: range,
        plan: "Callable[[int], Timing]",
        timing: "Timing",
        delay_ns: int,
        invert: bool = False,
        sm: "int | None" = None,
    ) -> None:
        self.encoder = encoder
        self.pins = pins
        self.plan = plan
        self.invert = invert
        self.wanted_sm = sm
        self.tail_us = encoder.rows * delay_ns // 1000 + 1
        self.closed = False
        self.claim: Any = None
        self._open(timing)

    def show(self) -> None:
        if self.clock_hz != freq():
            self.retime()
        encoder = self.encoder
        dma = self.dma
        if dma.active():
            self._chase()
        else:
            encoder.prepare()
            encoder.encode(0, encoder.rows)
        dma.config(read=encoder.wire, trigger=True)
        self.sent_us: int | None = ticks_us()
        self.drained_us: int | None = None

    def slack_us(self) -> int:
        """How long show() would only wait. The CPU starts early enough to keep the wire busy."""
        if not self.claim or not self.dma.active():
            return 0
        self._check_running()
        encoder = self.encoder
        half_us = 1 + (2 if encoder.dither else 0) + (2 if encoder.limiter else 0)
        work_us = encoder.count * half_us * encoder.channels // 6 + 200
        return int(self.dma.count * self.word_us16 // 16 - work_us)

    def busy(self) -> bool:
        if self.sent_us is None:
            return False
        if self.dma.active() or self.claim.machine.tx_fifo() or mem32[self.pc_at] != self.idle_pc:
            self._check_running()
            return True
        # The reset has left the pin, but still travels down the chain. When it left is known
        # only from this poll, unless the frame is older than any can be.
        now_us = ticks_us()
        if 0 <= ticks_diff(now_us, self.sent_us) < self.longest_us:
            if self.drained_us is None:
                self.drained_us = now_us
            if ticks_diff(now_us, self.drained_us) < self.tail_us:
                return True
        self.sent_us = None
        return False

    def wait(self) -> None:
        while self.busy():
            self._sleep(self.dma.count * self.word_us16 // 16)

    def close(self) -> None:
        self._release()
        self.closed = True

    def retime(self) -> None:
        """Catch up with the system clock. If that fails, the next call tries again."""
        if self.closed:
            raise ValueError("this output is closed, by close() or by a newer one on its pin")
        if self.clock_hz != freq():
            timing = self.plan(freq())
            self._release()
            self._open(timing)

    def _open(self, timing: "Timing") -> None:
        encoder = self.encoder
        serial = encoder.slot_bits == 1
        opcodes = encoder.program(timing, self.invert)
        program = new_program(
            opcodes,
            len(opcodes) - (1 if serial else 2),
            out_init=(PIO.OUT_HIGH if self.invert else PIO.OUT_LOW,) * len(self.pins),
            out_shiftdir=PIO.SHIFT_LEFT if serial else PIO.SHIFT_RIGHT,
            autopull=True,
            fifo_join=PIO.JOIN_TX,
        )
        claim = Claim(self, program, self.pins, self.wanted_sm)
        try:
            dma = claim.dma
            ctrl = dma.pack_ctrl(
                high_pri=1,
                inc_write=0,
                bswap=serial,
                treq_sel=(claim.id >> 2) * 8 + (claim.id & 3),
                chain_to=dma.channel,  # 1.24 and 1.25 get these three wrong on the RP2350
                ring_size=0,
                ring_sel=0,
            )
            dma.config(read=encoder.wire, write=claim.txf, count=len(encoder.wire) // 4, ctrl=ctrl)
            if dma.read < _SRAM_BASE:  # PSRAM goes away during a flash write
                raise MemoryError("no %d bytes of on-chip RAM for DMA" % len(encoder.wire))
            claim.idle_level = int(self.invert)
            claim.start(timing.divider, out_base=self.pins[0])
            claim.machine.put(timing._reset_cycles - 1)
        except BaseException:
            claim.release()
            raise

        self.claim, self.dma, self.timing = claim, dma, timing
        self.pc_at = register(claim.id, _SM_ADDR)
        self.idle_pc = claim.program[1 + (claim.id >> 2)] + IDLE_PC
        periods_ns = timing.t0h_ns + timing.t0l_ns, timing.t1h_ns + timing.t1l_ns
        slots = 32 // encoder.slot_bits
        self.word_us16 = min(periods_ns) * slots * 16 // 1000  # a word's least time, in 1/16 us
        words = len(encoder.wire) // 4 + _FIFO_WORDS
        frame_ns = words * slots * (max(periods_ns) + 1) + 2 * timing.reset_ns
        self.longest_us = frame_ns // 1000 + self.tail_us
        self.sent_us = self.drained_us = None
        self.clock_hz = timing.clock_hz

    def _release(self) -> None:
        if self.claim:
            try:
                self.wait()
            except RuntimeError:
                pass  # the machine was taken, so the frame will never finish
            self.clock_hz = 0  # sends show() to retime()
            self.claim.release()
            self.claim = self.sent_us = None

    def _chase(self) -> None:
        """Encode right behind DMA as it reads the last frame, so one wire buffer is enough."""
        while (slack_us := self.slack_us()) > 0:
            self._sleep(slack_us)
        encoder = self.encoder
        encoder.prepare()
        dma = self.dma
        rows = encoder.rows
        row_bytes = encoder.channels * encoder.slot_bits
        done = 0
        while dma.active():
            # Words of framing count as rows still to be read, which errs on the safe side.
            free = rows - 1 - dma.count * 4 // row_bytes
            if free - done >= _CHUNK_ROWS:
                encoder.encode(done, free)
                done = free
            else:
                self._check_running()
                sleep_us(_POLL_US)
        encoder.encode(done, rows)

    def _sleep(self, at_most_us: int) -> None:
        if at_most_us >= 2000:
            sleep_ms(at_most_us // 1000 - 1)  # runs callbacks, and may take 1 ms longer
        else:
            sleep_us(max(min(at_most_us, 1000), _POLL_US))

    def _check_running(self) -> None:
        if not (self.claim.machine.active() and self.claim.is_ours()):
            raise RuntimeError("other code has taken state machine %d" % self.claim.id)
