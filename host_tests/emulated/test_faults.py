"""The faults of other drivers that only real interrupts, a real heap or real firmware can show."""

import pytest
from leds import SK, frames, grb, noise
from rzled import chips
from rzled_dev.pico import BoardError

KINDS = pytest.mark.parametrize(
    "opening",
    [f"rzled.Strip(2, {{n}}, {SK!r}{{more}})", f"rzled.Lanes(2, 2, {{n}}, {SK!r}{{more}})"],
    ids=["strip", "lanes"],
)


def opened(opening, n, more=""):
    return f"out = {opening.format(n=n, more=more)}\nout.buf[:{3 * n}] = {noise(3 * n)}\n"


@KINDS
def test_a_1_khz_timer_misses_no_tick_during_a_1000_pixel_frame(boot, opening):
    setup = """
ticks_us = []
timer = machine.Timer(freq=1000, callback=lambda _: ticks_us.append(time.ticks_us()))
timer.deinit()
"""
    pico = boot([2], opened(opening, 1000) + setup)
    printed = pico.run("""
timer.init(freq=1000, callback=lambda _: ticks_us.append(time.ticks_us()))
out.show()
out.wait()
timer.deinit()
print(len(ticks_us), max(b - a for a, b in zip(ticks_us, ticks_us[1:])))
""")
    ticks, longest_gap_us = map(int, printed.split())
    assert frames(pico.edges[2]) == [grb(noise(3000))]
    assert ticks >= 31 and longest_gap_us < 1500


@KINDS
def test_the_wire_runs_on_through_garbage_collection_a_flash_write_and_interrupts_off(
    boot, opening
):
    pico = boot([2], opened(opening, 600))
    pico.run("""
out.show()
del out
state = machine.disable_irq()
time.sleep_us(500)
machine.enable_irq(state)
gc.collect()
litter = [bytearray(b"\\xff" * 900) for _ in range(8)]
with open("log", "wb") as file:
    file.write(litter[0])
time.sleep_ms(20)
""")
    assert frames(pico.edges[2]) == [grb(noise(1800))]


@KINDS
def test_1000_frames_with_the_heap_locked(boot, opening):
    setup = """
def frames(count):
    for _ in range(count):
        out.show()
    out.wait()
    return out.busy
"""
    pico = boot([2], opened(opening, 1, ", brightness=0.5") + setup)
    pico.run("micropython.heap_lock()\nframes(1000)\nmicropython.heap_unlock()", exact=False)
    assert len(pico.edges[2]) == 1000 * 48


@KINDS
@pytest.mark.parametrize("dither", [False, True])
def test_drawing_and_every_option_allocate_nothing(boot, opening, dither):
    setup = """
import framebuf
part = out.segment(2, 22, reverse=True)
matrix = rzled.Matrix(part, 5, 4)
picture = framebuf.FrameBuffer(bytearray(40), 5, 4, framebuf.RGB565)
white, glow = (255, 255, 255, 255), 0xF0102030
def frame():
    for pixels in runs:
        pixels.fill(white)
        pixels.gradient(glow, white)
        pixels.rainbow(-1234, 500)
        pixels.fade()
        pixels.rotate(-3)
    part[-1] = rzled_hsv(100)
    part[0] = glow
    matrix.draw(picture, 1, 1)
    out.show()
    out.show()
    out.wait()
runs, rzled_hsv = (out, part), rzled.hsv
frame()
"""
    more = f", order='GRBW', dither={dither}, max_ma=60"
    pico = boot([2], opened(opening, 40, more) + setup)
    pico.edges[2].clear()
    pico.run("micropython.heap_lock()\nframe()\nmicropython.heap_unlock()")
    assert len(frames(pico.edges[2])) == 2


@KINDS
def test_the_frame_after_ctrl_c_and_after_a_soft_reset_is_exact(boot, opening):
    # The spare channel makes the one that goes stale differ from the one that is taken next.
    pico = boot([2], "import rp2\nspare = rp2.DMA()\n" + opened(opening, 400))
    pico.start("while True:\n    out.show()")
    while len(pico.edges[2]) < 2000:
        pico.step()
    pico.to_board += b"\x03"
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish()
    pico.run("out.show()\ntime.sleep_ms(2)")
    pico.soft_reset()
    assert 400 * 48 < len(pico.edges[2]) < 2 * 400 * 48
    assert frames(pico.edges[2][: 400 * 48]) == [grb(noise(1200))]

    pico.run("import rzled\n" + opened(opening, 5), exact=False)
    assert pico.edges[2][-1][1] == 0
    pico.edges[2].clear()
    pico.run("out.show()\nout.wait()\nimport time\ntime.sleep_ms(2)")
    assert frames(pico.edges[2]) == [grb(noise(15))]


@KINDS
def test_a_new_clock_is_solved_for_at_the_next_show(boot, opening):
    pico = boot([2], opened(opening, 5) + "machine.freq(200_000_000)")
    pico.run("out.show()\nout.wait()")
    at_200_mhz = [(ns * 125 // 200, level) for ns, level in pico.edges[2]]  # the rig counts 8 ns
    assert frames(at_200_mhz) == [grb(noise(15))]


def test_reopening_gives_back_ram_and_hardware(boot):
    setup = """
import rp2
def churn():
    for name in "COMMON", "APA106", "E6Z4020":
        rzled.Strip(2, 100, name)
        rzled.Lanes(2, 3, 30, name).close()
    gc.collect()
    return gc.mem_free()
"""
    printed = boot(setup=setup).run(
        """
print(churn() - churn())
channels = [rp2.DMA() for _ in range(12)]
whole_block = rp2.PIOASMEmit().prog
for _ in range(32):
    whole_block[0].append(0)
rp2.PIO(0).add_program(whole_block)
print(machine.mem32[0x50200000], machine.mem32[0x50300000])
""",
        exact=False,
    )
    lost_bytes, *enabled = map(int, printed.split())
    assert lost_bytes < 600 and enabled == [0, 0]  # less than the tables of a single output


def test_running_out_of_ram_is_named_and_a_rerun_takes_the_old_outputs(boot):
    pico = boot([2], "out = rzled.Lanes(2, 16, 1024)")
    with pytest.raises(BoardError, match="MemoryError: not enough RAM for 90000 pixels"):
        pico.run("rzled.Strip(2, 90000)", exact=False)
    assert pico.run("out.wait()\nprint(out._sender.closed)") == "False\n"
    pico.run("out = rzled.Lanes(2, 16, 1024)", exact=False)
    pico.run("out = rzled.Strip(2, 1)\nout.show()\nout.wait()")
    assert frames(pico.edges[2], chips.COMMON) == [bytes(3)]


def test_show_async_shares_the_cpu_under_real_asyncio(boot):
    setup = """
import asyncio
turns = 0
async def other_work():
    global turns
    while True:
        turns += 1
        await asyncio.sleep_ms(1)
async def main():
    asyncio.create_task(other_work())
    for _ in range(3):
        await out.show_async()
"""
    pico = boot([2], opened("rzled.Strip(2, {n}, 'SK6805_EC20')", 300) + setup)
    turns = int(pico.run("asyncio.run(main())\nout.wait()\nprint(turns)"))
    assert frames(pico.edges[2]) == [grb(noise(900))] * 3 and turns >= 10
