"""E1.31 and Art-Net."""

import re

import pytest
from leds import noise
from rzled_dev.stream_packets import (
    ARTNET_POLL,
    ARTNET_SYNC,
    artnet,
    e131,
    e131_sync,
    universes,
)
from stream_parsers import artnet_screen, e131_screen

FIRST, SECOND, THIRD = (noise(1200, seed) for seed in range(3))
OTHER = b"another sender.."
either = pytest.mark.parametrize(
    "screen_of, encode", [(e131_screen, e131), (artnet_screen, artnet)], ids=["e131", "artnet"]
)


def frame(encode, picture, sequence, first=1, channels=510, pad_to=0, **fields):
    return [
        encode(levels.ljust(pad_to, b"\0"), number, sequence, **fields)
        for number, levels in enumerate(universes(picture, channels), first)
    ]


@either
@pytest.mark.parametrize("channels, pad_to", [(510, 0), (510, 512), (512, 0), (512, 512), (99, 0)])
def test_universes_follow_each_other(screen_of, encode, channels, pad_to):
    screen = screen_of(400, 254, channels)
    for sequence, picture in enumerate([FIRST, SECOND], 1):
        screen.send(*frame(encode, picture, sequence, 254, channels, pad_to))
    assert screen.frames == [FIRST, SECOND] and not screen.faults


@either
def test_the_order_of_universes_does_not_matter(screen_of, encode):
    screen = screen_of(400, 1)
    screen.send(*frame(encode, FIRST, 1)[::-1], *frame(encode, SECOND, 2)[::-1])
    assert screen.frames == [FIRST, SECOND]


@either
@pytest.mark.parametrize("lost", range(3))
def test_after_a_lost_universe_frames_are_whole_again(screen_of, encode, lost):
    screen = screen_of(400, 1)
    for sequence, picture in enumerate([FIRST, FIRST, SECOND, THIRD], 1):
        packets = frame(encode, picture, sequence)
        screen.send(*(packets[:lost] + packets[lost + 1 :] if picture is SECOND else packets))
        screen.wait(16)
    assert len(screen.frames) == 4 and screen.frames[-1] == THIRD
    assert screen.faults == {"incomplete": 1, "lost": 1}


@either
@pytest.mark.parametrize(
    "first, channels, ours, told",
    [
        (9, 510, 510, "universe 11 came, but this board takes 1 to 3"),
        (2, 510, 510, "690 of 1200 channels came"),
        (1, 512, 510, "universe 2 holds 512 channels, but this board takes 510"),
        (1, 510, 512, "universe 2 holds 510 channels, but this board takes 512"),
        (1, 510, 512, "universe 3 has levels beyond channel 176"),
    ],
)
def test_wrong_settings_are_named(screen_of, encode, first, channels, ours, told):
    screen = screen_of(400, 1, ours)
    screen.send(*frame(encode, FIRST, 1, first, channels))
    screen.wait(11)
    assert told in repr(screen.stats)


@either
def test_late_packets_are_dropped_but_a_restart_is_not(screen_of, encode):
    screen = screen_of(1, 1)
    for sequence in 254, 255, 254, 1, 238, 237, 238:
        screen.send(encode(bytes([sequence] * 3), 1, sequence))
    screen.wait(2501)
    screen.send(encode(b"new", 1, 230))
    assert [frame[0] for frame in screen.frames] == [254, 255, 1, 237, 238, ord("n")]
    assert screen.faults["late"] == 2


@either
def test_a_repeated_sequence_number_is_late_only_in_e131(screen_of, encode):
    screen = screen_of(400, 1)
    screen.send(*frame(encode, FIRST, 7), *frame(encode, bytes(1200), 7))
    wanted = ([FIRST], {"late": 3}) if encode is e131 else ([FIRST, bytes(1200)], {})
    assert (screen.frames, screen.faults) == wanted


def padded_faults(screen, encode, pictures, channels):
    for sequence, picture in enumerate(pictures, 1):
        screen.send(*frame(encode, picture, sequence, 1, channels, 512))
        screen.wait(11)
    return repr(screen.stats).partition("\n")[2]


@either
@pytest.mark.parametrize(
    "shape, ours, picture, theirs, told",
    [
        ((200, 3), 512, b"\xc8\x40\x03" * 200, 510, "holds 510 channels, but this board takes 512"),
        ((200, 3), 512, b"\xff\0\0" * 200, 510, "holds 510 channels, but this board takes 512"),
        ((200, 3), 510, b"\xff\0\0" * 200, 512, "holds 512 channels, but this board takes 510"),
        ((4, 4), 510, b"\xff\0\0" * 4, 510, "end after 4 RGB pixels; .* set the sender to RGBW"),
        ((300, 4), 512, b"\0\0\x09" * 300, 512, "end after 300 RGB pixels"),
        ((60, 3), 510, b"\0\x09\0" * 50, 510, "only 50 of 60 pixels have been lit"),
        ((300, 4), 512, b"\x09\0\0\0" * 299, 512, "only 299 of 300 pixels have been lit"),
    ],
    ids=range(7),
)
def test_wrong_settings_are_named_in_spite_of_padding(
    screen_of, encode, shape, ours, picture, theirs, told
):
    assert re.search(
        told, padded_faults(screen_of([shape], 1, ours), encode, [picture] * 4, theirs)
    )


@either
@pytest.mark.parametrize("channels", [510, 512])
@pytest.mark.parametrize("colour", ["ff0000", "00ff00", "0000ff", "000000", "ff000000", "000000ff"])
def test_right_settings_get_no_fault_for_a_plain_colour_or_once_a_wipe_has_passed(
    screen_of, encode, channels, colour
):
    colour = bytes.fromhex(colour)
    steps = [(colour * n).ljust(400 * len(colour), b"\0") for n in (170, 300, 399, 400)]
    for pictures in [steps[-1]] * 5, [step for step in steps for _ in range(5)]:
        screen = screen_of([(400, len(colour))], 1, channels)
        assert padded_faults(screen, encode, pictures, channels) == ""


@pytest.mark.parametrize("numbers", [[0], [9], range(256), range(1, 256)], ids=str)
def test_art_net_senders_count_every_packet_from_0_or_1_or_not_at_all(numbers):
    screen = artnet_screen(3, 0, 3)
    for packet in range(600):
        screen.send(artnet(b"abc", packet % 3, numbers[packet % len(numbers)]))
    assert len(screen.frames) == 200 and not screen.faults


@either
def test_the_universes_must_exist(screen_of, encode):
    last = 63999 if encode is e131 else 32767
    with pytest.raises(ValueError, match=f"need 2 universes from {last}, but .* last is {last}"):
        screen_of(171, last)


@either
def test_bad_packets_set_nothing(screen_of, encode):
    screen, good = screen_of(2, 1), encode(b"abcdef", 1, 1)
    screen.send(*(good[:length] for length in range(len(good))))
    screen.send(b"?" + good[1:], encode(bytes(513), 1, 1))
    screen.wait(5000)
    assert not screen.frames and set(screen.faults) == {"malformed", "cut_off"}


def test_preview_data_other_start_codes_and_terminations_are_not_levels():
    screen = e131_screen(1)
    screen.send(e131(b"abc", 1, 1, options=0x80), e131(b"abc", 1, 2, start_code=0xDD))
    screen.send(e131(b"abc", 1, 3, options=0x40))
    assert not screen.frames and screen.faults == {"not_levels": 2}


@pytest.mark.parametrize("terminates", [True, False])
def test_the_highest_priority_holds_a_universe_until_it_leaves(terminates):
    screen = e131_screen(1)
    screen.send(e131(b"low", 1, 1), e131(b"same", 1, 50, sender=OTHER))
    screen.send(e131(b"top", 1, 0, priority=101, sender=OTHER), e131(b"no!", 1, 2))
    assert "priority 100 gave way to one with 101" in repr(screen.stats)
    screen.send(e131(b"no!", 1, 3, options=0x40), e131(b"no!", 1, 4))
    if terminates:
        screen.send(e131(b"end", 1, 1, priority=101, options=0x40, sender=OTHER))
    else:
        screen.wait(2501)
    screen.send(e131(b"yes", 1, 5))
    assert screen.frames == [b"low", b"top", b"yes"]


def test_e131_waits_for_the_sync_that_its_data_names():
    screen = e131_screen(400)
    for number, picture in enumerate([FIRST, SECOND]):
        screen.send(*frame(e131, picture, number, sync=7), e131_sync(8), e131_sync(7, OTHER))
        screen.wait(200)
        assert len(screen.frames) == number
        screen.send(e131_sync(7))
    screen.send(*frame(e131, THIRD, 2))
    assert screen.frames == [FIRST, SECOND, THIRD] and not screen.faults


def test_ledfx_names_a_sync_that_never_arrives():
    screen = e131_screen(400)
    for number, picture in enumerate([FIRST, SECOND, THIRD]):
        screen.send(*frame(e131, picture, number, pad_to=512, sync=63999))
    assert screen.frames == [FIRST, SECOND, THIRD] and screen.faults == {"sync": 1}


@pytest.mark.parametrize(
    "screen_of, encode, sync",
    [(e131_screen, e131, e131_sync(9)), (artnet_screen, artnet, ARTNET_SYNC)],
    ids=["xlights", "artnet"],
)
def test_a_sync_that_the_data_does_not_name_counts_from_the_first_for_4_s(screen_of, encode, sync):
    screen = screen_of(400, 1)
    screen.send(*frame(encode, FIRST, 1), sync, *frame(encode, SECOND, 2))
    screen.wait(3000)
    assert screen.frames == [FIRST]
    screen.send(sync, *frame(encode, THIRD, 3))
    screen.wait(4001)
    screen.send(*frame(encode, FIRST, 4))
    assert screen.frames == [FIRST, SECOND, THIRD, FIRST]


def test_a_given_sync_universe_is_joined_and_waited_for_from_the_start():
    screen = e131_screen(400, sync=9)
    screen.send(*frame(e131, FIRST, 1), e131_sync(8))
    assert not screen.frames and screen.parser.groups == [9, 1, 2, 3]
    screen.send(e131_sync(9))
    assert screen.frames == [FIRST]


def test_art_polls_replies_name_each_universe_once():
    screen, ip, mac = artnet_screen(8, 0x12FE, 3), bytes([192, 0, 2, 2]), b"abcdef"
    assert screen.send(ARTNET_POLL, ARTNET_SYNC) == [True, False]
    named = []
    for index, reply in enumerate(screen.parser.replies(ARTNET_POLL, ip, mac), 1):
        assert len(reply) == 239 and reply[:16] == b"Art-Net\0\0\x21" + ip + b"\x36\x19"
        assert reply[26:32] == b"rzled\0" and reply[200:207] == b"\0" + mac and reply[211] == index
        ports = reply[173]
        assert reply[174:178] == (b"\x80" * ports).ljust(4, b"\0")
        named += [reply[18] << 8 | reply[19] << 4 | low for low in reply[190 : 190 + ports]]
    assert named == list(range(0x12FE, 0x1306))
    assert screen.send(reply) == [False] and not screen.faults
