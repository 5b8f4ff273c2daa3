"""The stand-in for stock neopixel. emulated/test_neopixel.py compares it with the real one."""

import pytest
from leds import frames
from rzled import Strip, chips
from rzled_tools.wire import judge


@pytest.fixture
def make(board):
    from machine import Pin
    from rzled.neopixel import NeoPixel

    return lambda pin, *args, **options: NeoPixel(Pin(pin, Pin.OUT), *args, **options)


def test_write_returns_once_the_frame_is_out_and_frames_never_merge(board, make):
    leds = make(2, 2)
    for red in 1, 2:
        leds[-1] = (red, 7, 9, "ignored")
        leds.write()
        assert board.colours(2) == [(0, 0, 0), (red, 7, 9)] == list(leds)
    assert len(frames(board.edges(2), chips.COMMON)) == 2


def test_objects_are_made_again_and_again_on_many_pins_and_never_closed(board, make):
    strips = [Strip(20 + at, 1) for at in range(7)]
    for turn in range(60):
        leds = make(turn // 2 % 15, 1 + turn // 30)
        leds.fill((turn, 0, 0))
        leds.write()
    for pin in range(15):
        shown = [frame[1] for frame in frames(board.edges(pin), chips.COMMON)]
        assert shown == [2 * pin, 2 * pin + 1, 2 * pin + 30, 2 * pin + 31]
    assert len(board.usage().state_machines) == len(strips) + 1


def test_buf_pin_and_timing_may_be_rebound(board, make):
    from machine import Pin

    leds = make(2, 1)
    for leds.buf in bytearray(b"abc"), b"abcdef", memoryview(b"xyz"), bytearray():
        leds.write()
    assert frames(board.edges(2), chips.COMMON) == [b"abc", b"abcdef", b"xyz"]
    leds.buf, leds.pin, leds.timing = b"ZZZ", Pin(3), (320, 640, 640, 320)
    leds.write()
    assert frames(board.edges(3), "E6Z4020") == [b"ZZZ"]


@pytest.mark.parametrize(
    "options, chip",
    [({"timing": 0}, "WS2811_400K"), ({"chip": "e6z4020"}, "E6Z4020"), ({}, "COMMON")],
)
def test_timing_or_chip_picks_the_table(board, make, options, chip):
    leds = make(2, 1, **options)
    leds[0] = 1, 2, 3
    leds.write()
    report = judge(board.edges(2), chips.get(chip))
    assert report.in_spec and report.frames == [b"\2\1\3"]
    assert leds.timing == tuple(report.widths_ns[name][0] for name in ("t0h", "t0l", "t1h", "t1l"))


@pytest.mark.parametrize(
    "timing", [(400, 850, 800, 450), [350, 800, 700, 600], (800, 1700, 1600, 900)]
)
def test_a_timing_tuple_is_followed_as_given(board, make, timing):
    leds = make(2, 1, 3, timing)
    leds[0] = 0x0F, 0x0F, 0x0F
    leds.write()
    times_ns = [ns for ns, _ in board.edges(2)]
    widths_ns = [times_ns[at + 1] - times_ns[at] for at in (0, 1, 8, 9)]
    assert widths_ns == pytest.approx(list(timing), abs=16) and leds.timing == timing


def test_a_strip_and_a_neopixel_take_a_pin_from_each_other(board, make):
    leds = make(2, 1)
    leds.write()
    Strip(2, 2).show()
    leds.write()
    assert frames(board.edges(2), chips.COMMON) == [bytes(3), bytes(6), bytes(3)]


def test_a_callback_may_write_in_the_middle_of_another_write(board, make):
    from machine import Timer

    main, status = make(2, 20), make(3, 1)
    for after_us in range(10, 1500, 31):
        Timer(mode=Timer.ONE_SHOT, freq=1e6 / after_us, callback=lambda _: status.write())
        main.write()
        board.advance(ms=3)
    assert frames(board.edges(2), chips.COMMON) == [bytes(60)] * 49
    assert frames(board.edges(3), chips.COMMON) == [bytes(3)] * 49


def test_a_write_whose_slots_are_taken_as_it_changes_timing_moves_on(board, make, monkeypatch):
    import rp2

    fast, slow = make(2, 1), make(3, 1, timing=0)
    remove = rp2.PIO.remove_program

    def remove_and_lose(block, program):
        monkeypatch.undo()
        remove(block, program)
        filler = rp2.PIOASMEmit().prog
        filler[0].extend([0xA042] * 32)
        block.add_program(filler)

    monkeypatch.setattr(rp2.PIO, "remove_program", remove_and_lose)
    slow.write()
    fast.write()
    assert board.usage().instruction_slots == (32, 12)
    assert (
        frames(board.edges(2), chips.COMMON)
        == frames(board.edges(3), chips.WS2811_400K)
        == [bytes(3)]
    )
