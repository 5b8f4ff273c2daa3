import json

import pytest
from leds import noise
from rzled_dev.stream_packets import DDP_SYNC, ddp, ddp_frame
from stream_parsers import ddp_screen

FIRST, SECOND, THIRD = (noise(3000, seed) for seed in range(3))

# Type, whether the sequence counts packets, its first number, and whether every packet pushes.
HABITS = {
    "ledfx and hyperhdr": (0x0B, False, 1, False),
    "hyperion": (0x8B, True, 0, False),
    "xlights and fpp": (0x00, True, 1, False),
    "openrgb": (0x01, False, 0, True),
    "python-led-ddp": (0x0D, True, 1, False),
}


@pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
def test_each_senders_habits_give_whole_frames_and_no_faults(habit):
    kind, counts_packets, lowest, always_pushes = habit
    screen, pictures = ddp_screen(1000), [FIRST, SECOND] * 10
    for number, picture in enumerate(pictures):
        for part, at in enumerate(range(0, 3000, 1440)):
            sequence = lowest + (3 * number + part if counts_packets else number) % (16 - lowest)
            flags = 0x40 | (always_pushes or part == 2)
            screen.send(ddp(picture[at : at + 1440], at, flags, sequence, kind))
        assert screen.frames == pictures[: number + 1]
    assert not screen.faults


def test_a_timecode_is_skipped():
    screen = ddp_screen(2)
    screen.send(ddp(b"abcdef", flags=0x51))
    assert screen.frames == [b"abcdef"]


@pytest.mark.parametrize(
    "kind, data, expected",
    [
        (0x1B, b"abcW", b"abcW"),
        (0x9B, b"abcW", b"abcW"),
        (0, b"abcW", b"abcW"),
        (1, b"abc", b"abc\0"),
    ],
)
def test_the_type_tells_rgbw_from_rgb(kind, data, expected):
    screen = ddp_screen([(1, 4)])
    screen.send(ddp(data, kind=kind))
    assert screen.frames == [expected]


def test_a_board_takes_its_part_of_a_show_and_waits_for_the_push_in_anothers():
    screen = ddp_screen(100, offset=90_000 + 1300)
    for number, picture in enumerate([FIRST, SECOND]):
        *packets, last = ddp_frame(picture, 90_000)
        screen.send(*packets)
        screen.wait(30)
        assert len(screen.frames) == number
        screen.send(last)
        assert screen.frames[-1] == picture[1300:1600]


def test_a_wrong_offset_or_count_is_named():
    screen = ddp_screen(100)
    screen.send(ddp(FIRST[:300], 9000))
    assert not screen.frames
    assert "for offset 9000, but this board takes 300 bytes from offset=0" in repr(screen.stats)
    for n in 90, 110:
        screen = ddp_screen(100)
        screen.send(ddp(FIRST[: 3 * n]))
        assert screen.frames == [FIRST[: min(300, 3 * n)].ljust(300, b"\0")]
        assert f"the sender has {n} pixels, but the outputs have 100" in repr(screen.stats)


def test_what_a_sender_leaves_out_stays_until_the_leds_go_dark():
    screen = ddp_screen(1000)
    screen.send(*ddp_frame(FIRST), ddp_frame(SECOND)[-1])
    screen.blank()
    screen.send(ddp_frame(THIRD)[-1])
    assert screen.frames[1:] == [FIRST[:2880] + SECOND[2880:], bytes(2880) + THIRD[2880:]]


def test_a_push_that_is_always_lost_is_not_waited_for_again():
    screen = ddp_screen(1000)
    screen.send(*ddp_frame(FIRST)[:2], *ddp_frame(SECOND)[:2])
    screen.wait(11)
    assert screen.frames == [picture[:2880] + bytes(120) for picture in (FIRST, SECOND)]
    assert screen.faults == {"sync": 1, "incomplete": 2}
    assert "2880 of 3000 channels came" in repr(screen.stats)


def test_a_sender_that_never_pushes_is_late_once():
    screen = ddp_screen(1000)
    screen.send(*ddp_frame(FIRST, push=False))
    screen.wait(251)
    screen.send(*ddp_frame(SECOND, push=False))
    assert screen.frames == [FIRST, SECOND]


def test_frames_wait_for_a_bare_push_until_three_are_missed():
    screen = ddp_screen(1000)
    screen.send(*ddp_frame(FIRST, push=False))
    screen.wait(200)
    assert not screen.frames
    screen.send(DDP_SYNC)
    for picture in SECOND, FIRST, SECOND:
        screen.send(*ddp_frame(picture, push=False))
        screen.wait(500)
    assert screen.frames == [FIRST]
    screen.send(*ddp_frame(THIRD, push=False))
    assert screen.frames == [FIRST, SECOND, THIRD]


def test_a_gap_in_the_sequence_is_named():
    screen = ddp_screen(1)
    screen.send(*(ddp(b"abc", sequence=number) for number in (14, 15, 1, 3)))
    assert len(screen.frames) == 4 and screen.faults == {"lost": 1}


@pytest.mark.parametrize(
    "packet, faults",
    [
        (b"", {"malformed": 1}),
        (ddp(b"abc", flags=0x81), {"malformed": 1}),
        (ddp(b"abcdef")[:-2], {"cut_off": 1}),
        (ddp(b"abc", 0xFFFFFFFF), {"offset": 1}),
        (ddp(b"abc", target=250), {}),
        (ddp(b"abc", flags=0x45), {}),
        (ddp(b"abc", flags=0x49), {}),
    ],
)
def test_what_is_not_pixels_sets_none(packet, faults):
    screen = ddp_screen(2)
    assert screen.send(packet) == [False]
    screen.wait(5000)
    assert not screen.frames and screen.faults == faults


def test_xlights_discovers_the_board_and_its_channels():
    screen, answers = ddp_screen([(100, 3), (75, 4)]), {}
    for target in 251, 250:
        query = bytes([0x42, 0, 0, target]) + bytes(6)
        assert screen.send(query) == [True]
        [reply] = screen.parser.replies(query, bytes([192, 0, 2, 2]), b"\1\2\3\4\5\xff")
        assert reply[:10] == ddp(reply[10:], flags=0x45, kind=0, target=target)[:10]
        answers |= json.loads(reply[10:])
    assert answers["status"].keys() >= {"man", "mod", "ver"}
    assert sum((port["ts"] + 1) * port["l"] * 3 for port in answers["config"]["ports"]) == 600
