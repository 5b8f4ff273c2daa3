"""Each assembly kernel agrees with its viper twin on random input, and keeps to its buffers."""

import copy
import random
import re
from array import array
from functools import cache
from importlib import import_module
from pathlib import Path

import cortex_m0
import pytest
import rzled
from rzled._encoding.lane_encoder import LaneEncoder
from rzled._encoding.lane_kernels import spread

FOLDER = Path(rzled.__file__).parent
KERNELS = {
    "_drawing/repeat": ["repeat"],
    "_encoding/kernels": ["encode", "tabulate"],
    "_encoding/level_kernels": ["dither", "dithered_sum", "tally", "tallied_sum"],
    "_encoding/lane_kernels": ["transpose", "spread"],
    "_encoding/white_kernels": ["split_white", "dither_white"],
}


@cache
def machine_code(module):
    return cortex_m0.machine_code(FOLDER / f"{module}_thumb.py")


def random_arguments(name, dice):
    def noise(size):
        return bytearray(dice.randbytes(size))

    channels, n = dice.choice([1, 3, 4]), dice.choice([1, 2, dice.randint(3, 40)])
    channels = 4 if name.endswith("_white") else channels
    order = dice.sample(range(channels), channels)
    if name == "transpose":
        lengths = [dice.choice([n, dice.randint(1, n)]) for _ in range(dice.randint(1, 32))]
        encoder = LaneEncoder(noise(sum(lengths) * channels), order, lengths)
        spread(encoder.tables, noise(channels << 8), channels << 8)
        first, end, job = dice.choice(encoder.jobs)
        job[12] = dice.randrange(first, end)
        job[13] = dice.randint(job[12] + 1, end)
        return noise(len(encoder.wire)), encoder.pixels, encoder.tables, job

    start = dice.randrange(n)
    scales = [dice.choice([0, 0x10000, dice.randrange(0x10000)]) for _ in range(4)]
    thresholds = [dice.getrandbits(24), dice.getrandbits(24)]
    job = [start, dice.randint(start + 1, n), channels, 4, *[*order, 0, 0, 0][:4]]
    job = array("I", job + scales + thresholds)
    curve = array("H", [dice.choice([0xFF00, dice.randrange(0xFF00)]) for _ in range(256)])
    counts = array("I", [dice.randrange(3000) for _ in range(channels << 8)])
    pixels, wire, tables = noise(n * channels), noise(4 + n * channels), noise(channels << 8)
    return {
        "encode": (wire, pixels, tables, job),
        "tabulate": (tables, curve, job),
        "repeat": (pixels, len(pixels), channels),
        "dither": (wire, pixels, curve, job),
        "dither_white": (wire, pixels, curve, job),
        "split_white": (noise(len(pixels)), pixels, tables, n),
        "dithered_sum": (pixels, curve, job),
        "tally": (counts, pixels, job),
        "tallied_sum": (counts, curve, job),
        "spread": (counts, tables, len(tables)),
    }[name]


@pytest.mark.parametrize(
    "module, name", [(module, name) for module, names in KERNELS.items() for name in names]
)
def test_assembly_and_twin_agree(module, name):
    twin, dice = (
        getattr(import_module("rzled." + module.replace("/", ".")), name),
        random.Random(name),
    )
    for _ in range(100):
        arguments = random_arguments(name, dice)
        for_twin = copy.deepcopy(arguments)
        misalign = dice.randrange(4) if name == "repeat" else 0  # it gets segments
        result = cortex_m0.call(machine_code(module)[name], *arguments, misalign=misalign)
        assert (result, arguments) == (twin(*for_twin) or 0, for_twin)


def test_no_assembly_kernel_is_left_out():
    paths = [*FOLDER.glob("_encoding/*_thumb.py"), FOLDER / "_drawing/repeat_thumb.py"]
    modules = [f"{path.parent.name}/{path.stem.removesuffix('_thumb')}" for path in paths]
    assert {module: list(machine_code(module)) for module in modules} == KERNELS


def constants(name):
    source = (FOLDER / f"_encoding/{name}.py").read_text()
    return {key: int(value) for key, value in re.findall(r"^_(\w+) = const\((\d+)\)", source, re.M)}


def test_every_copy_of_a_jobs_layout_agrees_with_its_definition():
    strip_job, lane_job = constants("encoder"), constants("lane_kernels")
    for name in "kernels", "level_kernels", "white_kernels", "limiter", "lane_encoder":
        copied = constants(name).items() - {("LEVEL_BITS", 14)}
        assert copied and copied <= strip_job.items() | lane_job.items(), name
    lane_job = {key.removeprefix("LANE_"): index for key, index in lane_job.items()}
    for name, job in (
        ("kernels", strip_job),
        ("level_kernels", strip_job),
        ("white_kernels", strip_job),
        ("lane_kernels", lane_job),
    ):
        offsets = constants(name + "_thumb")
        assert offsets and offsets == {key: 4 * job[key.removesuffix("_AT")] for key in offsets}
