"""What goes wrong with other drivers, for Strip and Lanes alike.

The faults that need real interrupts or a real heap are in emulated/test_faults.py.
"""

import gc
import itertools

import pytest
from leds import FIVE, SHEETS, SK, frames, grb, noise, open_lanes, open_strip, sent
from rzled import Strip
from rzled_tools.sim import Board
from rzled_tools.wire import judge

KINDS = pytest.mark.parametrize("kind", [open_strip, open_lanes], ids=["strip", "lanes"])


def blinker(slots=2):
    import rp2

    @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
    def blink():
        set(pins, 1)[31]  # noqa: F821
        for _ in range(slots - 1):
            set(pins, 0)[31]  # noqa: F821

    return blink


@pytest.mark.parametrize("name", FIVE)
def test_frames_sent_back_to_back_never_merge(board, open_output, name):
    output, pixels = open_output(2, 20, name)
    chain = board.chain(2, SHEETS[name], 60)
    for colour in (1, 2, 3), (4, 5, 6):
        pixels.fill(colour)
        output.show()
    output.wait()
    assert chain.report.widths_ns["reset"][0] > SHEETS[name].reset_ns
    assert chain.colours == [(4, 5, 6)] * 20 + [(0, 0, 0)] * 40


@pytest.mark.parametrize("n", range(1, 13))
def test_a_frame_needs_no_cpu_and_every_bit_of_a_kind_has_one_width(board, open_output, n):
    import machine

    output, pixels = open_output(2, n, "WS2813C_2020")
    pictures = [noise(3 * n, seed) for seed in range(4)]
    for picture in pictures:
        pixels.buf[:] = picture
        output.show()
    machine.disable_irq()
    board.advance(ms=4)
    assert frames(board.edges(2), "WS2813C_2020") == [grb(picture) for picture in pictures]
    widths = judge(board.edges(2), output.chip).widths_ns
    for phase in "t0h", "t0l", "t1h", "t1l":
        assert widths[phase] == (getattr(output.timing, phase + "_ns"),) * 2


def test_the_line_is_driven_low_and_a_reset_precedes_the_first_frame(board, open_output):
    from machine import Pin

    Pin(2, Pin.IN, Pin.PULL_UP)
    output, pixels = open_output(2, 3, "WS2813C_2020")
    assert not output.busy
    pixels.fill(0xFFFFFF)
    output.show()
    output.close()
    _pulled_up, (driven_ns, _), *edges = board.edges(2)
    assert edges[0][0] - driven_ns > 280_000
    assert len(edges) == 3 * 24 * 2
    assert board.level(2) == 0 and "mode=OUT" in repr(Pin(2))


def test_no_edge_comes_before_the_first_frame(board, open_output):
    open_output(2, 3)[0].close()
    open_output(2, 3)
    board.advance(ms=5)
    assert board.edges(2) == []


def test_drawing_the_next_frame_does_not_tear_the_one_on_the_wire(board, open_output):
    output, pixels = open_output(2, 300)
    pictures = [noise(900, seed) for seed in range(4)]
    for pause_us, picture in zip((0, 100, 8000, 0), pictures, strict=True):
        pixels.buf[:] = picture
        output.show()
        pixels.fill(0xFFFFFF)
        board.advance(us=pause_us)
    output.wait()
    assert frames(board.edges(2)) == [grb(picture) for picture in pictures]


def test_an_open_output_outlives_its_last_reference(board, open_output):
    output, pixels = open_output(2, 100)
    pixels.buf[:] = noise(300)
    output.show()
    del output, pixels
    gc.collect()
    board.advance(ms=4)
    assert frames(board.edges(2)) == [grb(noise(300))]


def test_a_new_clock_is_solved_for_at_the_next_show(board, open_output):
    import machine

    output, pixels = open_output(2, 5, "E6Z4020")
    pixels.buf[:] = noise(15)
    for clock_mhz in 250, 48, 133:
        machine.freq(clock_mhz * 10**6)
        assert sent(board, output) == grb(noise(15))


def test_a_clock_too_slow_is_refused_until_it_is_raised_again(board, open_output):
    import machine

    output, _ = open_output(2, 1, "E6Z4020", skew_ns=-225)
    machine.freq(18_000_000)
    with pytest.raises(ValueError, match=r"E6Z4020's t1l_ns \(250, 380\) at 18000000 Hz"):
        output.show()
    assert board.edges(2) == []
    machine.freq(125_000_000)
    output.show()
    output.wait()
    assert len(board.edges(2)) == 48


def test_opening_on_a_held_pin_closes_the_old_output_after_its_frame(board, open_output):
    old, pixels = open_output(2, 50)
    pixels.fill(0x010203)
    old.show()
    new = Strip(2, 1, SK)
    new.show()
    new.wait()
    assert frames(board.edges(2)) == [b"\x02\x01\x03" * 50, bytes(3)]
    assert len(board.usage().state_machines) == 1
    with pytest.raises(ValueError, match="closed"):
        old.show()


def test_100_opens_and_closes_give_everything_back(board, open_output):
    before = board.usage()
    for turn, name in zip(range(100), itertools.cycle([*FIVE, "COMMON", "APA106"])):
        output, pixels = open_output(2, 1, name, order="RGB")
        pixels[0] = turn
        assert sent(board, output) == bytes([0, 0, turn])
        if turn % 3 != 1:
            output.close()
    assert board.usage() == before


def test_other_peoples_machines_and_programs_are_left_alone(board, open_output):
    import rp2

    rp2.StateMachine(3, blinker(), freq=100_000, set_base=20).active(1)
    not_started = rp2.StateMachine(2, blinker(), freq=100_000, set_base=21)
    output, _ = open_output(2, 3)
    assert sent(board, output) == bytes(9)
    output.close()
    not_started.active(1)
    board.advance(ms=5)
    for pin in 20, 21:
        times_ns = [ns for ns, _ in board.edges(pin)]
        assert {b - a for a, b in itertools.pairwise(times_ns)} == {320_000}
    assert board.usage().instruction_slots == (4, 0)


def test_a_machine_taken_by_other_code_is_reported_and_left_to_it(board, open_output):
    import rp2

    output, _ = open_output(2, 100, sm=1)
    output.show()
    rp2.StateMachine(1, blinker(), freq=100_000, set_base=20).active(1)
    with pytest.raises(RuntimeError, match="other code has taken state machine 1"):
        output.show()
    output.close()
    assert board.usage() == ((2, 0), (1,), ())


@pytest.mark.parametrize("short_of", ["state machine", "instruction slots", "DMA channel"])
def test_running_out_is_named_and_leaks_nothing(board, open_output, short_of):
    import rp2

    if short_of == "state machine":
        program = blinker()
        held = [rp2.StateMachine(at, program, freq=2000).active(1) for at in range(8)]
    elif short_of == "instruction slots":
        held = [rp2.PIO(block).add_program(blinker(25)) for block in range(2)]
    else:
        held = [rp2.DMA() for _ in range(12)]
    before = board.usage()
    with pytest.raises(OSError, match=short_of):
        open_output(2, 3)
    assert board.usage() == before and board.edges(2) == [] and held


@pytest.mark.parametrize("after_us", [100, 3000, 7500, 7900])
def test_the_frame_after_ctrl_c_is_exact(board, open_output, after_us):
    output, pixels = open_output(2, 256)
    pixels.buf[:] = noise(768, 1)
    output.show()
    pixels.buf[:] = noise(768, 2)
    board.interrupt_in(us=after_us)
    with pytest.raises(KeyboardInterrupt):
        output.show()
        output.wait()
    pixels.buf[:] = noise(768, 3)
    output.show()
    output.wait()
    first, *_, last = frames(board.edges(2))
    assert (first, last) == (grb(noise(768, 1)), grb(noise(768, 3)))


def test_ctrl_c_at_any_moment_of_opening_leaks_nothing(board, open_output):
    before = board.usage()
    for after_us in range(1, 400, 5):
        board.interrupt_in(us=after_us)
        with pytest.raises(KeyboardInterrupt):
            open_output(2, 3)
            board.advance(ms=1)
        Strip(2, 1).close()
        assert board.usage() == before, after_us


@KINDS
@pytest.mark.parametrize("version", [(1, 23, 0), (1, 26, 0), (1, 28, 0)])
@pytest.mark.parametrize("other_channel", [False, True])
def test_the_frame_after_a_soft_reset_is_exact(kind, version, other_channel):
    with Board(version=version) as board:
        import rp2

        spare = rp2.DMA() if other_channel else None  # so that the stale one is not ours next time
        output, pixels = kind(2, 200)
        pixels.fill(0xFFFFFF)
        output.show()
        board.advance(ms=2)
        board.soft_reset()
        output, pixels = kind(2, 5)
        pixels.buf[:] = noise(15)
        seen = len(board.edges(2))
        output.show()
        board.advance(ms=10)
        assert frames(board.edges(2)[seen:]) == [grb(noise(15))]
        assert board.usage().state_machines == (3,)
        del spare


def test_an_old_dma_interrupt_does_not_end_a_frame_early(board, open_output):
    import rp2

    used = rp2.DMA()
    ctrl = used.pack_ctrl(irq_quiet=False)
    used.config(read=bytearray(4), write=bytearray(4), count=1, ctrl=ctrl, trigger=True)
    used.close()
    output, pixels = open_output(2, 100)
    pixels.fill(0x010101)
    output.show()
    assert output.busy
    output.wait()
    assert board.colours(2, SK) == [(1, 1, 1)] * 100


def test_what_was_set_is_read_back(board, open_output):
    output, pixels = open_output(2, 2, order="BRG", brightness=0.01, gamma=2.8, max_ma=3)
    pixels[0] = 200, 100, 3
    output.show()
    assert pixels[0] == (200, 100, 3) and bytes(pixels.buf[:3]) == bytes([200, 100, 3])


@pytest.mark.parametrize("idle_us", [3_600_000_000, 2**29 + 1000, 2**30])
def test_show_does_not_wait_after_a_long_idle_time(board, open_output, idle_us):
    output, _ = open_output(2, 100)
    output.show()
    board.advance(us=idle_us)
    before_ns = board.now_ns
    output.show()
    assert board.now_ns - before_ns < 100_000
    output.wait()
    assert len(frames(board.edges(2))) == 2
