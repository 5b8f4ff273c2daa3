"""A spare state machine times the pulses on an output's own pins."""

from array import array
from struct import pack
from time import ticks_us

import rp2

from ._claiming import claim, dma_ctrl, new_program, register
from ._port import Port, freq
from ._starting import leave, restart
from ._viper import const

if False:
    from typing import Any

    from ._sender import Sender

_RXF = const(0x20)
_PATTERN = const(0b0000_0110)  # dim, and has each bit next to each other
_RESOLUTION_CLOCKS = const(2)  # a loop of the stopwatch

# Pushes, for each level in turn, the inverse of the loops that it lasted.
_STOPWATCH = (
    0xA02B,  # 0: mov x, ~null
    0x00C3,  # 1: jmp pin, 3      while low
    0x0041,  # 2: jmp x--, 1
    0x4020,  # 3: in x, 32
    0xA02B,  # 4: mov x, ~null
    0x0046,  # 5: jmp x--, 6      while high
    0x00C5,  # 6: jmp pin, 5
    0x4020,  # 7: in x, 32
)
_UNCOUNTED_CLOCKS = (3, 2)  # of a low and of a high, between one level's last look and the loop


def selftest(sender: "Sender") -> bool:
    if sender.clock_hz != freq():
        restart(sender)
    sender.wait()
    frames, bits = _test_frames(sender)
    widths_ns: dict[str, list[int]] = {}
    silent = []
    try:
        for pin in sender.pins:
            levels_ns = _measure(sender, pin, frames, 4 * bits - 1)
            if levels_ns:
                _sort(levels_ns, bits, sender.options["skew_ns"], widths_ns)
            else:
                silent.append(pin)
    finally:
        # The test frames reach only the first pixel, and the wire buffer still has its colour.
        _send(sender, sender.encoder.wire)
        leave()
    return _report(sender, widths_ns, silent)


def _test_frames(sender: "Sender") -> "tuple[bytearray, int]":
    """The stream for two frames of one pixel, and the bits in each."""
    channels, slot_bits = sender.encoder.channels, sender.encoder.slot_bits
    bits = 8 * channels
    if slot_bits == 1:
        body = pack(">I", bits - 1) + bytes([_PATTERN] * (channels + 4 & ~3))
    else:
        slots = [255 * (_PATTERN >> 7 - at // (slot_bits // 8) & 1) for at in range(slot_bits)]
        body = pack("<II", (1 << len(sender.pins)) - 1, bits - 1) + bytes(slots) * channels
    return bytearray((body + sender.encoder.wire[-4:]) * 2), bits


def _send(sender: "Sender", stream: bytearray) -> None:
    sender.wait()
    sender.dma.config(read=stream, count=len(stream) // 4, trigger=True)
    sender.sent_us = ticks_us()
    sender.drained_us = None
    sender.wait()


def _measure(sender: "Sender", pin: int, frames: bytearray, count: int) -> "list[int] | None":
    """How long each of `count` levels lasts from the first pulse on; None if some never come."""
    program = new_program(list(_STOPWATCH), 7, autopush=True, fifo_join=rp2.PIO.JOIN_RX)
    # Before the first pulse comes the idle level, and before a high idle level an empty low.
    skipped = 2 if sender.invert else 1
    loops: Any = array("i", range(skipped + count))
    port = Port()
    claim(port, program, 1, None, jmp_pin=pin)
    try:
        ctrl = dma_ctrl(port, 4, inc_read=0)
        rxf = register(port.id, _RXF)
        port.dma.config(read=rxf, write=loops, count=len(loops), ctrl=ctrl, trigger=True)
        _send(sender, frames)
        if port.dma.active():
            return None
    finally:
        port.release()
    clocks = [2 * ~loops[at] + _UNCOUNTED_CLOCKS[at & 1] for at in range(skipped, len(loops))]
    return [length * 1_000_000_000 // sender.clock_hz for length in clocks]


def _sort(levels_ns: "list[int]", bits: int, skew_ns: int, widths: "dict[str, list[int]]") -> None:
    for at in range(0, len(levels_ns), 2):
        bit = _PATTERN >> 7 - at // 2 % 8 & 1
        widths.setdefault("T%dH" % bit, []).append(levels_ns[at] + skew_ns)
        if at // 2 == bits - 1:
            widths.setdefault("reset", []).append(levels_ns[at + 1] - skew_ns)
        elif at + 1 < len(levels_ns):
            widths.setdefault("T%dL" % bit, []).append(levels_ns[at + 1] - skew_ns)
            widths.setdefault("period", []).append(levels_ns[at] + levels_ns[at + 1])


def _report(sender: "Sender", widths_ns: "dict[str, list[int]]", silent: "list[int]") -> bool:
    chip = sender.chip
    tolerance_ns = -(-_RESOLUTION_CLOCKS * 1_000_000_000 // sender.clock_hz)
    print("%s at %d Hz, in ns, to within %d" % (chip.name, sender.clock_hz, tolerance_ns))
    faults = ["pulses missing on pin %d (shorted, or taken by other code?)" % pin for pin in silent]
    for name, (low, high) in (
        ("T0H", chip.t0h_ns),
        ("T0L", chip.t0l_ns),
        ("T1H", chip.t1h_ns),
        ("T1L", chip.t1l_ns),
        ("period", chip.period_ns),
        ("reset", (chip.reset_ns, None)),
    ):
        if name in widths_ns:
            least, most = min(widths_ns[name]), max(widths_ns[name])
            good = low <= least + tolerance_ns and (high is None or most - tolerance_ns <= high)
            row = name, least, most, low, high or "", "ok" if good else "OUT"
            print("%-6s %6d..%-6d datasheet %6d..%-6s %s" % row)
            if not good:
                faults.append(name + " out of spec")
    print("FAIL: " + "; ".join(faults) if faults else "PASS")
    return not faults
