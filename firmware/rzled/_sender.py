"""Sends an encoder's frames through DMA, and knows how far the wire has got. See _starting."""

from time import sleep_ms, sleep_us, ticks_diff, ticks_us

from . import _load
from ._port import Port, freq, mem32
from ._viper import const

if False:
    from typing import Any

    from ._encoder import Encoder
    from ._timing import Timing
    from .chips import Chip

_CHUNK_ROWS = const(8)
_POLL_US = const(20)


class Sender(Port):
    output: "Any" = None  # the Strip or Lanes, whose options the host's preview reads
    closed = False
    clock_hz = 0  # what `timing` was solved for; 0 while the port holds nothing
    sent_us: "Any" = None  # when the last frame started; None once it has latched
    drained_us: "Any" = None  # when its reset was first seen to have left the pin
    if False:
        requests: int  # calls of show() that have not been served yet
        encoder: Encoder
        chip: Chip
        options: dict[str, Any]  # for the solver
        sm: int | None
        timing: Timing
        pc_at: int
        idle_pc: int
        word_ns: int  # the least time that a word of the stream takes
        tail_us: int  # from the first pixel's latch to the last one's
        longest_us: int  # from show() to the last latch, at the most

    def show(self) -> None:
        if self.clock_hz != freq():
            _load("rzled._starting").restart(self)
        encoder = self.encoder
        done = 0
        if self.dma.active():
            done = self.chase()
        elif encoder.dither or encoder.limiter:
            done = encoder.prepare(encoder.wire)
        if done < encoder.rows:
            encoder.encode(done, encoder.rows)
        self.dma.read = encoder.wire
        self.dma.active(1)
        self.sent_us = ticks_us()
        self.drained_us = None

    def chase(self) -> int:
        """Encode right behind DMA until it ends the frame before; return the rows done.

        This way one wire buffer is enough, and little is left to do between two frames.
        """
        while (slack_us := self.slack_us()) > 0:
            self.sleep(slack_us)
        encoder = self.encoder
        done = encoder.prepare(None)
        while self.dma.active():
            # Words of framing count as rows still to be read, which errs on the safe side.
            free = encoder.rows - 1 - self.dma.count * 4 // (encoder.channels * encoder.slot_bits)
            if free - done >= _CHUNK_ROWS:
                encoder.encode(done, free)
                done = free
            else:
                self.sleep(0)
        return done

    def slack_us(self) -> int:
        """How long show() would only wait. It starts work early enough to keep the wire busy."""
        if not (self.dma and self.dma.active() and self.machine.active() and self.marked()):
            return 0
        encoder = self.encoder
        effort = 1 + (2 if encoder.dither else 0) + (2 if encoder.limiter else 0)
        work_us = encoder.n * encoder.channels * effort // 6 + 200
        return self.dma.count * self.word_ns // 1000 - work_us

    def busy(self) -> bool:
        if self.sent_us is None:
            return False
        if self.dma.active() or self.machine.tx_fifo() or mem32[self.pc_at] != self.idle_pc:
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
            self.sleep(self.dma.count * self.word_ns // 1000)

    def stop(self) -> None:
        if self.dma:
            try:
                self.wait()
            except RuntimeError:
                pass  # the machine was taken, so the frame will never finish
            self.clock_hz = 0
            self.sent_us = None
            self.release()

    def close(self) -> None:
        self.stop()
        self.closed = True

    def sleep(self, at_most_us: int) -> None:
        if not (self.machine.active() and self.marked()):
            raise RuntimeError("other code has taken state machine %d" % self.id)
        if at_most_us >= 2000:
            sleep_ms(at_most_us // 1000 - 1)  # runs callbacks, and may take 1 ms longer
        else:
            sleep_us(at_most_us // 8 + _POLL_US)  # briefly, as this one may hold callbacks up
