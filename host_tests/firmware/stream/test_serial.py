from functools import partial

import pytest
from leds import noise
from rzled_dev.stream_packets import adalight, awa, tpm2
from stream_parsers import serial_screen

SENDERS = {
    "adalight": adalight,
    "adalight counting all": partial(adalight, counts_all=True),
    "awa": awa,
    "awa with calibration": partial(awa, calibration=b"\xff\xa0\xa0\xa0"),
    "tpm2": tpm2,
}
each_sender = pytest.mark.parametrize("encode", SENDERS.values(), ids=SENDERS)
PICTURES = [noise(30, seed) for seed in range(4)]
MPREMOTE = b"\r\x03\r\x01"


def fitted(picture, size=30):
    return picture[:size].ljust(size, b"\0")


def test_frames_written_out_by_hand():
    screen = serial_screen(2)
    screen.send(bytes.fromhex("416461 000154 010203 040506"))
    screen.send(bytes.fromhex("417761 000154 010203 0405fa 0a2d0d"))
    screen.send(bytes.fromhex("c9da 0006 0a0b0c 0d0e0f 36"))
    assert [frame.hex() for frame in screen.frames] == [
        "010203040506",
        "0102030405fa",
        "0a0b0c0d0e0f",
    ]


@each_sender
@pytest.mark.parametrize("piece", [1, 2, 5, 7, 1000])
def test_each_frame_is_complete_at_its_last_byte_however_the_bytes_are_split(encode, piece):
    screen = serial_screen(10)
    for number, picture in enumerate(PICTURES):
        data = encode(picture)
        for at in range(0, len(data), piece):
            assert screen.frames == PICTURES[:number]
            screen.send(data[at : at + piece])
    screen.wait(100)
    assert screen.frames == PICTURES and not screen.faults


def test_protocols_are_told_apart_frame_by_frame():
    screen = serial_screen(10)
    for encode, name in (adalight, "Adalight"), (tpm2, "TPM2"), (awa, "AWA"):
        screen.send(encode(PICTURES[0]))
        assert screen.protocol == name


@each_sender
@pytest.mark.parametrize("n", [1, 8, 9, 11, 12, 300])
@pytest.mark.parametrize("gap_ms", [0, 100])
def test_a_wrong_count_loses_no_frame_and_is_named(encode, n, gap_ms):
    screen = serial_screen(10)
    pictures = [noise(3 * n, seed) for seed in range(4)]
    for picture in pictures:
        screen.send(encode(picture))
        assert screen.wait(gap_ms) is None
    screen.wait(100)
    assert screen.frames == [fitted(picture) for picture in pictures]
    assert screen.faults == {"pixel_count": 4}
    assert f"the sender has {n} pixels, but the outputs have 10" in repr(screen.stats)


@each_sender
def test_a_port_that_waits_for_the_wanted_bytes_never_waits_past_a_frame(encode):
    for n in 1, 10, 12:
        screen = serial_screen(n)
        for _ in range(2):
            data = encode(noise(3 * n))
            while data:
                wanted = screen.parser.wanted()
                assert 0 < wanted <= len(data)
                screen.send(data[:wanted])
                data = data[wanted:]


@each_sender
def test_pixels_that_look_like_headers_are_pixels(encode):
    picture = (adalight(b"abc")[:6] + tpm2(bytes(30))[:4] + awa(b"abc")[:6]).ljust(27) + b"Ada"
    screen = serial_screen(10)
    screen.send(encode(picture) * 3)
    screen.wait(100)
    assert screen.frames == [picture] * 3 and not screen.faults


def test_a_changed_byte_anywhere_keeps_an_awa_frame_off_the_leds():
    good = awa(PICTURES[0])
    for at in range(len(good)):
        for value in {0x41, 0xAA, good[at] ^ 1, good[at] ^ 0x80} - {good[at]}:
            if at < 3:
                continue  # another magic is another protocol
            screen = serial_screen(10)
            screen.send(good[:at] + bytes([value]) + good[at + 1 :], awa(PICTURES[1]))
            screen.wait(100)
            assert screen.frames == [PICTURES[1]]
            assert set(screen.faults) == {"noise" if at < 6 else "checksum"}


def test_awas_third_sum_is_never_sent_as_a():
    picture = next(p for seed in range(9999) if awa(p := noise(30, seed))[-1] == 0xAA)
    screen = serial_screen(10)
    screen.send(awa(picture))
    assert screen.frames == [picture]


def test_an_old_hyperion_sends_two_sums():
    screen = serial_screen(10)
    screen.send(*(awa(picture, sums=2) for picture in PICTURES))
    screen.wait(100)
    assert screen.frames == PICTURES and not screen.faults


def test_a_tpm2_frame_without_its_end_byte_is_not_shown():
    screen = serial_screen(10)
    screen.send(tpm2(PICTURES[0])[:-1] + b"\0", tpm2(PICTURES[1]))
    assert screen.frames == [PICTURES[1]] and screen.faults == {"checksum": 1}


def test_hyperhdrs_handshake_and_tpm2s_requests_are_passed_over():
    screen = serial_screen(10)
    screen.send(b"AwA\x2a\xa2\x15hyperhdr", awa(PICTURES[0]), b"\xc9\xaa", tpm2(PICTURES[1]))
    assert screen.frames == PICTURES[:2]


@pytest.mark.parametrize(
    "data, shapes, expected",
    [
        (adalight(b"abcdef"), [(1, 4), (1, 3)], b"abc\0def"),
        (awa(b"abcWdefX", width=4), [(2, 4)], b"abcWdefX"),
        (awa(b"abcWdefX", width=4), [(1, 3), (1, 4)], b"abcdefX"),
        (tpm2(b"abcWdefX"), [(2, 4)], b"abcWdefX"),
        (tpm2(b"abcdef"), [(2, 4)], b"abc\0def\0"),
        (tpm2(b"abcde"), [(2, 3), (1, 3)], b"abc" + bytes(6)),
    ],
)
def test_rgb_and_rgbw_go_to_either_kind_of_output(data, shapes, expected):
    screen = serial_screen(shapes)
    screen.send(data)
    assert screen.frames == [expected]
    assert ("white" in screen.faults) == (data.startswith(b"AW") and shapes[0][1] == 3)


@each_sender
@pytest.mark.parametrize("n", [8, 10, 12])
def test_after_a_cut_anywhere_the_second_whole_frame_is_shown(encode, n):
    cut, first, second = (encode(noise(3 * n, seed)) for seed in range(3))
    for length in range(1, len(cut)):
        for data in cut[:length], cut[length:]:
            screen = serial_screen(10)
            screen.send(data, first, second)
            screen.wait(100)
            assert screen.frames[-1] == fitted(noise(3 * n, 2)), length


@each_sender
@pytest.mark.parametrize("false", [b"\xc9\xda\xff\xff", adalight(bytes(3 << 16))[:6], b"\xc9\xda"])
def test_a_false_header_swallows_no_frames(encode, false):
    screen = serial_screen(10)
    screen.send(false, encode(PICTURES[0]))
    assert screen.frames == PICTURES[:1]


def test_a_pause_ends_a_frame_and_endless_noise_is_named():
    screen = serial_screen(10)
    screen.send(adalight(PICTURES[0])[:20])
    screen.wait(100)
    screen.send(adalight(PICTURES[1]), bytes(1000))
    assert screen.frames == [PICTURES[1]] and screen.faults == {"cut_off": 1, "noise": 1}
    assert "ended 16 bytes early" in repr(screen.stats)


@each_sender
@pytest.mark.parametrize("keys", [MPREMOTE, b"\x03", b"\r\x03\x03\x01"])
def test_keys_between_frames_are_handed_on_after_a_pause(encode, keys):
    screen = serial_screen(10)
    screen.send(encode(PICTURES[0]))
    if keys != MPREMOTE:
        screen.wait(100)
    screen.send(keys)
    assert screen.wait(99) is None and screen.wait(1) == keys
    assert not screen.faults


@each_sender
@pytest.mark.parametrize("n", [9, 10, 11])
@pytest.mark.parametrize("pixel", [b"\3\3\3", b"\3\r\n", b"\r\3\1"])
def test_pixels_are_never_keys_wherever_a_sender_pauses_or_starts_afresh(encode, n, pixel):
    data = encode(pixel * n)
    for at in range(len(data) + 1):
        paused, restarted = serial_screen(10), serial_screen(10)
        for screen, bursts in (paused, [data[:at], data[at:]]), (restarted, [data[:at] + data]):
            for burst in bursts:
                screen.send(burst)
                assert screen.wait(100) is None, at
