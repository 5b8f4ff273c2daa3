"""The assembler and the PIO against other people's, on seeded random programs.

Where a peer departs from the RP2040 datasheet, the generator leaves that case out and
test_pio.py holds us to the datasheet instead.
"""

import random
from collections import deque

import pytest
from pioemu import State, emulate
from rp2040py.rp2040 import RP2040
from rzled_tools.sim.hardware.soc import Soc
from rzled_tools.sim.models import RP2040 as MCU
from rzled_tools.sim.modules import rp2

PIO0 = 0x5020_0000
CONDITIONS = {"!x": "not_x", "x--": "x_dec", "!y": "not_y", "y--": "y_dec", "x!=y": "x_not_y"}
CONDITIONS |= {"pin": "pin", "!osre": "not_osre"}


def statements(rng, length):
    """One of each instruction, as pioasm and as MicroPython spell it."""
    pick, bits, level, index = rng.choice, rng.randint(1, 32), rng.randrange(2), rng.randrange(8)
    label, condition = f"l{rng.randrange(length)}", pick(list(CONDITIONS))
    source = pick(["pins", "x", "y", "null", "isr", "osr"])
    out = pick(["pins", "x", "y", "null", "pindirs", "pc", "isr", "exec"])
    mov = pick(["pins", "x", "y", "exec", "pc", "isr", "osr"])
    moved = pick([source, "status"])
    set_, waited = pick(["pins", "x", "y", "pindirs"]), pick(["gpio", "pin", "irq"])
    block = pick(["block", "noblock"])
    return [
        ("nop", "nop()"),
        (f"jmp {label}", f"jmp('{label}')"),
        (f"jmp {condition} {label}", f"jmp({CONDITIONS[condition]}, '{label}')"),
        (f"wait {level} {waited} {index}", f"wait({level}, {waited}, {index})"),
        (f"wait {level} irq {index} rel", f"wait({level}, irq, rel({index}))"),
        (f"in {source}, {bits}", f"in_({source}, {bits})"),
        (f"out {out}, {bits}", f"out({out}, {bits})"),
        (f"push {block}", f"push({block})"),
        (f"push iffull {block}", f"push(iffull, {block})"),
        ("pull", "pull()"),
        (f"pull ifempty {block}", f"pull(ifempty, {block})"),
        (f"mov {mov}, {moved}", f"mov({mov}, {moved})"),
        (f"mov {mov}, ~{moved}", f"mov({mov}, invert({moved}))"),
        (f"mov {mov}, ::{moved}", f"mov({mov}, reverse({moved}))"),
        (f"irq {index}", f"irq({index})"),
        (f"irq wait {index} rel", f"irq(block, rel({index}))"),
        (f"irq clear {index}", f"irq(clear, {index})"),
        (f"set {set_}, {bits - 1}", f"set({set_}, {bits - 1})"),
    ]


def test_asm_pio_gives_the_opcodes_of_adafruit_pioasm():
    pioasm = pytest.importorskip("adafruit_pioasm")
    for seed in range(150):
        rng = random.Random(seed)
        side_bits, optional, length = rng.randrange(4), rng.randrange(2), rng.randint(2, 32)
        theirs = [f".side_set {side_bits}{' opt' * optional}"] if side_bits else []
        ours = ["def program():"]
        for address in range(length):
            text, call = rng.choice(statements(rng, length))
            if side_bits and not (optional and address % 2):
                side = rng.randrange(1 << side_bits)
                text, call = f"{text} side {side}", f"{call}.side({side})"
            delay = rng.randrange(32 >> side_bits + (optional and side_bits > 0))
            theirs += [f"l{address}:", f"{text} [{delay}]"]
            ours += [f" label('l{address}')", f" {call}[{delay}]"]
        names = {}
        exec("\n".join(ours), names)
        program = rp2.asm_pio(sideset_init=(2,) * side_bits or None)(names["program"])
        assert program[0] == pioasm.assemble("\n".join(theirs)), seed


def random_opcode(rng, length, peer, autopull):
    pick, bits = rng.choice, rng.randint(1, 31)
    sources = [1, 2, 3, 6, 7]
    choices = [
        0x0000 | pick([0, 1, 2, 2, 3, 4, 4, 5]) << 5 | rng.randrange(length),
        0x4000 | pick(sources[: 4 if autopull else 5]) << 5 | bits,
        0x6000 | pick([0, 0, 1, 2, 3]) << 5 | bits,
        0x6000 | pick([0, 1, 2]) << 5 | bits,
        0xA000 | pick([0, 1, 2]) << 5 | rng.randrange(2) << 3 | pick(sources[:4]),
        0xE000 | pick([0, 1, 2]) << 5 | rng.randrange(32),
    ]
    if not autopull:  # both peers refill late, which these would show
        choices += [0x80A0, 0x00E0 | rng.randrange(length), 0xA020 | pick(sources)]
    if peer == "rp2040py":
        choices += [
            0x8000 | rng.randrange(2) << 5,
            0x6000 | pick([4, 6]) << 5 | bits,
            0xA000 | pick([1, 2, 6]) << 5 | 0x10 | pick(sources[:4]),
            0xC000 | rng.randrange(2) << 6 | rng.randrange(2) << 4 | rng.randrange(8),
            0xE080 | rng.randrange(32),
        ]
        if not autopull:
            choices += [0x8080, 0xA025, 0xA0E1]
    return pick(choices) | rng.randrange(32) << 8


def load(write, machine, opcodes, words, clkdiv, execctrl, shiftctrl, pinctrl):
    for address, opcode in enumerate(opcodes):
        write(PIO0 + 0x48 + 4 * address, opcode)
    for offset, value in {0xC8: clkdiv, 0xCC: execctrl, 0xD0: shiftctrl, 0xDC: pinctrl}.items():
        write(PIO0 + offset + 0x18 * machine, value)
    for word in words:
        write(PIO0 + 0x10 + 4 * machine, word)
    write(PIO0 + 0xD8 + 0x18 * machine, 0x80A0)  # pull, so that all start with a full OSR
    write(PIO0 + 0xD8 + 0x18 * machine, 0x0000)


def test_random_programs_run_cycle_for_cycle_as_on_rp2040py():
    peer, changes = RP2040(), 0
    for seed in range(250):
        rng = random.Random(seed)
        length, machine, autopull = rng.randint(3, 16), rng.randrange(4), rng.randrange(2)
        side_count, divider = rng.randint(2, 4), rng.randint(1, 3)
        setup = (
            machine,
            [random_opcode(rng, length, "rp2040py", autopull) for _ in range(length)],
            [rng.getrandbits(32) for _ in range(4)],
            divider << 16,
            rng.randrange(4) << 29 | length - 1 << 12 | rng.randrange(2) << 7 | rng.randrange(21),
            rng.getrandbits(12) << 18 | autopull << 17 | rng.randrange(2) << 16,
            side_count << 29 | 5 << 26 | rng.randint(1, 12) << 20 | rng.getrandbits(15) & 0x3DEF,
        )
        block = peer.pio[0]
        block.reset()
        soc = Soc(MCU, 125_000_000)
        load(peer.write_uint32, *setup)
        load(soc.write, *setup)
        theirs, ours = block.machines[machine], soc.blocks[0].machines[machine]
        theirs.enabled = True
        soc.write(PIO0, 0x101 << machine)
        start, before = theirs.cycles, None
        for _ in range(60):
            began = theirs.cycles - start
            theirs.step()
            if theirs.waiting:  # it has half done the instruction that stalls
                break
            soc.run_to((began * divider + 1) * 8)
            state = (ours.pc, ours.x, ours.y, soc.read(PIO0 + 0x3C), soc.read(PIO0 + 0x40))
            pads = [peer.read_uint32(PIO0 + offset) for offset in (0x3C, 0x40)]
            assert state == (theirs.pc, theirs.x, theirs.y, *pads), seed
            assert ours.time == (theirs.cycles - start) * divider << 8, seed
            assert (ours.isr, soc.read(PIO0 + 0x30)) == (
                theirs.input_shift_reg & 0xFFFF_FFFF,
                block.irq,
            ), seed
            changes += state != before
            before = state
        assert list(ours.rx) == [theirs.rx_fifo.pull() for _ in range(theirs.rx_fifo.item_count)]
    assert changes > 5000


def test_long_runs_end_in_the_state_that_pioemu_reaches():
    cycles_compared = 0
    for seed in range(150):
        rng = random.Random(seed)
        length, out_right, in_right = rng.randint(3, 12), rng.randrange(2), rng.randrange(2)
        opcodes = [random_opcode(rng, length, "pioemu", False) for _ in range(length)]
        words = [rng.getrandbits(32) for _ in range(4)]
        steps = emulate(
            [*opcodes, 0x80A0, 0x0000],
            initial_state=State(program_counter=length, transmit_fifo=deque(words)),
            stop_when=lambda opcode, state: (
                state.clock > 1000 or (opcode & 0xE0FF == 0x80A0 and not state.transmit_fifo)
            ),
            shift_isr_right=bool(in_right),
            shift_osr_right=bool(out_right),
            out_count=32,  # its MOV PINS writes all 32, whatever the count
            side_set_base=10,
            side_set_count=2,
            wrap_top=length - 1,
        )
        *_, (_, last) = steps
        soc = Soc(MCU, 125_000_000)
        settings = (length - 1 << 12, out_right << 19 | in_right << 18)
        load(
            soc.write,
            0,
            opcodes,
            words,
            1 << 16,
            *settings,
            2 << 29 | 5 << 26 | 32 << 20 | 10 << 10,
        )
        soc.write(PIO0, 1)
        soc.run_to((last.clock - 2) * 8)
        ours = soc.blocks[0].machines[0]
        assert (ours.pc, ours.x, ours.y, ours.isr, ours.osr, soc.read(PIO0 + 0x3C)) == (
            last.program_counter,
            last.x_register & 0xFFFF_FFFF,
            last.y_register & 0xFFFF_FFFF,
            last.input_shift_register.contents,
            last.output_shift_register.contents,
            last.pin_values,
        ), seed
        cycles_compared += last.clock
    assert cycles_compared > 50_000


def test_the_result_does_not_depend_on_how_time_is_cut_or_who_else_runs():
    """With DMA, fractional dividers and a neighbour that forces lockstep."""
    for seed in range(60):
        results = []
        for step_ns, neighbour in ((20_000, False), (40, False), (1000, True)):
            rng = random.Random(seed)
            length, autopull = rng.randint(3, 10), rng.randrange(2)
            opcodes = [random_opcode(rng, length, "rp2040py", seed % 2) for _ in range(length)]
            soc, edges = Soc(MCU, 125_000_000), {}
            soc.gpio.listeners.append(
                lambda pin, times, _, edges=edges: edges.setdefault(pin, []).extend(times.tolist())
            )
            settings = (rng.randint(256, 700) << 8, length - 1 << 12, autopull << 17)
            load(soc.write, 0, opcodes, [1], *settings, 2 << 29 | 3 << 26 | 3 << 20 | 3 << 10)
            soc.blocks[0].driver.directions = 31
            for pin in range(5):
                soc.set_function(pin, 6)
            data = rng.randbytes(400)
            for offset, value in enumerate((soc.ram.address_of(data), PIO0 + 0x10, 100, 0x19)):
                soc.write(0x5000_0000 + 4 * offset, value)
            soc.write(PIO0, 1)
            if neighbour:
                soc.write(0x5030_0048, 0x00C0)  # jmp pin, 0
                soc.write(0x5030_00C8, 9 << 16)
                soc.write(0x5030_0000, 1)
            for time_ns in range(step_ns, 20_001, step_ns):
                soc.run_to(time_ns)
            soc.gpio.flush()
            sm = soc.blocks[0].machines[0]
            results.append((edges, sm.pc, sm.x, sm.y, sm.osr, list(sm.tx), list(sm.rx)))
        assert results[0] == results[1] == results[2], seed
