"""Finding free hardware for a Port, without disturbing anyone else's."""

import rp2

from ._checks import check_int
from ._port import MARK, RP2350, Pin, abort, mem32, ports
from ._viper import const

if False:
    from typing import Any

    from ._port import Port

_EBUSY = const(16)  # not in the board's errno module
_ENOMEM = const(12)
_CTRL = const(0)
_TXF = const(0x10)
_CLKDIV = const(0xC8)
_EXECCTRL = const(0xCC)
_EXECCTRL_AT_RESET = const(0x1F000)
_DMA_WRITE_ADDR = const(0x5000_0004)
_WIFI_SLOTS = const(6)


def pin_range(pin: "Any", count: int) -> range:
    """The GPIO numbers of `count` pins, from one given as a number, a name or a Pin."""
    first = pin
    if not isinstance(pin, int):
        if not isinstance(pin, (str, Pin)):
            raise TypeError("pin must be a number, a name or a machine.Pin, not %r" % (pin,))
        try:
            found = Pin(pin) if isinstance(pin, str) else pin
            first = 0
            while Pin(first) is not found:
                first += 1
        except ValueError:
            raise ValueError("pin %r is none of this board's GPIOs" % (pin,))
    end = 30
    try:
        if RP2350 and Pin(31):
            end = 32  # a PIO block sees 32 pins, also in the larger RP2350
    except ValueError:
        pass
    check_int("pin" if count == 1 else "the first of %d pins" % count, first, 0, end - count)
    pins = range(first, first + count)
    if _wifi_machine():
        import os

        for taken in 23, 24, 25, 29:
            if taken in pins and "Pico" in os.uname().machine:
                raise ValueError("pin %d belongs to Wi-Fi, which has 23, 24, 25 and 29" % taken)
    return pins


def rivals(pins: range) -> "list[Port]":
    return [port for port in ports if [pin for pin in pins if pin in port.pins]]


def new_program(opcodes: "list[int]", wrap: int, **options: "Any") -> "list[Any]":
    """What rp2.asm_pio would return. That decorator is slow, and empties its module meanwhile."""
    program: list[Any] = rp2.PIOASMEmit(**options).prog
    for opcode in opcodes:
        program[0].append(opcode)
    program[-5] |= wrap << 12 | MARK
    return program


def register(machine: int, offset: int) -> int:
    """The address of a PIO register for a state machine, given the offset of machine 0's."""
    stride = 0x18 if offset >= _CLKDIV else 4 if offset else 0
    return 0x5020_0000 + ((machine >> 2 << 20) + stride * (machine & 3) + offset)


def claim(port: "Port", program: "list[Any]", divider: int, sm: "Any", **pins: "Any") -> None:
    """Start `program` on machine `sm`, or a free one, and give `port` an idle DMA channel.

    Any other port on its pins is closed first.
    """
    old = rivals(port.pins)
    # Before 1.26, a program has no place for its offset in the third block.
    machines = 12 if RP2350 and len(program) > 8 else 8
    if sm is None:
        # Each block from the top: programs with a fixed id, and Wi-Fi, take the lowest.
        choices = [at ^ 3 for at in range(machines)]
        if _wifi_machine() and _wifi_machine() < machines:
            choices.remove(_wifi_machine())
    else:
        choices = [check_int("sm", sm, 0, machines - 1)]
        if _rank(sm) is None and sm not in [rival.id for rival in old]:
            raise OSError(_EBUSY, "state machine %d is in use" % sm)
    for rival in old:
        rival.close()

    try:
        port.dma = rp2.DMA()
    except OSError:
        raise OSError(_EBUSY, "no free DMA channel")
    try:
        abort(port.dma.channel)
        _take_machine(port, program, choices)
        port.execctrl_at = register(port.id, _EXECCTRL)
        # A channel left over from a soft reset would resume as the FIFO empties.
        txf = register(port.id, _TXF)
        for channel in range(16 if RP2350 else 12):
            if mem32[_DMA_WRITE_ADDR + 0x40 * channel] == txf:
                abort(channel)
        ports.append(port)
        port.machine.init(port.program, **pins)
        mem32[register(port.id, _CLKDIV)] = divider << 16
        port.machine.active(1)
    except BaseException:
        port.release()
        raise


def dma_ctrl(port: "Port", dreq: int, **options: "Any") -> int:
    """For word transfers paced by the port's FIFO: `dreq` is 0 for TX, 4 for RX."""
    return port.dma.pack_ctrl(
        high_pri=1,
        treq_sel=(port.id >> 2) * 8 + (port.id & 3) + dreq,
        chain_to=port.dma.channel,  # 1.24 and 1.25 get these three wrong on the RP2350
        ring_size=0,
        ring_sel=0,
        **options,
    )


def _take_machine(port: "Port", program: "list[Any]", choices: "list[int]") -> None:
    error = OSError(_EBUSY, "no free state machine")
    for rank in 0, 1:
        for machine in choices:
            if _rank(machine) != rank:
                continue
            port.id = machine
            try:
                port.program = _load_program(machine >> 2, program)
                port.machine = rp2.StateMachine(machine)
                return
            except OSError:
                error = OSError(_ENOMEM, "no %d free PIO instruction slots" % len(program[0]))
            except ValueError:  # Wi-Fi or I2S has it
                port.unload()
    raise error


def _load_program(block: int, program: "Any") -> "list[Any]":
    """`program`, or its equal if that is in the block already."""
    slots = {}
    for port in ports:
        if port.id >> 2 == block:
            if port.program[0] == program[0] and port.program[-5:] == program[-5:]:
                return port.program
            slots[id(port.program)] = len(port.program[0])
    left = 32 - sum(slots.values()) - len(program[0])
    if block and block == _wifi_machine() >> 2 and left < _WIFI_SLOTS:
        raise OSError(_ENOMEM)
    rp2.PIO(block).add_program(program)
    return program


def _rank(machine: int) -> "int | None":
    """0 if free, 1 if stopped but set up by others, None if in use. Asking claims nothing."""
    if mem32[register(machine, _CTRL)] >> (machine & 3) & 1:
        return None
    for port in ports:
        if port.id == machine:
            return None
    execctrl = mem32[register(machine, _EXECCTRL)]
    return 0 if execctrl == _EXECCTRL_AT_RESET or execctrl & 15 == MARK else 1


def _wifi_machine() -> int:
    """The one that Wi-Fi takes when it starts, or 0 on a board without."""
    return (8 if RP2350 else 4) if hasattr(Pin.board, "WL_GPIO0") else 0
