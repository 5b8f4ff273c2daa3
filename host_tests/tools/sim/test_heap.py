"""The estimate of RAM. host_tests/emulated/test_ram.py holds it against real firmware."""

import pytest
from estimating import estimated_bytes
from rzled_tools.sim import Board

STRIP = "from rzled import Light, Strip, effects, play\nstrip = Strip(2, 60)\n"


@pytest.fixture
def used(tmp_path):
    def used(source, **board_options):
        (tmp_path / "main.py").write_text(source)
        with Board(**board_options) as board:
            board.run(tmp_path / "main.py", seconds=0.2)
            return board.ram().used_bytes

    return used


@pytest.mark.parametrize(
    "data, size",
    [
        ("bytearray(50_000)", 50_000),
        ("memoryview(bytearray(50_000))[:1]", 50_000),
        ("array.array('H', range(10_000))", 20_000),
        ("[0] * 5000", 4 * 5000),
        ("[n for n in range(5000)]", 4 * 8192),
        ("[n / 2 for n in range(1024)]", (4 + 16) * 1024),
        ("[(n, n, n) for n in range(1024)]", (4 + 32) * 1024),
        ("{n: n for n in range(1200)}", 8 * 1223),
        ("[Spark(n) for n in range(512)]", (4 + 32) * 512),
        ("'ab' * int(1e4)", 20_000),
        (f"'{'ab' * 10_000}'", 20_000),
        ("(lambda kept: lambda: kept)(bytearray(50_000))", 50_000),
        ("framebuf.FrameBuffer(bytearray(50_000), 10, 10, framebuf.GS8)", 50_000),
    ],
    ids=lambda value: str(value)[:40],
)
def test_data_has_the_boards_sizes(used, data, size):
    start = "import array, framebuf\nclass Spark:\n def __init__(self, n): self.x = self.y = n\n"
    assert used(f"{start}data = {data}") - used(start) == pytest.approx(size, abs=400)


@pytest.mark.parametrize(
    "holder",
    [
        "def main():\n data = bytearray(SIZE)\n time.sleep(9)\nmain()",
        "def frames():\n data = bytearray(SIZE)\n yield\neffect = frames()\nnext(effect)",
        "class Table:\n data = bytearray(SIZE)",
        "async def job():\n data = bytearray(SIZE)\n await asyncio.sleep(9)\nasyncio.run(job())",
        "def job():\n data = bytearray(SIZE)\n time.sleep(9)\n"
        "_thread.start_new_thread(job, ())\ntime.sleep(9)",
    ],
    ids=["a function", "a generator", "a class", "a task", "the other core"],
)
def test_data_counts_wherever_it_is_held(used, holder):
    small, large = (used(f"import _thread, asyncio, time\nSIZE = {n}\n{holder}") for n in (0, 9600))
    assert large - small == pytest.approx(9600, abs=100)


def test_counting_runs_none_of_the_programs_code(used, capsys):
    loud = "    __len__ = __iter__ = __getattr__ = values = lambda *_: print('called')\n"
    kinds = "object", "list", "dict", "tuple", "set", "bytearray"
    source = "".join(f"class {kind}_({kind}):\n{loud}a_{kind} = {kind}_()\n" for kind in kinds)
    assert used(source + "import time\ntime.sleep(1)") and not capsys.readouterr().out


def test_a_program_without_rzled_is_not_charged_for_it(used):
    assert used("pass") < 6000 < used("import rzled") - 5000


def test_a_module_of_the_users_counts_before_it_is_imported(used, tmp_path):
    (tmp_path / "poem.py").write_text(f"TEXT = '{'la' * 5000}'")
    later = used("def effect():\n import poem")
    assert later - used("pass") == pytest.approx(10_000, abs=500)
    assert used("import poem") == pytest.approx(later, abs=300)


@pytest.mark.parametrize(
    "program",
    [
        "play(strip, Light(strip, effects=['solid', 'waves'], effect=%r))",
        "def own(pixels): return effects.waves(pixels)\n"
        "play(strip, Light(strip, effects=['solid', ('waves', own)], effect=%r))",
        "entries = [effects.solid, lambda pixels: effects.waves(pixels)]\n"
        "play(strip, effects.sequence(strip, entries[%r == 'waves' :]))",
    ],
    ids=["a built-in effect", "one of the user's", "an entry of a sequence"],
)
def test_what_can_load_later_counts_from_the_start(tmp_path, program):
    never = STRIP + program.replace("effects.waves", "effects.solid").replace(", 'waves']", "]")
    never, later, loaded = (
        estimated_bytes(tmp_path, source, "pico")[0]
        for source in (never % "solid", STRIP + program % "solid", STRIP + program % "waves")
    )
    assert later > never + 10_000 and later == pytest.approx(loaded, abs=4000)


def test_mem_free_follows_the_estimate_and_the_heap_never_runs_out(tmp_path, capsys):
    (tmp_path / "main.py").write_text(
        "import gc, time\ndef main():\n before = gc.mem_free()\n data = bytearray(40_000)\n"
        " print(before - gc.mem_free(), gc.mem_free() + gc.mem_alloc())\n time.sleep(9)\nmain()"
    )
    with Board("pico_w") as board:
        import gc

        board.run(tmp_path / "main.py", seconds=0.1)
        assert capsys.readouterr().out == "40016 205200\n"
        assert gc.mem_free() == board.ram().free_bytes < 205_200 - 40_000
        board.soft_reset()
        data = bytearray(300_000)
        assert gc.mem_free() == 0 and board.ram().used_bytes > len(data)


def test_an_older_micropython_has_less_heap_and_loads_more(tmp_path):
    old, new = (estimated_bytes(tmp_path, STRIP, "pico", (1, minor, 0)) for minor in (24, 28))
    assert sum(new) - sum(old) == 12_000 and old[0] > new[0] + 20_000
