"""PIO and DMA as the RP2040 datasheet has them, where no peer agrees or reaches."""

# ruff: noqa: F821

from array import array
from itertools import pairwise

import pytest
from rzled_tools.sim import Board, Hang, Unsupported

CYCLE_NS = 8
PIO0, FDEBUG = 0x5020_0000, 0x5020_0008


def cycles_between_edges(board, pin):
    return [(b[0] - a[0]) // CYCLE_NS for a, b in pairwise(board.edges(pin))]


def started(id, body, freq=-1, pins=None, **options):
    import rp2

    machine = rp2.StateMachine(id, rp2.asm_pio(**options)(body), freq, **pins or {})
    machine.active(1)
    return machine


def square_wave():
    set(pins, 1)
    set(pins, 0)


def serial():
    out(pins, 1)[9]


def test_a_fractional_divider_mixes_its_two_neighbours(rzled_board):
    started(0, square_wave, 50_000_000, {"set_base": 2}, set_init=2)
    rzled_board.advance(us=1)
    assert cycles_between_edges(rzled_board, 2)[:6] in ([2, 3] * 3, [3, 2] * 3)


def test_side_set_lands_before_a_stall_and_the_delay_comes_after_it(rzled_board):
    def program():
        pull().side(1)[7]
        nop().side(0)[1]

    machine = started(0, program, pins={"sideset_base": 2}, sideset_init=2)
    rzled_board.advance(ms=1)
    assert rzled_board.level(2) == 1
    machine.put(0)
    put_ns = rzled_board.now_ns
    rzled_board.advance(us=1)
    assert rzled_board.edges(2)[1:] == [(put_ns + 8 * CYCLE_NS, 0), (put_ns + 10 * CYCLE_NS, 1)]


def test_autopull_costs_a_cycle_only_after_a_stall(rzled_board):
    import rp2

    machine = started(0, serial, pins={"out_base": 2}, out_init=2, autopull=True, pull_thresh=8)
    dma = rp2.DMA()
    ctrl = dma.pack_ctrl(size=0, inc_write=0, treq_sel=0)
    dma.config(read=b"\xaa" * 20, write=machine, count=20, ctrl=ctrl, trigger=True)
    triggered_ns = rzled_board.now_ns
    rzled_board.advance(us=50)
    assert rzled_board.edges(2)[0] == (triggered_ns + CYCLE_NS, 1)
    assert cycles_between_edges(rzled_board, 2) == [10] * 159


def test_an_empty_osr_refills_while_other_instructions_run(rzled_board):
    def program():
        label("empty")
        jmp(not_osre, "full")
        jmp("empty")
        label("full")
        pull()  # does nothing, the OSR being full
        out(isr, 32)
        push()

    machine = started(0, program, autopull=True)
    rzled_board.advance(ms=3_600_000)  # polling in vain costs no real time either
    machine.put(array("I", [7, 9]))
    assert (machine.get(), machine.get()) == (7, 9)


def test_ifempty_iffull_and_noblock(rzled_board):
    def program():
        set(x, 21)
        pull(noblock)  # from X
        out(y, 3)
        pull(ifempty)  # not yet
        in_(y, 4)
        push(iffull)  # not yet
        out(y, 3)
        in_(y, 4)
        push(iffull)
        out(null, 32)
        mov(isr, osr)
        push()
        pull()

    machine = started(0, program, out_shiftdir=1, pull_thresh=6, push_thresh=8)
    assert (machine.get(), machine.get()) == (0x52, 0)


def test_autopush_stalls_on_a_full_fifo_and_loses_nothing(rzled_board):
    from machine import mem32

    def program():
        label("next")
        in_(x, 8)
        jmp(x_dec, "next")

    machine = started(0, program, autopush=True, push_thresh=8, fifo_join=2)
    assert (machine.rx_fifo(), mem32[FDEBUG]) == (8, 1)
    assert list(machine.get(bytearray(12))) == [0, *range(255, 244, -1)]


def test_txstall_is_set_again_while_the_stall_lasts(rzled_board):
    from machine import mem32

    machine = started(1, serial, 10_000, autopull=True)
    rzled_board.advance(ms=1)
    mem32[FDEBUG] = 2 << 24
    rzled_board.advance(ms=1)
    assert mem32[FDEBUG] == 2 << 24
    machine.put(0)
    mem32[FDEBUG] = 2 << 24
    rzled_board.advance(ms=1)
    assert mem32[FDEBUG] == 0


def test_out_exec_takes_the_next_cycle_and_only_the_executed_delay(rzled_board):
    import rp2

    def program():
        out(exec, 16)[20]

    machine = started(0, program, pins={"set_base": 2}, set_init=2, autopull=True)
    machine.put(rp2.asm_pio_encode("set(pins, 1)[4]", 0) << 16 | 0xE000)
    rzled_board.advance(us=1)
    assert cycles_between_edges(rzled_board, 2) == [6]


def test_exec_works_on_a_stopped_machine_and_may_stall(rzled_board):
    import rp2
    from machine import mem32

    machine = rp2.StateMachine(0, rp2.asm_pio(out_init=2)(serial), out_base=2)
    machine.exec("pull()")
    assert mem32[PIO0 + 0xCC] < 0  # EXEC_STALLED is the sign bit
    machine.put(1 << 31)
    machine.exec("out(pins, 1)")
    assert (rzled_board.level(2), machine.active()) == (1, False)


def test_machines_take_turns_through_irq_flags(rzled_board):
    def leader():
        pull()
        set(pins, 1)
        irq(block, rel(1))
        set(pins, 0)

    def follower():
        wait(1, irq, 2)
        set(pins, 1)[9]
        set(pins, 0)

    started(0, follower, pins={"set_base": 3}, set_init=2)
    machine = started(1, leader, pins={"set_base": 2}, set_init=2)
    rzled_board.advance(ms=3_600_000)
    machine.put(0)
    rzled_board.advance(us=1)
    start_ns = rzled_board.edges(2)[0][0]
    seen = [[(ns - start_ns) // CYCLE_NS for ns, _ in rzled_board.edges(pin)] for pin in (2, 3)]
    assert seen == [[0, 4], [3, 13]]


def test_a_machine_follows_a_pin_that_another_block_drives(rzled_board):
    def echo():
        wait(1, pin, 0)
        set(pins, 1)
        wait(0, gpio, 2)
        set(pins, 0)

    started(4, echo, pins={"in_base": 2, "set_base": 3}, set_init=2)
    started(0, serial, pins={"out_base": 2}, out_init=2, autopull=True).put(0xB2C8_0000)
    rzled_board.advance(ms=3_600_000)
    assert len(rzled_board.edges(2)) == 10
    assert rzled_board.edges(3) == [(ns + 4 * CYCLE_NS, to) for ns, to in rzled_board.edges(2)]


def test_of_two_machines_writing_a_pin_in_one_cycle_the_higher_wins(rzled_board):
    import rp2
    from machine import mem32

    for id, level in ((0, 0), (1, 1)):

        @rp2.asm_pio(set_init=2)
        def program():
            set(pins, level)  # noqa: B023

        rp2.StateMachine(id, program, set_base=2)
    mem32[PIO0 + 0x2000] = 0x303
    rzled_board.advance(us=1)
    assert [level for _, level in rzled_board.edges(2)] == [1]


def test_an_irq_instruction_calls_the_handler(rzled_board):
    def program():
        irq(rel(0))[9]

    calls = []
    machine = started(2, program, 10_000)
    machine.irq(calls.append)
    rzled_board.advance(ms=4.5)
    assert calls == [machine] * 5


def test_a_change_of_clock_changes_the_pulses(rzled_board):
    import machine

    started(0, square_wave, 125_000, {"set_base": 2}, set_init=2)
    rzled_board.advance(us=50)
    machine.freq(250_000_000)
    rzled_board.advance(us=50)
    widths_ns = [b[0] - a[0] for a, b in pairwise(rzled_board.edges(2))]
    assert (widths_ns[0], widths_ns[-1]) == (8000, 4000)
    assert 20_833 in widths_ns or 20_834 in widths_ns  # at 48 MHz, on the way


def send(data, machine, **fields):
    import rp2

    dma = rp2.DMA()
    ctrl = dma.pack_ctrl(inc_write=0, treq_sel=0, **fields)
    dma.config(read=data, write=machine, count=len(data) // 4, ctrl=ctrl, trigger=True)
    return dma


def loop_back():
    pull()
    mov(isr, osr)
    push()


def test_dma_reads_the_buffer_as_it_goes_so_tearing_shows(rzled_board):
    machine, data = started(0, loop_back), bytearray(b"\0\0\0\1" * 20)
    dma = send(memoryview(data)[4:], machine, bswap=1)
    assert (dma.active(), dma.count) == (True, 10)  # four in each FIFO, and one in the machine
    data[3::4] = bytes([2]) * 20
    assert list(machine.get(array("I", [0] * 19))) == [1] * 9 + [2] * 10
    assert not dma.active()


def test_dma_drains_the_rx_fifo_chains_and_interrupts(rzled_board):
    import rp2

    machine, received, copy, calls = started(0, loop_back), bytearray(80), bytearray(80), []
    sink, copier = rp2.DMA(), rp2.DMA()
    copier.config(read=received, write=copy, count=20, ctrl=copier.pack_ctrl(irq_quiet=0))
    copier.irq(calls.append)
    ctrl = sink.pack_ctrl(inc_read=0, treq_sel=4, chain_to=copier.channel)
    sink.config(read=machine, write=received, count=20, ctrl=ctrl, trigger=True)
    send(bytes(range(80)), machine, ring_size=4)
    rzled_board.advance(us=100)
    assert (copy, calls) == (bytes(range(16)) * 5, [copier])


def test_a_buffer_keeps_its_address_while_garbage_comes_and_goes(rzled_board):
    from machine import mem32
    from uctypes import addressof

    kept = array("I", [5, 6])
    address = addressof(kept)
    assert max(addressof(bytearray(1000)) for _ in range(1000)) < 0x2004_0000
    assert (addressof(kept), mem32[address + 4]) == (address, 6)


@pytest.mark.parametrize(("version", "survives"), [((1, 26, 1), True), ((1, 27, 0), False)])
@pytest.mark.parametrize("ending", ["close", "soft reset", "collect"])
def test_a_channel_outlives_its_owner_before_1_27(version, survives, ending):
    with Board(version=version) as board:
        import gc

        from machine import mem32

        dma = send(bytearray(400), started(0, loop_back))
        if ending == "collect":
            del dma
            gc.collect()
        else:
            dma.close() if ending == "close" else board.soft_reset()
        assert board.usage().dma_channels == ()
        assert mem32[0x5000_0010] >> 24 & 1 == survives


def test_waiting_for_a_stopped_machine_is_an_error_not_a_hang(rzled_board):
    import rp2

    with pytest.raises(Hang, match=r"StateMachine\(3\).put\(\)"):
        rp2.StateMachine(3).put(bytes(5))


def test_an_instruction_that_the_rp2040_lacks_is_named(rzled_board):
    started(0, lambda: word(0xA063))
    with pytest.raises(Unsupported, match="0xa063"):
        rzled_board.advance(us=1)
