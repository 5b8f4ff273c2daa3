"""Every parser gets mutated, cut and reordered input. RZLED_FUZZ_PACKETS=1000000 is a long run.

Under CPython the kernels' buffers check their bounds, so a stray write raises.
"""

import os
import random
from functools import partial

import pytest
from rzled._outputs import stream_player
from rzled.stream import _assembler, _serial
from rzled_dev import stream_packets as build
from stream_parsers import artnet_screen, ddp_screen, e131_screen, serial_screen

PACKETS = int(os.environ.get("RZLED_FUZZ_PACKETS", 12_000))
SERIAL = [
    build.adalight,
    partial(build.adalight, counts_all=True),
    build.awa,
    partial(build.awa, calibration=b"\xff\xa0\xa0\xa0"),
    build.tpm2,
]


@pytest.fixture(autouse=True)
def no_copy_from_before_a_buffer(monkeypatch):
    """Python would take a negative index from the end."""

    def copy(target, at, source, start, count):
        assert min(at, start, count) >= 0
        assert at + count <= len(target) and start + count <= len(source)
        target[at : at + count] = source[start : start + count]

    for module in _assembler, _serial, stream_player:
        monkeypatch.setattr(module, "copy", copy)


def shapes_of(dice):
    return [(dice.randint(1, 12), dice.choice([3, 3, 4])) for _ in range(dice.randint(1, 3))]


def damaged(dice, packets):
    """Some of the packets changed, cut, lengthened, repeated, lost or out of order."""
    result = []
    for packet in map(bytearray, packets):
        for _ in range(dice.choice([0, 1, 1, 3])):
            at = dice.randint(0, len(packet))
            extreme = bytes([dice.choice([0, 1, 3, 0x41, 0x7F, 0x80, 0xC9, 0xDA, 0xFF])])
            start, stop, new = dice.choice(
                [
                    (at, at + 1, dice.randbytes(1)),
                    (at, at + 1, extreme),
                    (at, at + 2, 2 * extreme),
                    (at, len(packet), b""),
                    (0, at, b""),
                    (at, at, dice.randbytes(dice.randint(1, 20))),
                ]
            )
            packet[start:stop] = new
        result += [bytes(packet)] * dice.choice([0, 1, 1, 1, 1, 2])
    if dice.random() < 0.5:
        dice.shuffle(result)
    return result


def as_shown(picture, shapes):
    """RGB pixels, as they should stand in these outputs."""
    widths = [width for n, width in shapes for _ in range(n)]
    return b"".join(picture[3 * i : 3 * i + 3].ljust(w, b"\0") for i, w in enumerate(widths))


def test_serial_recovers_by_the_second_frame_and_takes_no_pixels_for_keys():
    dice, sent = random.Random(1), 0
    while sent < PACKETS // 4:
        shapes, encode = shapes_of(dice), dice.choice(SERIAL)
        screen = serial_screen(shapes)
        for _ in range(5):
            sizes = [3 * dice.choice([screen.pixels, dice.randint(1, 40)]) for _ in range(4)]
            packets = damaged(dice, [encode(dice.randbytes(size)) for size in sizes])
            # Levels of 4 to 199 hold no false TPM2 header, which test_serial.py covers.
            pictures = [bytes(dice.choices(range(4, 200), k=3 * screen.pixels)) for _ in range(2)]
            data = b"".join([*packets, *map(encode, pictures)])
            while data:
                piece = dice.randint(1, 64)
                screen.send(data[:piece])
                data = data[piece:]
            assert screen.wait(100) is None
            assert screen.frames.pop() == as_shown(pictures[1], shapes)
            sent += len(packets)
            screen = screen if dice.random() < 0.5 else serial_screen(shapes)
        assert repr(screen.stats)


def test_awa_shows_no_frame_that_was_not_sent():
    dice, sent = random.Random(2), 0
    while sent < PACKETS // 8:
        screen, pictures = serial_screen(10), [dice.randbytes(30) for _ in range(20)]
        for picture in pictures:
            packet = bytearray(build.awa(picture))
            at = dice.randrange(3, len(packet))
            change = dice.choice([0, dice.randrange(1, 255)])
            packet[at] ^= change
            before = len(screen.frames)
            length = dice.choice([None, at])
            screen.send(bytes(packet[:length]))
            screen.wait(100)
            # Without its last byte, it is a frame as Hyperion 2.0.14 sends it.
            is_whole = length == len(packet) - 1 if length else not change
            assert screen.frames[before:] == [picture] * is_whole
        sent += len(pictures)


def ddp_show(dice, shapes):
    offset = dice.choice([0, 7, 90_000])

    def frame(picture, _sequence):
        step = dice.randint(1, 60)
        return [
            build.ddp(
                picture[at : at + step], offset + at, 0x40 | (at + step >= len(picture)), 0, 0
            )
            for at in range(0, len(picture), step)
        ]

    query = build.ddp(b"", flags=0x42, target=250)
    extras = [build.DDP_SYNC, query, build.ddp(dice.randbytes(200), offset, 0x51, 1, 0x1B)]
    return ddp_screen(shapes, offset), frame, extras


def universe_show(screen_of, encode, extras, dice, shapes):
    first, channels = dice.choice([1, 255]), dice.choice([12, 50, 510, 512])

    def frame(picture, sequence):
        parts = enumerate(build.universes(picture, channels), first)
        return [encode(levels, number, sequence) for number, levels in parts]

    return screen_of(shapes, first, channels), frame, extras


E131_EXTRAS = [build.e131_sync(7), build.e131(b"abc", sync=7, priority=200, sender=bytes(16))]
SHOWS = {
    "ddp": ddp_show,
    "e131": partial(universe_show, e131_screen, build.e131, E131_EXTRAS),
    "artnet": partial(
        universe_show, artnet_screen, build.artnet, [build.ARTNET_SYNC, build.ARTNET_POLL]
    ),
}


@pytest.mark.parametrize("show", SHOWS.values(), ids=SHOWS)
def test_udp_never_raises_and_recovers(show):
    dice, sent = random.Random(3), 0
    while sent < PACKETS // 4:
        screen, frame, extras = show(dice, shapes_of(dice))
        size = screen.size(0)
        for sequence in range(1, 12):
            for packet in damaged(dice, [*frame(dice.randbytes(size), sequence), *extras]):
                assert 0 <= screen.parser.length(packet[:18]) < 70_000
                if screen.send(packet) == [True]:
                    assert all(
                        len(r) < 300 for r in screen.parser.replies(packet, b"ip..", b"mac...")
                    )
                screen.wait(dice.choice([0, 0, 0, 11, 300]))
                sent += 1
        screen.wait(4001)  # a sync or a higher priority holds for so long
        for sequence in 1, 2:
            picture = dice.randbytes(size)
            screen.send(*frame(picture, sequence))
        screen.wait(4001)
        assert screen.frames[-1] == picture and repr(screen.stats)
