"""Each kernel of the effects agrees with its twin and with a plain model, on random input."""

import copy
import random
import re
from array import array
from importlib import import_module
from itertools import groupby
from math import floor
from pathlib import Path

import cortex_m0
import pytest
import rzled

FOLDER = Path(rzled.__file__).parent
KERNELS = {
    "effects": [
        "wave",
        "noise",
        "paint",
        "dim",
        "smear",
        "smear_grid",
        "blend",
        "add",
        "crossfade",
    ],
    "stream": ["scatter"],
}
TURN = 1 << 24


def clamped(value):
    return min(max(value, 0), 255)


def noise(dice, size):
    return bytearray(dice.choice([0, 255, dice.randrange(256)]) for _ in range(size))


def sweep_arguments(dice, table_size, once):
    n = dice.randint(1, 40)
    start, placed = dice.randrange(n), dice.randrange(2)
    if once:
        width = dice.choice([1, dice.randint(1, 1 << 16), dice.randint(1, 1 << 22)])
        phase, half_step = dice.randint(-(1 << 16), 1 << 15), dice.randint(-(1 << 18), 1 << 18)
    else:
        width, phase = 0, dice.randint(-(1 << 23), 1 << 23)
        half_step = dice.randint(-(1 << 29), 1 << 29) >> dice.randrange(16)
    gain = dice.choice([0, 256, dice.randint(-256, 256), dice.randint(-4096, 4096)])
    job = [start, dice.randint(1, n - start), placed, phase, half_step, gain, width]
    job += [TURN // (width or 1), dice.randrange(TURN), dice.randint(1, 64)]
    return noise(dice, n), noise(dice, table_size), noise(dice, 2 * n * placed), array("i", job)


def span_arguments(dice):
    n, channels, sign = dice.randint(1, 30), dice.choice([3, 4]), dice.choice([1, -1])
    job = [dice.randrange(256), sign * channels]
    edges = sorted(dice.sample(range(n + 1), 2 * dice.randint(1, (n + 1) // 2)))
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        job += [start, range(n)[::sign][start] * channels, stop - start]
    return noise(dice, n * channels), noise(dice, n), array("i", [*job, 0, 0, 0])


def layout_arguments(dice):
    """Values, a map with holes, and the five numbers of a matrix's grid."""
    width, height, step = dice.randint(1, 6), dice.randint(1, 6), dice.choice([3, 4, -3, -4])
    n = width * height + dice.randrange(3)
    cells = [dice.choice([at, at, at, 0xFFFF]) for at in dice.sample(range(n), width * height)]
    grid = width, height, n, 0 if step > 0 else (1 - n) * step, step
    return noise(dice, n * abs(step)), array("H", cells), grid


def random_arguments(name, dice):
    if name in ("wave", "noise"):
        once = name == "wave" and dice.randrange(2)
        return sweep_arguments(dice, 256 if name == "wave" else 542, once)
    if name in ("paint", "dim"):
        pixels, field, job = span_arguments(dice)
        return (pixels, field, noise(dice, 1024), job) if name == "paint" else (pixels, field, job)
    amount = dice.choice([0, 256, dice.randrange(256)])
    if name == "scatter":
        pixels, cells, grid = layout_arguments(dice)
        start, width, cell = dice.randrange(4), dice.choice([3, 4]), dice.randrange(len(cells))
        count = dice.randint(1, len(cells) - cell)
        job = array("i", [dice.randrange(2), *grid[2:], start, width, cell, count])
        return pixels, noise(dice, start + count * width), cells, job
    if name == "smear_grid":
        values, cells, grid = layout_arguments(dice)
        step = dice.choice([grid[4], 1])  # as for a field
        return values[: grid[2] * abs(step)], cells, array("i", grid), amount << 4 | step + 4
    if name == "smear":
        channels, start, n = dice.choice([1, 3, 4]), dice.randrange(5), dice.randint(1, 12)
        stop = start + n * channels
        return noise(dice, stop + dice.randrange(2)), start, stop, amount << 3 | channels
    size = dice.randint(1, 40)
    if name == "crossfade":
        gamma = dice.choice([0.5, 2.2, 2.8])
        curve = array("H", [round(0xFF00 * (value / 255) ** gamma) for value in range(256)])
        return noise(dice, size), noise(dice, size), curve, size << 9 | amount
    amount = amount if name == "blend" else dice.choice([amount, dice.randint(-4096, 4096)])
    return noise(dice, size), noise(dice, size), size, amount


def positions(places, job):
    """Each pixel of the job, with its turns along the axis and across."""
    start, count, placed, phase, half_step, _, _, _, drift, aspect = job
    for at in range(start, start + count):
        along, across = places[2 * at : 2 * at + 2] if placed else (at - start, 0)
        step = 2 * half_step / TURN
        yield at, phase / 65536 + step * (along + 0.5), drift / 65536 + step * aspect * across


def spanned(job):
    for span in range(2, len(job) - 3, 3):
        at, place, count = job[span : span + 3]
        yield from ((at + k, place + k * job[1]) for k in range(count))


def model_wave(field, curve, places, job):
    gain, width, scale = job[5:8]
    for at, turns, _ in positions(places, job):
        index = floor(turns % 1 * 256)
        if width:
            place = floor(turns * 65536)
            index = 255 if place >= width else max(place * scale // 65536, 0)
        field[at] = clamped(field[at] + curve[index] * gain // 256) if gain else curve[index]


def model_noise(field, table, places, job):
    for at, along, across in positions(places, job):
        corner = 256 + (floor(along) + 29 * floor(across)) % 256
        u, v = (table[floor(turns % 1 * 256)] / 256 for turns in (along, across))
        near, far = (table[cell] * (1 - v) + table[cell + 29] * v for cell in (corner, corner + 1))
        old, gain = (field[at], job[5]) if job[5] else (0, 256)
        field[at] = clamped(old + floor((near * gain + floor((far - near) * gain) * u) / 256))


def model_paint(pixels, field, palette, job):
    channels = abs(job[1])
    for at, place in spanned(job):
        pixels[place : place + channels] = palette[(field[at] + job[0]) % 256 * 4 :][:channels]


def model_dim(pixels, field, job):
    for at, place in spanned(job):
        for byte in range(place, place + abs(job[1])):
            pixels[byte] = int(pixels[byte] * ((field[at] + 1) / 256) ** 2)


def model_blend(target, source, _, amount):
    share = amount / 256
    target[:] = (int(a * (1 - share) + b * share) for a, b in zip(target, source, strict=True))


def model_add(target, source, _, amount):
    target[:] = (clamped(a + b * amount // 256) for a, b in zip(target, source, strict=True))


def model_smear(values, start, stop, amount_channels):
    amount, channels = divmod(amount_channels, 8)
    line, share = values[start:stop], amount / 1024
    padded = line[:channels] + line + line[-channels:]
    for at, own in enumerate(line):
        neighbours = padded[at] + padded[at + 2 * channels]
        values[start + at] = int(own * (1 - 2 * share) + neighbours * share + 0.5)


def model_smear_grid(values, cells, grid, amount_step):
    (width, height, n, *_), amount, step = grid, amount_step >> 4, amount_step % 16 - 4
    rows = [cells[y * width :][:width] for y in range(height)]
    places = range(0, len(values), abs(step))[:: step // abs(step)]
    for line in [*rows, *zip(*rows, strict=True)]:
        for is_hole, run in groupby(line, lambda index: index >= n):
            starts = [] if is_hole else [places[index] for index in run]
            for channel in range(abs(step)):
                smeared = bytearray(values[start + channel] for start in starts)
                model_smear(smeared, 0, len(smeared), amount << 3 | 1)
                for start, value in zip(starts, smeared, strict=True):
                    values[start + channel] = value


def model_scatter(pixels, source, cells, job):
    has_map, n, first, step, start, width, cell, count = job
    for at, index in enumerate((cells if has_map else range(n))[cell : cell + count]):
        if index < n:
            place, colour = first + index * step, source[start + at * width :][:width] + b"\0"
            pixels[place : place + abs(step)] = colour[: abs(step)]


def model_crossfade(target, source, curve, size_amount):
    for at, (old, new) in enumerate(zip(bytes(target), source, strict=True)):
        light = floor(curve[old] + (curve[new] - curve[old]) * (size_amount % 512) / 256)
        target[at] = old if old == new else min(v for v in range(256) if curve[v] >= light)


@pytest.mark.parametrize(
    "module, name", [(module, name) for module, names in KERNELS.items() for name in names]
)
def test_assembly_twin_and_model_agree(module, name):
    twin, dice = getattr(import_module(f"rzled._kernels.{module}"), name), random.Random(name)
    for _ in range(150):
        arguments = random_arguments(name, dice)
        for_twin, for_model = copy.deepcopy(arguments), copy.deepcopy(arguments)
        on_words = name == "paint" and abs(arguments[3][1]) == 4  # as all RGBW pixels lie
        misalign = 0 if on_words else dice.choice([0, dice.randrange(4)])
        cortex_m0.call(cortex_m0.machine_code(module)[name], *arguments, misalign=misalign)
        twin(*for_twin)
        globals()[f"model_{name}"](*for_model)
        assert arguments == for_twin == for_model


def constants(name):
    source = (FOLDER / f"{name}.py").read_text()
    return {key: int(value) for key, value in re.findall(r"^_(\w+) = const\((\d+)\)", source, re.M)}


def test_every_copy_of_a_jobs_layout_agrees_with_its_definition():
    defined = constants("_kernels/effects")
    defined |= {f"{key}_AT": 4 * index for key, index in defined.items()}
    for name, least in ("_fields/field", 9), ("_kernels/thumb/effects", 17):
        copied = {key: value for key, value in constants(name).items() if key in defined}
        assert len(copied) >= least and copied.items() <= defined.items(), name


@pytest.mark.parametrize(
    "home, copies",
    [
        ("_pixels/matrix", "_kernels/effects _signs/text _signs/pictures _signs/framebuffers"),
        ("_kernels/stream", "_outputs/stream_player _kernels/thumb/stream"),
    ],
)
def test_every_copy_of_a_grids_layout_agrees_with_its_definition(home, copies):
    defined = constants(home)
    for name in copies.split():
        found = constants(name)
        grid = {key.removeprefix("GRID_"): value for key, value in found.items() if "GRID_" in key}
        copied = grid or {key: value for key, value in found.items() if key in defined}
        assert len(copied) >= 3 and copied.items() <= defined.items(), name
