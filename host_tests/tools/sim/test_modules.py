"""The stand-ins refuse what MicroPython refuses, and keep its traps."""

import errno

import pytest
from rzled_tools.sim import Board, Hang, Unsupported

SETUP = """
import machine, rp2, time
from machine import Pin
def nops(count, **options):
    @rp2.asm_pio(**options)
    def program():
        for _ in range(count):
            nop()
    return program
"""


@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ("Pin(30)", ValueError, "invalid pin"),
        ("Pin('GP24')", ValueError, "unknown named pin"),
        ("rp2.PIO(2)", ValueError, "invalid PIO"),
        ("rp2.StateMachine(8)", ValueError, "invalid StateMachine"),
        ("rp2.StateMachine(0, nops(1), freq=1000)", ValueError, "freq out of range"),
        ("rp2.StateMachine(0, nops(1), freq=8e6)", TypeError, "can't convert float to int"),
        ("rp2.StateMachine(0, nops(1)[1:])", ValueError, "requested length 9"),
        ("[rp2.PIO(0).add_program(nops(17)) for _ in 'ab']", OSError, "ENOMEM"),
        ("[rp2.DMA() for _ in range(13)]", OSError, "EBUSY"),
        ("rp2.DMA().pack_ctrl(size=4)", ValueError, "bad field value"),
        ("rp2.DMA().pack_ctrl(inc_read_rev=1)", TypeError, "inc_read_rev"),
        ("rp2.DMA().config(read=None)", TypeError, "can't convert NoneType"),
        ("d = rp2.DMA(); d.close(); d.close(); d.count", ValueError, "channel closed"),
        ("rp2.asm_pio(sideset_init=2)(lambda: nop().side(0)[16])", Exception, "delay too large"),
        ("rp2.asm_pio()(lambda: nop().side(0))", Exception, "no sideset"),
        ("rp2.asm_pio()(lambda: jmp('away'))", Exception, "unknown label away"),
        ("T = 3; rp2.asm_pio()(lambda: nop()[T])", NameError, "'T'"),
        ("machine.freq(123_456_000)", ValueError, "cannot change frequency"),
        ("machine.mem32[0x50200002]", ValueError, "not aligned"),
        ("machine.Timer(0)", ValueError, "Timer doesn't exist"),
        ("time.sleep_ms(0.5)", TypeError, "can't convert float to int"),
        ("time.ticks_add(0, 1 << 29)", OverflowError, "ticks interval overflow"),
        ("time.perf_counter()", AttributeError, "perf_counter"),
        ("import network", ImportError, "network"),
        ("machine.I2CTarget(0)", Unsupported, "machine.I2CTarget is not simulated"),
        ("machine.I2C(0, scl=Pin(3))", ValueError, "bad SCL pin"),
        ("machine.SPI(0, sck=Pin(10))", ValueError, "bad SCK pin"),
        ("machine.UART(0, tx=Pin(4))", ValueError, "bad TX pin"),
        ("machine.ADC(Pin(2))", ValueError, "ADC capabilities"),
        ("machine.PWM(Pin(2)).freq(7)", ValueError, "freq too small"),
        ("machine.WDT(timeout=9000)", ValueError, "exceeds 8388"),
        ("import bluetooth; bluetooth.BLE()", Unsupported, "bluetooth.BLE"),
        ("machine.mem32[0x40050000]", Unsupported, "0x40050000"),
        ("import asyncio; asyncio.run(asyncio.Event().wait())", Hang, "asyncio"),
    ],
)
def test_refusals(rzled_board, code, error, message):
    with pytest.raises(error, match=message):
        exec(SETUP + code, {})


@pytest.fixture
def nops():
    def make(count, **options):
        names = {}
        exec(SETUP, names)
        return names["nops"](count, **options)

    return make


@pytest.mark.parametrize(("version", "length"), [((1, 25, 0), 8), ((1, 26, 0), 9)])
def test_programs_fill_from_the_top_and_the_list_grew_in_1_26(nops, version, length):
    with Board(version=version) as board:
        import rp2

        first, second = nops(4), nops(5)
        for id, program in enumerate((first, first, second)):
            rp2.StateMachine(id, program)
        assert (len(first), first[1], second[1]) == (length, 28, 23)
        rp2.PIO(0).remove_program(first)
        assert (first[1], board.usage().instruction_slots) == (-1, (5, 0))


@pytest.mark.parametrize(("version", "chain_to"), [((1, 25, 0), 0), ((1, 26, 0), 1)])
def test_the_rp2350_has_more_of_everything_and_another_dma_layout(version, chain_to):
    with Board("pico2", version=version):
        import os

        import machine
        import rp2

        channels = [rp2.DMA() for _ in range(16)]
        assert (machine.freq(), repr(rp2.StateMachine(11))) == (150_000_000, "StateMachine(11)")
        assert os.uname().machine.endswith("RP2350")
        dma = channels[1]
        assert dma.unpack_ctrl(dma.pack_ctrl())["chain_to"] == chain_to
        dma.config(count=9, ctrl=1 | 4 << 17, trigger=True)  # waits for machine 0's RX FIFO
        assert dma.ctrl >> 26 == 1
        machine.mem32[0x5000_0464] = 2
        assert not dma.active()


@pytest.mark.parametrize(
    ("model", "id", "slots"), [("pico_w", 4, (0, 6)), ("pico2_w", 8, (0, 0, 6))]
)
def test_wifi_takes_its_share_at_first_use_and_keeps_it(model, id, slots):
    with Board(model) as board:
        import rp2
        from machine import Pin

        assert Pin("LED") is Pin.board.WL_GPIO0
        assert board.usage().dma_channels == ()
        Pin("LED", Pin.OUT)
        board.soft_reset()
        assert board.usage() == (slots, (), (0, 1))
        with pytest.raises(ValueError, match="claimed by external resource"):
            rp2.StateMachine(id)


@pytest.mark.rzled_board("pico_w")
def test_merely_naming_every_machine_starves_wifi(rzled_board):
    import network
    import rp2

    for id in range(8):
        rp2.StateMachine(id)
    with pytest.raises(OSError) as failure:
        network.WLAN()
    assert failure.value.args == (errno.EPERM,)


def test_soft_reset_frees_python_s_claims_but_leaves_the_pin_high(rzled_board, nops):
    import rp2

    clean = rzled_board.usage()
    rp2.StateMachine(5, nops(3, set_init=rp2.PIO.OUT_HIGH), set_base="GP7").active(1)
    assert rzled_board.usage() == ((0, 3), (5,), ())
    rzled_board.soft_reset()
    assert (rzled_board.usage(), rzled_board.level(7)) == (clean, 1)


def test_a_pin_can_be_inverted_taken_from_pio_pulled_up_and_shorted(rzled_board, nops):
    import rp2
    from machine import Pin, mem32

    rp2.StateMachine(0, nops(1, set_init=rp2.PIO.OUT_LOW), set_base=Pin(2)).active(1)
    mem32[0x4001_4000 + 0x2000 + 8 * 2 + 4] = 1 << 8
    assert Pin(2).value() == 1
    assert Pin(2, Pin.OUT, value=0).value() == 0
    pin, falls = Pin(2, Pin.IN, Pin.PULL_UP), []
    pin.irq(falls.append, Pin.IRQ_FALLING)
    rzled_board.hold_low(2)
    assert (pin(), falls) == (0, [pin])
    assert [level for _, level in rzled_board.edges(2)] == [1, 0, 1, 0]


def test_ticks_wrap_and_polling_makes_progress(rzled_board):
    import utime

    rzled_board.advance(us=2**30 - 100)
    start = utime.ticks_us()
    while utime.ticks_diff(utime.ticks_us(), start) < 200:
        pass
    assert utime.ticks_us() < 200 < start


def test_stock_neopixel_holds_interrupts_off_so_a_timer_loses_ticks(rzled_board):
    from machine import Pin, Timer
    from neopixel import NeoPixel

    pixels, ticks = NeoPixel(Pin(2), 1000), []
    pixels[999] = (1, 2, 259)
    Timer(freq=1000, callback=ticks.append)
    pixels.write()
    assert len(ticks) == 8  # of 30: the depth of the queue
    rzled_board.advance(ms=1)
    assert rzled_board.colours(2)[998:] == [(0, 0, 0), (1, 2, 3)]


def test_asyncio_runs_on_virtual_time(rzled_board, capsys):
    import time

    import uasyncio as asyncio
    from machine import Timer

    flag, log = asyncio.ThreadSafeFlag(), []

    async def note(name, wait):
        await wait
        log.append((name, time.ticks_ms()))

    async def fail():
        raise ValueError("in a task")

    async def main():
        Timer(mode=Timer.ONE_SHOT, period=30, callback=lambda _: flag.set())
        await asyncio.gather(note("flag", flag.wait()), note("nap", asyncio.sleep_ms(20)))
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for_ms(asyncio.sleep(7200), 3_600_000)
        return time.ticks_ms()

    asyncio.create_task(fail())  # before any loop runs, as MicroPython allows
    assert asyncio.run(main()) == 3_600_030
    assert log == [("nap", 20), ("flag", 30)]
    assert "ValueError: in a task" in capsys.readouterr().err


@pytest.mark.parametrize(("model", "chains"), [("pico", False), ("pico2", True)])
def test_aborting_a_channel_triggers_its_chain_on_the_rp2350(model, chains):
    with Board(model):
        import rp2

        first, second = rp2.DMA(), rp2.DMA()
        second.config(count=9, ctrl=second.pack_ctrl(treq_sel=4))
        first.config(count=9, ctrl=first.pack_ctrl(treq_sel=4, chain_to=1), trigger=True)
        first.active(0)
        assert (first.active(), second.active()) == (False, chains)


def test_a_button_works_against_the_pull_and_fires_interrupts(rzled_board):
    import time

    from machine import Pin

    up, down, log = Pin(14, Pin.IN, Pin.PULL_UP), Pin(15, Pin.IN, Pin.PULL_DOWN), []
    up.irq(lambda pin: log.append((time.ticks_ms(), pin.value())))
    rzled_board.press(14, for_ms=20, at_ms=10)
    rzled_board.press(15, for_ms=None)
    time.sleep(1)
    assert (log, down.value()) == ([(10, 0), (30, 1)], 1)
    assert (rzled_board.polled_pins, rzled_board.irq_pins) == ({14: 2, 15: 1}, (14,))
