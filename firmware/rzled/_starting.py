"""Putting a Sender on the wire: solving its timing, claiming hardware and aiming DMA."""

import rp2

from . import _forget
from ._claiming import claim, dma_ctrl, new_program, register
from ._port import freq
from ._program import IDLE_PC, lanes_program, strip_program
from ._sender import Sender
from ._solver import solve
from ._viper import const

if False:
    from typing import Any

    from ._encoder import Encoder
    from ._timing import Timing
    from .chips import Chip

_TXF = const(0x10)
_SM_ADDR = const(0xD4)
_SRAM_BASE = const(0x2000_0000)
_FIFO_WORDS = const(9)  # with the OSR


def new_sender(
    pins: range, chip: "Chip", options: "dict[str, Any]", invert: bool, sm: "int | None"
) -> Sender:
    """One that holds no hardware yet. `options` are the solver's."""
    sender = Sender()
    sender.pins, sender.chip, sender.options = pins, chip, options
    sender.invert, sender.sm = bool(invert), sm
    sender.requests = 0
    return sender


def restart(sender: Sender) -> None:
    """Catch up with the system clock. If that fails, the next show() tries again."""
    try:
        if sender.closed:
            raise ValueError("this output is closed, by close() or by a newer one on its pin")
        timing = solve(sender.chip, freq(), **sender.options)
        sender.stop()
        start(sender, sender.encoder, timing)
    finally:
        leave()


def start(sender: Sender, encoder: "Encoder", timing: "Timing") -> None:
    serial = encoder.slot_bits == 1
    wire = encoder.wire
    wire[-4:] = (timing.reset_cycles - 1).to_bytes(4, "big" if serial else "little")
    if serial:
        opcodes = strip_program(timing, sender.invert)
    else:
        opcodes = lanes_program(timing, encoder.slot_bits, sender.invert)
    program = new_program(
        opcodes,
        len(opcodes) - (1 if serial else 2),
        out_init=(rp2.PIO.OUT_HIGH if sender.invert else rp2.PIO.OUT_LOW,) * len(sender.pins),
        out_shiftdir=rp2.PIO.SHIFT_LEFT if serial else rp2.PIO.SHIFT_RIGHT,
        autopull=True,
        fifo_join=rp2.PIO.JOIN_TX,
    )

    sender.encoder, sender.timing = encoder, timing
    periods_ns = timing.t0h_ns + timing.t0l_ns, timing.t1h_ns + timing.t1l_ns
    slots = 32 // encoder.slot_bits
    sender.word_ns = (min(periods_ns) - 1) * slots
    sender.tail_us = encoder.rows * sender.chip.delay_ns // 1000 + 1
    frame_ns = (len(wire) // 4 + _FIFO_WORDS) * slots * (max(periods_ns) + 1)
    sender.longest_us = (frame_ns + 2 * timing.reset_ns) // 1000 + sender.tail_us

    claim(sender, program, timing.divider, sender.sm, out_base=sender.pins[0])
    try:
        # The first reset. Before DMA is aimed, as a FIFO must not be fed by both at once.
        sender.machine.put(timing.reset_cycles - 1)
        ctrl = dma_ctrl(sender, 0, inc_write=0, bswap=serial)
        txf = register(sender.id, _TXF)
        sender.dma.config(read=wire, write=txf, count=len(wire) // 4, ctrl=ctrl)
        if sender.dma.read < _SRAM_BASE:  # PSRAM goes away during a flash write
            raise MemoryError("no %d bytes of on-chip RAM for DMA" % len(wire))
        sender.pc_at = register(sender.id, _SM_ADDR)
        sender.idle_pc = sender.program[1 + (sender.id >> 2)] + IDLE_PC
        sender.clock_hz = freq()
    except BaseException:
        sender.release()
        raise


def leave() -> None:
    """Free the RAM of all that only opening needs, unless it would have to be compiled again."""
    if __file__.endswith(".mpy"):
        _forget("_opening", "_starting", "_claiming", "_solver", "_program", "_settings", "_checks")
