"""rzled.wifi, Clock and the announcement on real MicroPython and lwIP, with DHCP's socket in use.

The emulated radio takes any password, and only reports its access point as being there.
"""

import json
from datetime import datetime
from ipaddress import IPv6Address
from itertools import pairwise

import pytest
from rp2040py.external.cyw43 import net
from rzled_dev import stream_packets
from rzled_dev.bench_web import ask
from rzled_dev.free_heap import least_free_bytes
from rzled_dev.pico import BoardError
from rzled_dev.programs import FILES, SOURCES
from rzled_dev.usb_host import run_until
from rzled_tools.sim import internet
from rzled_tools.sim.hardware.clock import Clock
from rzled_tools.sim.http_client import encoded_request
from rzled_tools.sim.wifi import NAME_SERVER, Wifi
from zeroconf import DNSIncoming, DNSOutgoing, DNSQuestion

_IPV6, _TCP, _ICMP = 0x86DD, 6, 58
LAMP = """
from rzled import Clock, Light, Strip, web, wifi
light = Light(Strip(2, 2, "ws2812b"), effect="rainbow", speed=50)
wifi.set_up(light, name="lamp")
clock = Clock("CET-1CEST,M3.5.0,M10.5.0/3")
clock.at("3:00", lambda: print("rung at", clock.now()[:5]))
web.Server(light).run()
"""


def until(pico, condition, limit_ms=3000):
    end_ns = pico.now_ns + limit_ms * 1_000_000
    while not condition():
        assert pico.now_ns < end_ns and b"Error" not in pico.from_board, pico.from_board
        pico.step(exact=False)


def reply_to(pico, method, path, body=None, host="192.168.4.1"):
    client = pico.connect(encoded_request(method, path, body, {"Host": host}))
    until(pico, lambda: client.closed_ns)
    return client.received


def sent(pico, **fields):
    return [each for each in pico.datagrams if fields.items() <= vars(each).items()]


def accepts_over_ipv6(pico):
    """It sends a solicitation first, by which the board learns our MAC address."""
    board = next(
        frame[22:38] for frame in pico.sent if frame[12:14] + frame[22:24] == b"\x86\xdd\xfe\x80"
    )
    own = IPv6Address("fe80::9").packed

    def send(protocol, data, sum_at):
        size = len(data).to_bytes(2)
        total = net.internet_checksum(own + board + size + bytes([0, protocol]) + data)
        data = data[:sum_at] + total.to_bytes(2) + data[sum_at + 2 :]
        pico.send_frame(_IPV6, b"\x60\0\0\0" + size + bytes([protocol, 255]) + own + board + data)

    send(_ICMP, b"\x87" + bytes(7) + board + b"\1\1\2\0\0\0\0\x09", 2)
    send(_TCP, b"\xc0\0\0\x50" + bytes(8) + b"\x50\2\x10\0" + bytes(4), 16)
    run_until(pico, pico.now_ns + 50_000_000)
    return any(
        frame[12:14] + frame[20:21] + frame[67:68] == b"\x86\xdd\6\x12" for frame in pico.sent
    )


def test_from_the_portal_to_a_lamp_that_is_announced_and_knows_the_time(boot_pico_w):
    """One test, as the board takes minutes to start."""
    pico = boot_pico_w([2])
    pico.has_router = True
    pico.start(LAMP, exact=False)
    until(pico, lambda: b"lamp set-up" in pico.from_board, 10_000)
    run_until(pico, pico.now_ns + 50_000_000)

    question = DNSOutgoing(0x0100, multicast=False, id_=7)
    question.add_question(DNSQuestion("captive.apple.com.", 1, 1))
    pico.deliver(53, question.packets()[0])
    until(pico, lambda: sent(pico, src_port=53))
    [record] = DNSIncoming(sent(pico, src_port=53)[0].payload).answers()
    assert pico.has_access_point and record.address == bytes([192, 168, 4, 1])
    probe = reply_to(pico, "GET", "/hotspot-detect.html", host="captive.apple.com")
    assert probe.startswith(b"HTTP/1.0 302") and b"Location: http://192.168.4.1/" in probe
    assert b">RP2040PY-GUEST</option>" in reply_to(pico, "GET", "/")
    assert b"damaged" in reply_to(pico, "POST", "/", "ssid=a&password=%FF%F")
    joining = reply_to(pico, "POST", "/", "network=00&ssid=%3Ccaf%E9&password=p%C3%A4ss+word")
    assert b"&#60;caf&#233;" in joining and b"http://lamp.local" in joining

    # The clock's first question goes unanswered, while the server holds its two sockets.
    until(pico, lambda: sent(pico, dst_port=53) and announcements(pico), 8000)
    assert b"joined as lamp.local, 192.0.2.2" in pico.from_board and not pico.has_access_point
    assert [record.type for record in announcements(pico)[0].answers()] == [12, 33, 16, 1]
    pico.from_board.clear()
    pico.edges[2].clear()
    until(pico, lambda: b"name server" in pico.from_board, 5000)
    assert longest_gap_ms(pico) < 100 and accepts_over_ipv6(pico)
    pico.from_board.clear()
    mac = json.loads(ask(pico, "GET", "/json/info").received.partition(b"\r\n\r\n")[2])["mac"]
    assert announcements(pico)[-1].answers()[2].text == b"\x10mac=" + mac.encode()

    pico.to_board += b"\x03"
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish(exact=False, limit_ms=1000)
    stored = json.loads(pico.run("print(open('wifi.json').read())", exact=False))
    assert (bytes(stored["ssid"]), stored["password"]) == (b"<caf\xe9", "päss word")

    # With the network stored, and a new name. Only the time server is silent at first.
    world = Wifi(Clock(125_000_000))
    world.date = datetime(2037, 3, 29, 0, 59, 57)
    pico.servers[53] = lambda data: internet.reply_to(data, (NAME_SERVER, 53), world)
    pico.soft_reset()
    pico.datagrams.clear()
    pico.start(LAMP.replace('"lamp"', '"desk"'), exact=False)
    until(pico, lambda: sent(pico, dst_port=123) and announcements(pico), 8000)
    assert announcements(pico)[0].answers()[3].name == "desk.local." and not pico.has_access_point
    pico.edges[2].clear()
    pico.deliver(stream_packets.DDP_PORT, stream_packets.ddp(bytes(6)))
    run_until(pico, pico.now_ns + 300_000_000)
    pico.from_board.clear()
    assert b'"live":true' in ask(pico, "GET", "/json/info").received
    [request] = sent(pico, dst_port=123)
    reply = internet.reply_to(request.payload, ("", 123), world)
    ends = bytes([192, 0, 2, 123]), bytes([192, 0, 2, 2])
    pico.send_frame(
        0x0800, net.pack_ipv4(*ends, 17, net.pack_udp(*ends, 123, request.src_port, reply))
    )
    until(pico, lambda: b"rung at" in pico.from_board and b"\n" in pico.from_board, 4000)
    assert pico.from_board == b"rung at (2037, 3, 29, 3, 0)\r\n"


def announcements(pico):
    messages = sent(pico, src_port=5353, dst_port=5353)
    return [DNSIncoming(each.payload) for each in messages if b"_wled" in each.payload]


def longest_gap_ms(pico):
    times_ns = [time_ns for time_ns, _ in pico.edges[2]] + [pico.now_ns]
    return max(later - earlier for earlier, later in pairwise(times_ns)) / 1e6


def test_frames_go_on_while_joining_and_while_the_time_server_is_silent(boot_pico_w):
    setup = """
from rzled import Clock, Light, Strip, play
strip = Strip(2, 2, "ws2812b")
light = Light(strip, effect="rainbow", speed=50)
next(light)
gc.collect()
used = gc.mem_alloc()
"""
    pico = boot_pico_w([2], setup)
    pico.has_router = True
    join = "rzled.wifi.join('home', 'its password'); gc.collect(); print(gc.mem_alloc() - used)"
    assert int(pico.run(join, exact=False)) < 5000
    pico.start("clock = Clock(server='192.0.2.5'); play(strip, light)", exact=False)
    until(pico, lambda: b"it does not answer" in pico.from_board, 7000)
    run_until(pico, pico.now_ns + 1_000_000_000)
    assert b"192.0.2.2" in pico.from_board and longest_gap_ms(pico) < 100


def test_the_kitchen_clock_keeps_25_kb_free(second_emulator):
    second_emulator("pico_w")
    assert least_free_bytes("pico_w", SOURCES["kitchen_clock"], FILES) >= 25_000


def test_rules_and_names_are_read_as_on_the_pc(boot):
    code = """
from rzled import Clock
for rule, date in (
    ("<-02>2<-01>,M3.5.0/-1,M10.5.0/0", (2039, 3, 27, 0, 1, 0, 0, 0)),
    ("IST-1GMT0,M10.5.0,M3.5.0/1", (2039, 10, 30, 0, 1, 0, 0, 0)),
    ("IST-5:30", (2039, 12, 31, 0, 20, 0, 0, 0)),
    ("AAA3BBB,J60/0,300", (2032, 3, 1, 0, 3, 0, 0, 0)),
):
    clock = Clock(rule)
    machine.RTC().datetime(date)
    print(clock.now()[:5])
try:
    Clock("Europe/Berlin")
except ValueError as error:
    print("`rzled zone Europe/Berlin`" in str(error))
"""
    assert boot().run(code, exact=False).splitlines() == [
        "(2039, 3, 27, 0, 0)",
        "(2039, 10, 30, 1, 0)",
        "(2040, 1, 1, 1, 30)",
        "(2032, 3, 1, 1, 0)",
        "True",
    ]
