"""Waveforms built from given widths, with no help from the driver."""

SK_WIDTHS = {"t0h": 300, "t0l": 950, "t1h": 750, "t1l": 500}


def waveform(*frames, start_ns=100_000, gap_ns=400_000, stretch=None, **widths):
    """Edges for frames of bytes, or of '0' and '1'. `stretch` is {bit number: (high, low)}."""
    widths = SK_WIDTHS | widths
    edges, now_ns, number = [], start_ns, 0
    for frame in frames:
        for bit in frame if isinstance(frame, str) else "".join(f"{byte:08b}" for byte in frame):
            usual = widths[f"t{bit}h"], widths[f"t{bit}l"]
            high_ns, low_ns = (stretch or {}).get(number, usual)
            edges += [(now_ns, 1), (now_ns + high_ns, 0)]
            now_ns += high_ns + low_ns
            number += 1
        now_ns = edges[-1][0] + gap_ns
    return edges


def columns(edges):
    return [time_ns for time_ns, _ in edges], [level for _, level in edges]
