"""What differs on boards with Wi-Fi and on the RP2350."""

import pytest
from leds import FIVE, SK, grb, noise, sent
from rzled import Lanes, Strip
from rzled_tools.sim import Board


def open_all(chips=(SK,)):
    strips = []
    with pytest.raises(OSError, match=r"no .*(state machine|instruction slots)"):
        for pin in range(20):
            strips.append(Strip(pin, 5, chips[pin % len(chips)]))
    return strips


@pytest.mark.parametrize(
    "model, version, machines",
    [
        ("pico", (1, 23, 0), 8),
        ("pico_w", (1, 23, 0), 7),
        ("pico_w", (1, 28, 0), 7),
        ("pico2", (1, 24, 0), 8),
        ("pico2", (1, 28, 0), 12),
        ("pico2_w", (1, 25, 0), 8),
        ("pico2_w", (1, 28, 0), 11),
    ],
)
def test_every_usable_machine_drives_a_strip(model, version, machines):
    with Board(model, version=version) as board:
        strips = open_all()
        assert len(strips) == machines
        for pin, strip in enumerate(strips):
            strip.buf[:] = noise(15, pin)
            assert sent(board, strip, pin) == grb(noise(15, pin))


@pytest.mark.parametrize("model", ["pico_w", "pico2_w"])
@pytest.mark.parametrize("wifi_first", [False, True])
@pytest.mark.parametrize("chips", [(SK,), (*FIVE, "APA106", "WS2811_400K", "SM16703", "WS2815")])
def test_wifi_starts_whatever_rzled_has_taken(model, wifi_first, chips):
    with Board(model) as board:
        import network

        if wifi_first:
            network.WLAN().active(True)
        strips = open_all(chips)
        channels = len(strips) + 2
        network.WLAN().active(True)
        assert len(board.usage().dma_channels) == channels
        assert sent(board, strips[-1], len(strips) - 1) == bytes(15)


@pytest.mark.rzled_board("pico_w")
def test_wifis_pins_are_refused(board):
    for make in lambda: Strip(25, 1), lambda: Lanes(20, 4, 1):
        with pytest.raises(ValueError, match="belongs to Wi-Fi"):
            make()
    with pytest.raises(ValueError, match="'LED' is none of this board's GPIOs"):
        Strip("LED", 1)


@pytest.mark.rzled_board("pico2", version=(1, 26, 0))
def test_lanes_on_the_third_pio_survive_a_soft_reset_and_pass_the_selftest(board):
    Lanes(2, 9, 100, SK, sm=9).show()
    board.advance(ms=1)
    board.soft_reset()
    lanes = Lanes(2, 9, 2, SK, sm=9)
    lanes.fill(0x010203)
    assert sent(board, lanes, 10) == b"\2\1\3" * 2
    assert lanes.selftest()


@pytest.mark.rzled_board("pico2")
def test_a_block_whose_gpio_base_is_moved_is_passed_over(board):
    from machine import mem32

    mem32[0x50200168] = 16
    assert sent(board, Strip(2, 1, SK)) == bytes(3)
    assert board.usage().instruction_slots[0] == 0
    with pytest.raises(OSError, match="state machine 1 is in a block whose gpio_base is moved"):
        Strip(3, 1, sm=1)


@pytest.mark.rzled_board("pico2", version=(1, 26, 0))
def test_aborting_a_channel_does_not_trigger_channel_0(board):
    import rp2

    other, stale, target = rp2.DMA(), rp2.DMA(), bytearray(4)
    other.config(read=b"oops", write=target, count=1, ctrl=other.pack_ctrl())
    stale.config(
        read=target,
        write=0x50200010,
        count=99,
        ctrl=stale.pack_ctrl(treq_sel=0, inc_write=0),
        trigger=True,
    )
    stale.close()  # up to 1.26 it stays busy, and is the one that the strip gets
    assert sent(board, Strip(2, 1, SK)) == bytes(3)
    assert target == bytes(4)
