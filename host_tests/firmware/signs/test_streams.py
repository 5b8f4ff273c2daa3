"""A Receiver on a matrix, a segment or a lane."""

import pytest
from leds import SK, frames, noise
from rzled import Lanes, Matrix, Strip, effects, stream
from rzled_dev import stream_packets as build
from signs import HEIGHT, WIDTH

pytestmark = pytest.mark.rzled_board("pico_w")
CELLS = WIDTH * HEIGHT


def send(board, receiver, values, width=3):
    board.send_udp(build.DDP_PORT, build.ddp(values, kind=0x1B if width == 4 else 0x0B))
    for _ in range(40):
        receiver.poll()
        board.advance(us=500)


@pytest.mark.parametrize("width", [3, 4])
def test_a_senders_rows_land_on_any_wiring(board, sign, width):
    values, receiver = noise(width * CELLS), stream.Receiver(sign.matrix, stream.Ddp())
    send(board, receiver, values, width)
    assert sign.last_frame() == sign.frame_of(lambda x, y: values[width * (6 * y + x) :][:width])
    assert receiver.stats.faults == ({"white": 1} if width > sign.channels else {})


def test_a_short_frame_and_a_time_out_darken_only_the_matrix(board, sign):
    receiver = stream.Receiver(sign.matrix, stream.Usb(), timeout_ms=500)
    sign.matrix.fill(9)
    board.send_serial(build.adalight(b"\xff" * 3 * WIDTH))
    while not receiver.poll():
        board.advance(ms=1)
    assert sign.last_frame() == sign.frame_of(lambda x, y: (0 if y else 255,) * 3)
    board.advance(ms=600)
    receiver.poll()
    assert sign.last_frame() == sign.frame_of(lambda x, y: (0, 0, 0))


def test_segments_lanes_and_outputs_join_and_each_output_is_shown_once(board):
    strip, lanes = Strip(2, 5, SK, order="RGB"), Lanes(4, 2, 2, SK, order="RGB")
    targets = [strip.segment(3, reverse=True), lanes[1], strip.segment(1, 3)]
    send(board, stream.Receiver(targets, stream.Ddp()), bytes(at // 3 + 1 for at in range(18)))
    reds = [[list(frame[::3]) for frame in frames(board.edges(pin))] for pin in (2, 4, 5)]
    assert reds == [[[0, 5, 6, 2, 1]], [[0, 0]], [[3, 4]]]


@pytest.mark.parametrize("wrap", [lambda pixels: pixels, lambda pixels: Matrix(pixels, 2, 2)])
def test_pixels_with_no_output_are_refused(board, wrap):
    with pytest.raises(TypeError, match="must be a Strip, Lanes, a lane, a segment, a Matrix or"):
        stream.Receiver(wrap(effects.offscreen(4)), stream.Ddp())
