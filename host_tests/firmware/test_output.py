"""Opening, showing and closing."""

import itertools

import pytest
from leds import SK, frames, grb, noise, sent
from rzled import Lanes, Strip, chips


def test_the_first_example_of_the_manual(board):
    strip = Strip(2, 3, chips.WS2813C_2020)
    strip.fill(0x000820)
    strip[0] = (255, 0, 0)
    assert sent(board, strip) == bytes.fromhex("00ff00 080020 080020")
    assert board.colours(2, strip.chip) == [(255, 0, 0), (0, 8, 32), (0, 8, 32)]
    assert Strip(3, 1).chip is chips.COMMON


def test_a_pin_is_a_number_a_name_or_a_pin(board, open_output):
    from machine import Pin

    for number, pin in (4, 4), (6, "GP6"), (8, Pin(8)), (25, "LED"):
        assert sent(board, open_output(pin, 1)[0], number) == bytes(3)


@pytest.mark.parametrize("channels", ["RGB", "RGBW"])
def test_every_order_goes_out_as_spelt(board, open_output, channels):
    for order in map("".join, itertools.permutations(channels)):
        output, pixels = open_output(2, 2, order=order.lower())
        pixels.fill(tuple(channels.encode()))
        assert sent(board, output) == order.encode() * 2


def test_show_returns_at_once_and_wait_when_the_last_led_has_latched(board, open_output):
    output, pixels = open_output(2, 1000, "SK6813_EC20")
    chain = board.chain(2, "SK6813_EC20", 1000)
    pixels.fill(7)
    before_ns = board.now_ns
    output.show()
    assert output.busy and board.now_ns - before_ns < 100_000
    output.wait()
    assert not output.busy and chain.colours[-1] == (0, 0, 7)
    assert board.now_ns - board.edges(2)[-1][0] < 80_000 + 1000 * 500 + 200_000


def test_busy_is_over_after_a_sleep_without_being_polled(board, open_output):
    output, _ = open_output(2, 1000, "SK6813_EC20")
    output.show()
    board.advance(ms=33)
    assert not output.busy


def test_show_async_yields_where_show_would_wait(board, open_output):
    import asyncio

    output, pixels = open_output(2, 500)
    turns_ns = []

    async def other_work():
        while True:
            turns_ns.append(board.now_ns)
            await asyncio.sleep_ms(0)

    async def animate():
        task = asyncio.create_task(other_work())
        for level in range(4):
            pixels.fill(level)
            await output.show_async()
        task.cancel()

    asyncio.run(animate())
    output.wait()
    assert frames(board.edges(2)) == [bytes([0, 0, level]) * 500 for level in range(4)]
    assert turns_ns[-1] - turns_ns[0] > 44_000_000
    assert max(b - a for a, b in itertools.pairwise(turns_ns)) < 1_000_000


def test_a_loop_of_show_async_on_an_idle_wire_still_lets_others_run(board):
    import asyncio

    ran = []

    async def main():
        async def other():
            ran.append(True)

        task = asyncio.create_task(other())
        await Strip(2, 1).show_async()
        assert ran and task

    asyncio.run(main())


def test_close_finishes_the_frame_frees_everything_and_is_safe_twice(board, open_output):
    before = board.usage()
    output, pixels = open_output(2, 40)
    with output as entered:
        pixels.buf[:] = noise(120)
        entered.show()
    assert frames(board.edges(2)) == [grb(noise(120))]
    assert board.colours(2, SK) == list(pixels) and board.usage() == before
    output.close()
    output.wait()
    assert not output.busy
    with pytest.raises(ValueError, match="closed"):
        output.show()


BAD = [
    ({"pin": 30}, ValueError, "must be 0 to 2., not 30"),
    ({"pin": -1}, ValueError, "not -1"),
    ({"pin": "GP99"}, ValueError, "pin 'GP99' is none"),
    ({"pin": 2.0}, TypeError, "pin must be .* not 2.0"),
    ({"n": 0}, ValueError, "n must be 1 to 500000, not 0"),
    ({"n": 10**9}, ValueError, "not 1000000000"),
    ({"n": 2.5}, TypeError, "n must be an int, not 2.5"),
    ({"chip": "sk6850"}, ValueError, "nearest are .*SK68"),
    ({"chip": 2812}, TypeError, "not 2812"),
    ({"order": "GRR"}, ValueError, "once each, not 'GRR'"),
    ({"order": (1, 0, 2)}, TypeError, "order must be a string"),
    ({"fps": 0}, ValueError, "fps.* not 0"),
    ({"fps": "fast"}, TypeError, "\"max\".* not 'fast'"),
    ({"fps": 100_000}, ValueError, "out of reach"),
    ({"brightness": 255}, ValueError, "brightness must be 0 to 1, not 255"),
    ({"brightness": float("nan")}, ValueError, "not nan"),
    ({"gamma": 0}, ValueError, "gamma must be 0.1 to 10, not 0"),
    ({"white": (256, 0, 0)}, ValueError, "0 to 255, not 256"),
    (
        {"max_ma": 0.5},
        ValueError,
        "at least the .* mA that . dark SK6805_EC20 pixels draw, not 0.5",
    ),
    ({"skew_ns": 400}, ValueError, "t0h_ns .* with skew_ns=400"),
    ({"sm": 8}, ValueError, "sm must be 0 to 7, not 8"),
    ({"sm": 2}, OSError, "state machine 2 is in use"),
]


@pytest.mark.parametrize("change, error, words", BAD)
def test_a_bad_argument_is_named_and_changes_nothing(board, open_output, change, error, words):
    old, _ = Strip(2, 1, SK), Strip(9, 1, SK)
    before = board.usage()
    with pytest.raises(error, match=words):
        open_output(**{"pin": 2, "n": 3} | change)
    assert board.usage() == before and board.edges(2) == []
    assert sent(board, old) == bytes(3)


@pytest.mark.parametrize(
    "name, value",
    [("brightness", -0.1), ("brightness", "1"), ("gamma", None), ("white", "warm"), ("max_ma", 0)],
)
def test_a_bad_setting_leaves_the_old_one(board, open_output, name, value):
    output, pixels = open_output(2, 1, brightness=0.5, gamma=2, white=0xFF8080, max_ma=100)
    pixels[0] = 0xF0F0F0
    before = getattr(output, name), sent(board, output)
    with pytest.raises((ValueError, TypeError)):
        setattr(output, name, value)
    assert (getattr(output, name), sent(board, output)) == before


@pytest.mark.parametrize("name, value", [("order", "RGB"), ("chip", "ws2811"), ("dither", True)])
def test_what_is_fixed_at_opening_says_so(board, open_output, name, value):
    output, _ = open_output(2, 1)
    with pytest.raises(AttributeError, match=f"{name} is fixed; open the output again"):
        setattr(output, name, value)
    assert (output.order, output.chip, output.dither) == ("GRB", chips.get(SK), False)


def test_a_callback_may_call_show_in_the_middle_of_another(board, open_output):
    from machine import Timer

    output, pixels = open_output(2, 30)
    pixels.buf[:] = noise(90)
    for after_us in range(10, 1000, 7):
        Timer(mode=Timer.ONE_SHOT, freq=1e6 / after_us, callback=lambda _: output.show())
        output.show()
        output.show()
        board.advance(ms=3)
    assert frames(board.edges(2)) == [grb(noise(90))] * 3 * 142


@pytest.mark.parametrize(
    "arguments, words",
    [
        ((20, 11, 5), "the first of 11 pins must be 0 to 19, not 20"),
        ((0, 0, 5), "count must be 1 to 32, not 0"),
        ((0, 31, 5), "31 pins"),
        ((0, 3, [5, 5]), "n has 2 lengths for 3 lanes"),
        ((0, 2, [5, 0]), "n must be 1 to"),
    ],
)
def test_bad_lanes_are_refused(board, arguments, words):
    with pytest.raises(ValueError, match=words):
        Lanes(*arguments)


def test_lanes_can_take_every_pin(board):
    lanes = Lanes(0, 30, 1, SK)
    lanes[-1][0] = 0x010203
    assert sent(board, lanes, 29) == b"\x02\x01\x03"
    with pytest.raises(IndexError, match="lane 30 is out of range; there are 30"):
        lanes[30]


def test_a_callback_may_show_and_close_in_the_middle_of_a_show(board, open_output):
    from machine import Timer

    def switch_off(_):
        pixels.fill(0)
        output.show()
        output.close()

    before = board.usage()
    output, pixels = open_output(2, 100)
    pixels.fill(0x010101)
    output.show()
    Timer(mode=Timer.ONE_SHOT, period=1, callback=switch_off)
    output.show()
    assert frames(board.edges(2)) == [b"\1" * 300, bytes(300)] and board.usage() == before


def test_a_setting_changed_in_the_middle_of_a_show_waits_for_the_next(board, open_output):
    from machine import Timer

    output, pixels = open_output(2, 200)
    pixels.fill(0x808080)
    for after_us in range(5500, 6500, 25):
        output.brightness = 1
        output.show()
        Timer(
            mode=Timer.ONE_SHOT,
            freq=1e6 / after_us,
            callback=lambda _: setattr(output, "brightness", 0.5),
        )
        output.show()
        output.wait()
    assert set(frames(board.edges(2))) == {b"\x80" * 600, b"\x40" * 600}


def test_each_show_from_either_core_sends_one_whole_frame(board, open_output):
    import _thread

    output, pixels = open_output(2, 30)
    pixels.buf[:] = noise(90)

    def show():
        for _ in range(20):
            output.show()

    _thread.start_new_thread(show, ())
    show()
    board.advance(ms=25)
    assert frames(board.edges(2)) == [grb(noise(90))] * 40
