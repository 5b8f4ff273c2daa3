import random

import cortex_m0
from rzled._kernels import stream as _kernels

CODE = cortex_m0.machine_code("stream")


def test_move_copies_what_its_twin_does_at_any_alignment():
    dice = random.Random(1)
    for count in (*range(35), 1440):
        source = bytearray(dice.randbytes(count))
        for misalign in range(4):
            ours, twins = bytearray(count), bytearray(count)
            cortex_m0.call(CODE["move"], ours, source, count, misalign=misalign)
            _kernels.copy(twins, 0, source, 0, count)
            assert ours == twins == source


def test_the_sums_agree_with_their_twin():
    dice = random.Random(2)
    for _ in range(60):
        size = dice.randint(1, 600)
        data = bytearray(dice.choice([dice.randbytes(size), b"\xff" * size]))
        start = dice.randrange(size)
        stop = dice.randint(start + 1, size)
        ours = bytearray([*dice.choices(range(255), k=3), dice.randrange(256)])
        twins = ours.copy()
        cortex_m0.call(CODE["add_to_sums"], data, start, stop, ours)
        _kernels.add_to_sums(data, start, stop, twins)
        assert ours == twins
