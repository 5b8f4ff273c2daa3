import numpy as np
import pytest
from rzled import chips
from rzled_tools.wire import Chain, judge
from waveforms import columns, waveform

SK = chips.SK6805_EC15
DARK = (0, 0, 0)


def shown(chain, *frames, **options):
    edges = waveform(*frames, **options)
    chain.feed(*columns(edges))
    chain.advance(edges[-1][0] + 10_000_000)
    return chain.colours


@pytest.mark.parametrize(
    ("order", "colour"), [("GRB", (2, 1, 3)), ("BRG", (2, 3, 1)), ("WRGB", (2, 3, 4, 1))]
)
def test_a_pixel_reads_its_bytes_in_the_chips_order(order, colour):
    assert shown(Chain(SK.replace(order=order), 1), b"\1\2\3\4\5\6") == [colour]


def test_each_pixel_is_dark_until_it_latches_one_delay_after_the_one_before():
    times_ns = []
    chain = Chain(SK, 3, on_latch=times_ns.append)
    edges = waveform(b"\7" * 9)
    chain.feed(*map(np.array, columns(edges)))
    reset_ns = edges[-1][0] + 80_000
    for after_ns, lit in [(0, 0), (1, 1), (500, 1), (501, 2), (1000, 2), (1001, 3)]:
        assert chain.latches == 0
        chain.advance(reset_ns + after_ns)
        assert chain.colours == [(7, 7, 7)] * lit + [DARK] * (3 - lit)
    assert (chain.latches, times_ns) == (1, [reset_ns + 1000])


def test_pixels_that_a_frame_does_not_fill_keep_their_colours():
    assert shown(Chain(SK, 3), b"\1" * 6, b"\2" * 5) == [(2, 2, 2), (1, 1, 1), DARK]


def test_frames_without_a_reset_between_them_spill_down_the_chain():
    chain = Chain(SK, 3)
    assert shown(chain, b"\1\1\1", b"\2\2\2", gap_ns=50_000) == [(1, 1, 1), (2, 2, 2), DARK]
    assert (chain.latches, chain.report.in_spec) == (1, False)


def test_every_frame_of_a_batch_is_shown_in_turn():
    seen = []
    chain = Chain(SK, 1, keep_frames=2, on_latch=lambda _: seen.append(chain.colours[0][0]))
    shown(chain, *[bytes([level] * 3) for level in range(5)])
    assert seen == [0, 1, 2, 3, 4]
    assert (chain.report.frames, chain.report.frame_count) == ([b"\3\3\3", b"\4\4\4"], 5)


@pytest.mark.parametrize(
    ("chip", "dead", "reds"),
    [
        (SK, [2], [1, 2, 0, 0, 0, 0]),
        (chips.SK6813_EC20, [2], [1, 2, 0, 4, 5, 6]),
        (chips.SK6813_EC20, [0, 2, 4], [0, 2, 0, 4, 0, 6]),
        (chips.SK6813_EC20, [2, 3], [1, 2, 0, 0, 0, 0]),
    ],
)
def test_a_backup_line_bridges_one_dead_pixel_but_not_two(chip, dead, reds):
    frame = b"".join(bytes([0, red, 0]) for red in range(1, 7))
    assert [red for red, _, _ in shown(Chain(chip, 6, dead), frame)] == reds


def test_the_rest_of_a_frame_leaves_the_chain_reshaped_and_delayed():
    output = []
    chain = Chain(SK, 2, on_output=lambda *edges: output.extend(zip(*edges, strict=True)))
    shown(chain, b"abcdefghi", b"ABCDEFGHI", t0h=390, t0l=860, t1h=990, t1l=260)
    report = judge(output, SK)
    assert report.frames == [b"ghi", b"GHI"]
    assert report.frame_starts_ns[0] == 100_000 + 48 * 1250 + 2 * 500
    widths_ns = [report.widths_ns[name] for name in ("t0h", "t1h", "period")]
    assert widths_ns == [(300, 300), (600, 600), (1250, 1250)]


def test_a_dead_pixel_outside_the_chain_is_refused():
    with pytest.raises(ValueError, match=r"dead pixel 3 is outside 0\.\.2"):
        Chain(SK, 3, [3])
