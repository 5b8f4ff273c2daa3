"""How fast the simulator is: beside rp2040-pio-emulator, by length, and through `rzled run`."""

import random
import subprocess
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

from pioemu import State, emulate
from rzled_tools.sim import Board
from rzled_tools.sim.modules import rp2

# out x, 1 side 0 [2]; jmp !x 3 side 1 [1]; jmp 0 side 1 [4]; nop side 0 [4]
_OPCODES = [0x6221, 0x1123, 0x1400, 0xA442]
_PIXEL_NS = 24 * 10 * 128
_ANIMATION = """
import time
from rzled import Strip
strip = Strip(2, 144, brightness=0.5, gamma=2.2)
due_us, frame = time.ticks_us(), 0
while True:
    for i in range(144):
        strip[i] = (i + frame & 255, 3 * i - frame & 255, frame & 255)
    strip.show()
    frame += 1
    due_us = time.ticks_add(due_us, 16_667)
    time.sleep_us(time.ticks_diff(due_us, time.ticks_us()))
"""
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_PEAK_OF = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _words(pixels: int) -> list[int]:
    rng = random.Random(pixels)
    return [rng.getrandbits(24) << 8 for _ in range(pixels)]


def _ours_s(pixels: int) -> float:
    """DMA, PIO and the pin's edges, with the program compiled afresh only the first time."""
    data = b"".join(word.to_bytes(4, "little") for word in _words(pixels))
    with Board() as board:
        start_s = time.process_time()
        program = rp2.PIOASMEmit(sideset_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=24).prog
        program[0].extend(_OPCODES)
        program[-5] |= len(_OPCODES) - 1 << 12
        machine = rp2.StateMachine(0, program, 125_000_000 // 16, sideset_base=2)
        machine.active(1)
        dma = rp2.DMA()
        ctrl = dma.pack_ctrl(inc_write=0, treq_sel=0)
        dma.config(read=data, write=machine, count=pixels, ctrl=ctrl, trigger=True)
        board.advance(us=pixels * _PIXEL_NS / 1000 + 10)
        _check_edges(len(board.edges(2)), pixels)
        return time.process_time() - start_s


def _pioemu_s(pixels: int) -> float:
    """Its FIFO is topped up as DMA would, since it copies the whole FIFO at each pull."""
    waiting = deque(_words(pixels))
    start_s, edges = time.process_time(), 0
    for before, after in emulate(
        _OPCODES,
        initial_state=State(transmit_fifo=deque([waiting.popleft()])),
        stop_when=lambda _, state: state.clock > 240 * pixels,
        auto_pull=True,
        pull_threshold=24,
        shift_osr_right=False,
        side_set_count=1,
    ):
        edges += before.pin_values != after.pin_values
        if waiting and len(after.transmit_fifo) < 4:
            after.transmit_fifo.append(waiting.popleft())
    _check_edges(edges, pixels)
    return time.process_time() - start_s


def _check_edges(edges: int, pixels: int) -> None:
    if edges != 48 * pixels:
        raise RuntimeError(f"{pixels} pixels gave {edges} edges, not {48 * pixels}")


def _run(script: Path, seconds: int) -> tuple[float, float]:
    """The wall time and the peak memory in MB of a whole `rzled run`, start-up included."""
    command = [sys.executable, "-c", "from rzled_tools.cli import main; main()", "run", str(script)]
    start_s = time.perf_counter()
    launcher = [sys.executable, "-c", _PEAK_OF, *command, "--seconds", str(seconds)]
    peak = int(subprocess.run(launcher, check=True, stdout=subprocess.PIPE).stdout)
    return time.perf_counter() - start_s, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    print("Simulator, on the same four-instruction WS2812 program (CPU time, best of 3)")
    peer_rate = 500 / min(_pioemu_s(500) for _ in range(3))
    print(f"  rp2040-pio-emulator {500:>7} pixels {peer_rate:>8.0f} pixels/s")
    for pixels in (500, 5000, 50_000):
        taken_s = min(_ours_s(pixels) for _ in range(3))
        rate = pixels / taken_s
        print(
            f"  rzled               {pixels:>7} pixels {rate:>8.0f} pixels/s"
            f" {taken_s:6.3f} s {rate / peer_rate:4.0f} times as fast"
        )
    print("rzled run, 144 pixels at 60 frames/s, piped (wall time, start-up included)")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "animation.py")
        script.write_text(_ANIMATION)
        for seconds in (3, 30):
            taken_s, peak_mb = _run(script, seconds)
            print(
                f"  {seconds:>2} s of board time in {taken_s:5.2f} s:"
                f" {seconds / taken_s:.1f} times real time, {peak_mb:.0f} MB at the peak"
            )


if __name__ == "__main__":
    main()
