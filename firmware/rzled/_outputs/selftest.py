"""selftest(): test frames on an output's own pins, held against its chip's table."""

from ustruct import pack

from .._hardware.stopwatch import RESOLUTION_CLOCKS, time_levels
from .._viper import const

if False:
    from .sender import Sender

_PATTERN = const(0b0000_0110)  # dim, and has each bit next to each other


def measure(sender: "Sender") -> "tuple[dict[str, list[int]], list[int]]":
    """The widths in ns of each phase, and the silent pins. Call it in the sender's turn."""
    wiring = sender.wiring
    frames, bits = _test_frames(sender)
    widths_ns: dict[str, list[int]] = {}
    silent = []
    sender.wait()
    try:
        for pin in wiring.pins:
            clocks = time_levels(pin, wiring.invert, 4 * bits - 1, sender.send_stream, frames)
            if clocks:
                levels_ns = [count * 1_000_000_000 // sender.timing.clock_hz for count in clocks]
                _sort(levels_ns, bits, wiring.skew_ns, widths_ns)
            else:
                silent.append(pin)
    finally:
        # The test frames reach only the first pixel, and the wire buffer still has its colour.
        sender.send_stream(sender.encoder.wire)
    return widths_ns, silent


def _test_frames(sender: "Sender") -> "tuple[bytearray, int]":
    """The stream for two frames of one pixel, and the bits in each."""
    channels, slot_bits = sender.encoder.channels, sender.encoder.slot_bits
    bits = 8 * channels
    if slot_bits == 1:
        body = pack(">I", bits - 1) + bytes([_PATTERN] * (channels + 4 & ~3))
    else:
        slots = [255 * (_PATTERN >> 7 - at // (slot_bits // 8) & 1) for at in range(slot_bits)]
        body = pack("<II", (1 << len(sender.wiring.pins)) - 1, bits - 1) + bytes(slots) * channels
    return bytearray((body + sender.encoder.wire[-4:]) * 2), bits


def _sort(levels_ns: "list[int]", bits: int, skew_ns: int, widths: "dict[str, list[int]]") -> None:
    for at in range(0, len(levels_ns), 2):
        bit = _PATTERN >> 7 - at // 2 % 8 & 1
        widths.setdefault("T%dH" % bit, []).append(levels_ns[at] + skew_ns)
        if at // 2 == bits - 1:
            widths.setdefault("reset", []).append(levels_ns[at + 1] - skew_ns)
        elif at + 1 < len(levels_ns):
            widths.setdefault("T%dL" % bit, []).append(levels_ns[at + 1] - skew_ns)
            widths.setdefault("period", []).append(levels_ns[at] + levels_ns[at + 1])


def report(sender: "Sender", measured: "tuple[dict[str, list[int]], list[int]]") -> bool:
    widths_ns, silent = measured
    chip, clock_hz = sender.wiring.chip, sender.timing.clock_hz
    tolerance_ns = -(-RESOLUTION_CLOCKS * 1_000_000_000 // clock_hz)
    print("%s at %d Hz, in ns, to within %d" % (chip.name, clock_hz, tolerance_ns))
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
