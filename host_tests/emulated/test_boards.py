"""The five chips and lanes on the Pico 2 and Pico 2 W, and on the Pico W with Wi-Fi at work."""

import pytest
from leds import FIVE, KEEP_LOADED, SK, frames, grb, noise

LENGTHS = [5, 2, 9, 1, 9, 4, 3, 7, 6]
PINS = [*range(5), *range(8, 8 + len(LENGTHS))]
OPENING = f"""{KEEP_LOADED}
outputs = [rzled.Strip(pin, 24, name) for pin, name in enumerate({FIVE})]
outputs.append(rzled.Lanes(8, {len(LENGTHS)}, {LENGTHS}, {SK!r}))
for output in outputs:
    output.buf[:] = {noise(3 * sum(LENGTHS))}[: len(output.buf)]
"""
SHOWS = """
for turn in range(3):
    for output in outputs:
        output.show()
for output in outputs:
    output.wait()
"""


def check_frames(edges):
    picture = noise(3 * sum(LENGTHS))
    for pin, name in enumerate(FIVE):
        assert frames(edges[pin], name) == [grb(picture[:72])] * 3
    for lane, n in enumerate(LENGTHS):
        start = 3 * sum(LENGTHS[:lane])
        assert frames(edges[8 + lane]) == [grb(picture[start : start + 3 * n])] * 3


@pytest.mark.parametrize("board", ["pico2", "pico2_w"])
def test_the_pico_2_sends_every_byte_in_spec_and_passes_its_selftest(boot_two_cores, board):
    pico = boot_two_cores(board, [*PINS, 20])
    pico.run("import rzled\n" + OPENING + SHOWS)
    check_frames(pico.edges)
    third_block = f"strip = rzled.Strip(20, 2, {SK!r}, sm=9)\nstrip.fill(0x010203)\nstrip.show()"
    assert pico.run(third_block + "\nstrip.selftest()").endswith("PASS\n")
    assert frames(pico.edges[20])[0] == b"\2\1\3" * 2


@pytest.mark.parametrize("wifi_first", [True, False], ids=["Wi-Fi first", "strips first"])
def test_the_pico_w_sends_every_byte_in_spec_while_packets_arrive(boot_pico_w, wifi_first):
    pico = boot_pico_w(PINS)
    if wifi_first:
        pico.join()
    pico.run(OPENING, exact=False)
    if not wifi_first:
        pico.join()
    pico.run(
        "import socket\nudp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)\n"
        "udp.bind(('0.0.0.0', 4048))\nudp.setblocking(False)",
        exact=False,
    )
    pico.start(SHOWS + "print([udp.recv(2000)[0] for _ in range(4)])")
    for packet in range(4):
        while len(pico.edges[0]) <= packet * 700:  # a frame has 1152
            pico.step()
        pico.deliver(4048, bytes([packet]) * 400)
    assert pico.finish() == "[0, 1, 2, 3]\n"
    check_frames(pico.edges)
