"""Receivers on the simulated board, from the port to the pin."""

import json
from functools import partial

import pytest
from leds import EXAMPLES, SK, frames, noise
from rzled import Lanes, Strip, stream
from rzled_dev import stream_packets as build
from rzled_tools.sim import Board, runtime
from rzled_tools.sim.modules._stdin import repl_port_of
from rzled_tools.sim.udp import udp_of
from rzled_tools.wire import judge

pytestmark = pytest.mark.rzled_board("pico_w")
PICTURES = [noise(30, seed) for seed in range(6)]
DARK = bytes(30)


def open_strip(n=10, pin=2, **options):
    return Strip(pin, n, SK, order="RGB", **options)


def play(board, receiver, ms):
    """Poll every half millisecond or so."""
    end_ns = board.now_ns + ms * 1_000_000
    while board.now_ns < end_ns:
        receiver.poll()
        board.advance(us=500)


def shown(board, pin=2):
    return frames(board.edges(pin))


def counting(strip):
    for value in range(1, 4):
        strip.buf[0] = value
        yield


def by_usb(board):
    return stream.Usb(), lambda picture: board.send_serial(build.adalight(picture))


def by_second_port(board):
    return stream.Usb(True), lambda picture: board.send_serial(build.awa(picture), second_port=True)


def by_uart(board):
    from machine import UART

    uart = UART(0, 2_000_000, rxbuf=2048)
    return stream.Uart(uart), lambda picture: board.send_uart(0, build.tpm2(picture))


def by_ddp(board):
    return stream.Ddp(), lambda picture: board.send_udp(build.DDP_PORT, build.ddp(picture))


def by_e131(board):
    numbers = iter(range(1000))
    return stream.E131(), lambda p: board.send_udp(build.E131_PORT, build.e131(p, 1, next(numbers)))


def by_artnet(board):
    return stream.ArtNet(), lambda picture: board.send_udp(build.ARTNET_PORT, build.artnet(picture))


@pytest.fixture(params=[by_usb, by_second_port, by_uart, by_ddp, by_e131, by_artnet])
def route(request, board):
    return request.param(board)


def test_silence_brings_darkness_and_the_stream_comes_back(board, route):
    source, send = route
    receiver = stream.Receiver(open_strip(), source, timeout_ms=100)
    play(board, receiver, 70)
    assert repr(receiver.stats) == f"Nothing has come by {source!r}"
    for picture, ms in zip(PICTURES, (20, 20, 130, 20), strict=False):
        send(picture)
        play(board, receiver, ms)
    assert shown(board) == [*PICTURES[:3], DARK, PICTURES[3]]
    assert receiver.stats.frames == 4 and not receiver.stats.faults


def test_a_caller_that_was_away_gets_the_newest_frame(board, route):
    source, send = route
    receiver = stream.Receiver(open_strip(), source)
    play(board, receiver, 70)
    for picture in PICTURES[:4]:
        send(picture)
    board.advance(ms=20)
    assert receiver.poll() is True and receiver.poll() is False
    board.advance(ms=2)
    assert shown(board) == [PICTURES[3]] and receiver.stats.faults == {"skipped": 3}


def test_a_sender_that_outruns_the_wire_builds_no_lag(board):
    strip = open_strip(480)
    receiver = stream.Receiver(strip, stream.Ddp())
    for number in range(40):
        assert board.send_udp(build.DDP_PORT, build.ddp(bytes([number]) * 1440))
        sent_ns = board.now_ns
        play(board, receiver, 2)
        assert board.now_ns - sent_ns < 5e6  # it never waits a frame out
    play(board, receiver, 35)
    report = judge(board.edges(2), strip.chip)
    assert report.frames[-1] == bytes([39]) * 1440 and len(report.frames) >= 6
    assert report.frame_starts_ns[-1] - sent_ns < 1e9 / strip.timing.fps


def test_the_idle_effect_plays_before_and_after_the_stream_and_may_end(board):
    strip = open_strip()
    receiver = stream.Receiver(strip, stream.Ddp(), timeout_ms=50, idle=counting(strip))
    play(board, receiver, 20)
    board.send_udp(build.DDP_PORT, build.ddp(PICTURES[0]))
    play(board, receiver, 150)
    idle = [bytes([value]) + DARK[1:] for value in (1, 2, 3)]
    assert shown(board) == [idle[0], PICTURES[0], idle[1], idle[2], DARK]


@pytest.mark.parametrize(
    "by, options, dark_after_s",
    [
        (by_artnet, {}, 10),
        (by_e131, {}, 2.5),
        (by_ddp, {}, 2.5),
        (by_artnet, {"timeout_ms": 2500}, 2.5),
    ],
)
def test_each_protocol_has_its_own_time_out_unless_one_is_given(board, by, options, dark_after_s):
    strip, (source, send) = open_strip(), by(board)
    receiver = stream.Receiver(strip, source, **options)
    send(PICTURES[0])
    play(board, receiver, 20)
    for pause_ms, picture in (1000 * dark_after_s - 100, PICTURES[0]), (200, DARK):
        board.advance(ms=pause_ms)
        receiver.poll()
        assert strip.buf == picture


@pytest.mark.parametrize(
    "universes, value_bytes, room, joined, first_unsure",
    [(5, 8, 6, 5, None), (5, 48, 6, 5, None), (6, 8, 6, 6, 6), (4, 8, 2, 2, 3), (1, 0, 6, 0, 1)],
)
def test_multicast_groups_are_joined_on_any_version_or_the_first_left_out_is_named(
    board, monkeypatch, universes, value_bytes, room, joined, first_unsure
):
    import socket

    def setsockopt(_, level, option, value):
        if len(value) != value_bytes:
            raise ValueError
        if option == socket.IP_DROP_MEMBERSHIP:
            groups.remove(value)
        elif len(groups) < room:
            groups.append(value)
        else:
            raise OSError(12)

    groups = []
    monkeypatch.setattr(socket.socket, "setsockopt", setsockopt)
    with stream.Receiver(open_strip(universes), stream.E131(channels=3)) as receiver:
        assert groups == [
            bytes([239, 255, 0, 1 + n]).ljust(value_bytes, b"\0") for n in range(joined)
        ]
    told = f"multicast x1: from universe {first_unsure} on, multicast may not get through"
    assert not groups and (
        told in repr(receiver.stats) if first_unsure else not receiver.stats.faults
    )


def test_no_timeout_holds_the_last_frame(board):
    receiver = stream.Receiver(open_strip(), stream.Ddp(), timeout_ms=None)
    board.send_udp(build.DDP_PORT, build.ddp(PICTURES[0]))
    for _ in range(5):
        receiver.poll()
        board.advance(ms=5000)
    assert shown(board) == PICTURES[:1]


def test_outputs_are_joined_and_keep_their_settings(board):
    dim, lanes = open_strip(2, brightness=0.5), Lanes(3, 2, [1, 2], SK, order="RGB")
    limited = open_strip(50, 5, max_ma=100)
    receiver = stream.Receiver([dim, lanes, limited], stream.Ddp())
    board.send_udp(build.DDP_PORT, build.ddp(b"\xc8" * 6 + b"abcdefghi" + b"\xff" * 150))
    play(board, receiver, 5)
    assert [shown(board, pin) for pin in (2, 3, 4)] == [[b"d" * 6], [b"abc"], [b"defghi"]]
    [frame] = shown(board, 5)
    assert 0 < 50 * limited.chip.idle_ma + sum(frame) * limited.chip.channel_ma / 255 <= 100


def test_stats_give_the_rate(board):
    receiver = stream.Receiver(open_strip(), stream.Ddp(), stream.ArtNet())
    for _ in range(30):
        board.send_udp(build.ARTNET_PORT, build.artnet(DARK))
        receiver.poll()
        board.advance(ms=50)
    assert receiver.stats.fps == pytest.approx(20, abs=0.5)
    assert repr(receiver.stats).startswith("Art-Net: 30 frames, ")


@pytest.mark.parametrize("cut", [0, 20], ids=["between frames", "after a dead sender"])
def test_mpremote_gets_in_and_pixels_do_not(board, cut):
    receiver = stream.Receiver(open_strip(), stream.Usb(), timeout_ms=400)
    picture = b"\r\x03\r\x01\x03\x04" * 5
    board.send_serial(build.adalight(picture))
    play(board, receiver, 5)
    board.send_serial(build.adalight(picture)[:cut])
    play(board, receiver, 150 if cut else 0)
    board.send_serial(b"\r\x03\r\x01")
    with pytest.raises(KeyboardInterrupt):
        receiver.run()
    port = repl_port_of(runtime.current())
    assert (port.unread, port.interrupt_byte, port.terminal) == (b"\r\x01", 3, None)
    assert shown(board) == [picture] and not runtime.current().cpu.has_work


def test_a_sender_that_dies_in_mid_frame_is_followed_by_darkness(board):
    receiver = stream.Receiver(open_strip(), stream.Usb(), timeout_ms=200)
    board.send_serial(build.adalight(PICTURES[0]) + build.adalight(PICTURES[1])[:20])
    play(board, receiver, 400)
    assert shown(board) == [PICTURES[0], DARK] and receiver.stats.faults == {"cut_off": 1}


@pytest.mark.parametrize("n", [19, 20, 62, 63, 126, 1400])
@pytest.mark.parametrize("encode", [build.adalight, build.awa, build.tpm2])
def test_the_second_port_ends_a_frame_at_any_place_in_a_packet(board, encode, n):
    strip = open_strip(n)
    receiver = stream.Receiver(strip, stream.Usb(second_port=True))
    play(board, receiver, 70)
    pictures = [noise(3 * n, seed) for seed in range(2)]
    for data in encode(pictures[0]), encode(pictures[0]) + encode(pictures[1]):
        board.send_serial(data, second_port=True)
        play(board, receiver, 12)
    assert strip.buf == pictures[1] and set(receiver.stats.faults) <= {"skipped"}


def test_the_second_port_passes_to_the_next_receiver(board):
    first = stream.Receiver(open_strip(), stream.Usb(second_port=True))
    play(board, first, 70)
    second = stream.Receiver(open_strip(pin=3), stream.Usb(second_port=True))
    board.send_serial(build.adalight(PICTURES[0]), second_port=True)
    play(board, first, 5)
    play(board, second, 5)
    assert not board.edges(2) and shown(board, 3) == PICTURES[:1]


def test_the_second_port_leaves_anothers_usb_device_alone(board):
    from machine import USBDevice

    USBDevice().active(True)
    with pytest.raises(OSError, match="other code has set up the board's USB"):
        stream.Receiver(open_strip(), stream.Ddp(), stream.Usb(second_port=True))
    assert not udp_of(runtime.current()).queues


def test_datagrams_are_not_joined_when_one_claims_more_than_it_has(board):
    receiver = stream.Receiver(open_strip(), stream.Ddp())
    for picture in PICTURES[:3]:
        for packet in b"", build.ddp(bytes(99))[:30], build.ddp(picture) + b"padding":
            assert board.send_udp(build.DDP_PORT, packet)
        board.send_udp(build.DDP_PORT, build.ddp(picture))
        board.advance(ms=5)
        play(board, receiver, 5)
    assert shown(board) == PICTURES[:3]
    assert receiver.stats.faults == {"malformed": 3, "cut_off": 3, "skipped": 3}


@pytest.mark.parametrize("version, kept", [((1, 23, 0), 1440), ((1, 26, 0), 5760)])
def test_a_burst_longer_than_lwips_queue_is_shown_in_part_and_named(version, kept):
    with Board("pico_w", version=version) as board:
        strip, picture = open_strip(2000), noise(6000)
        receiver = stream.Receiver(strip, stream.Ddp())
        for _ in range(2):
            for packet in build.ddp_frame(picture):
                board.send_udp(build.DDP_PORT, packet)
            play(board, receiver, 15)
        assert strip.buf == picture[:kept].ljust(6000, b"\0")
        assert f"{kept} of 6000 channels came" in repr(receiver.stats)


def test_discovery_is_answered_to_whoever_asks_in_mid_stream(board):
    receiver = stream.Receiver(open_strip(), stream.Ddp(), stream.ArtNet())
    udp = udp_of(runtime.current())
    for _ in range(2):
        udp.deliver(build.DDP_PORT, build.ddp(DARK))
    udp.deliver(build.DDP_PORT, build.ddp(b"", flags=0x42, target=251), ("192.0.2.7", 1234))
    play(board, receiver, 3)
    udp.deliver(build.ARTNET_PORT, build.ARTNET_POLL, ("192.0.2.8", 1234))
    play(board, receiver, 3)
    replies = {target: reply for _, (reply, target) in udp.sent}
    assert list(replies) == [("192.0.2.7", 1234), ("192.0.2.8", 1234), ("192.0.2.8", 6454)]
    assert json.loads(replies["192.0.2.7", 1234][10:])["status"]["man"] == "rzled"


@pytest.mark.parametrize("protocol", build.SHARED_SHOWS)
@pytest.mark.parametrize("k", range(3))
def test_each_of_three_boards_starts_within_2_ms_of_the_sync(board, protocol, k):
    source, port, packets, sync = build.SHARED_SHOWS[protocol]
    strip, show = open_strip(300), noise(2700)
    receiver = stream.Receiver(strip, eval(f"stream.{source(k)}"))
    alarms, start_ns, syncs_ns = runtime.current().cpu.outside, board.now_ns, []
    for number in range(2):
        for order, packet in enumerate(packets(show, number)):
            time_ns = start_ns + number * 33_000_000 + order * 600_000
            alarms.add(time_ns, lambda packet=packet: board.send_udp(port, packet))
        syncs_ns.append(time_ns + 20_000_000)
        alarms.add(syncs_ns[-1], lambda: board.send_udp(port, sync))
    alarms.add(start_ns + 75_000_000, receiver.close)
    receiver.run()
    report = judge(board.edges(2), strip.chip)
    assert report.frames == [show[900 * k : 900 * k + 900]] * 2
    assert all(0 < a - b < 2e6 for a, b in zip(report.frame_starts_ns, syncs_ns, strict=True))


def test_ctrl_c_frees_the_ports_and_the_receiver_can_run_again(board):
    receiver = stream.Receiver(open_strip(), stream.Ddp())
    for us in range(100, 400, 7):
        board.interrupt_in(us)
        with pytest.raises(KeyboardInterrupt):
            receiver.run()
        assert not board.send_udp(build.DDP_PORT, build.ddp(DARK))
    receiver.poll()
    board.send_udp(build.DDP_PORT, build.ddp(PICTURES[0]))
    assert receiver.poll()
    receiver.close()
    with pytest.raises(ValueError, match="closed"):
        receiver.poll()


def test_run_async_leaves_time_for_other_tasks(board):
    import asyncio

    async def main():
        with stream.Receiver(open_strip(), stream.Usb()) as receiver:
            task = asyncio.create_task(receiver.run_async())
            for picture in PICTURES:
                board.send_serial(build.tpm2(picture))
                await asyncio.sleep_ms(10)
        await task

    asyncio.run(main())
    assert shown(board) == PICTURES


def test_a_receiver_on_core_1_is_closed_from_core_0(board):
    import _thread

    receiver, ended = stream.Receiver(open_strip(), stream.Ddp()), []
    _thread.start_new_thread(lambda: ended.append(receiver.run()), ())
    board.send_udp(build.DDP_PORT, build.ddp(PICTURES[0]))
    board.advance(ms=5)
    receiver.close()
    board.advance(ms=5)
    assert ended and shown(board) == PICTURES[:1] and not udp_of(runtime.current()).queues


@pytest.mark.parametrize(
    "call, error, told",
    [
        ("Receiver(strip)", ValueError, "at least one source"),
        ("Receiver([], Usb())", ValueError, "outputs is empty"),
        ("Receiver(strip.buf, Usb())", TypeError, "must be a Strip, Lanes, a lane, a segment"),
        ("strip.close() or Receiver(strip.segment(1), Ddp())", ValueError, "output is closed"),
        ("Receiver(strip, Usb(), timeout_ms='1')", TypeError, "timeout_ms must be a number"),
        ("Receiver(strip, Usb)", TypeError, r"such as stream.Usb\(\)"),
        ("Receiver(strip, Usb(), Usb())", ValueError, r"Usb\(\) is given twice"),
        ("Receiver(strip, Usb(), timeout_ms=0)", ValueError, "timeout_ms must be 1 to .*, not 0"),
        ("Receiver(strip, Usb(), idle=print)", TypeError, "idle must be an effect"),
        ("Receiver(strip, Ddp(port=9), E131(port=9))", OSError, "UDP port 9 is in use"),
        ("Usb('/dev/ttyACM0')", TypeError, "True or False"),
        ("Uart(0)", TypeError, "machine.UART, not 0"),
        ("Ddp(-1)", ValueError, "offset must be 0 to"),
        ("E131(0)", ValueError, "universe must be 1 to 63999, not 0"),
        ("E131(sync=0)", ValueError, "sync must be 1 to 63999, not 0"),
        ("ArtNet(channels=513)", ValueError, "channels must be 1 to 512, not 513"),
        ("ArtNet(port=0)", ValueError, "port must be 1 to 65535, not 0"),
    ],
)
def test_bad_arguments_are_named(board, call, error, told):
    with pytest.raises(error, match=told):
        eval(
            call,
            {**{name: getattr(stream, name) for name in stream.__all__}, "strip": open_strip()},
        )
    assert not udp_of(runtime.current()).queues


def test_the_wifi_example_joins_and_shows_what_comes(board):
    send = partial(board.send_udp, build.ARTNET_PORT, build.artnet(b"\1\2\3"))
    runtime.current().cpu.outside.add(2_300_000_000, send)  # the simulated radio takes 2 s
    board.run(EXAMPLES / "stream_wifi.py", seconds=2.35)
    assert board.colours(2, "ws2812b")[:2] == [(1, 2, 3), (0, 0, 0)]


def test_only_the_public_names_show():
    names = {"ArtNet", "Ddp", "E131", "Receiver", "Uart", "Usb"}
    assert {name for name in dir(stream) if name[0] != "_"} == set(stream.__all__) == names
