"""Turns PIO opcodes into a Python function.

Decoding, pin mapping, shift direction and delays are settled once, here, so that running an
instruction costs a few Python statements on local variables. The function, `run(sm, limit,
horizon)`, executes every instruction that starts before the fine time `limit`, or until one
stalls. A countdown that jumps to itself touches nothing, so it may go on to `horizon`.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..errors import Unsupported
from .pio_instructions import JMP, MOV, OUT, Config, Writer, address_after

Runner = Callable[[Any, int, int], None]


class Program(NamedTuple):
    run: Runner
    pin_mask: int  # the pins that it may write
    interacts: bool  # it reads or changes something that other machines can see


@lru_cache(maxsize=512)
def compile_program(memory: tuple[int, ...], pc: int, config: Config, shared: bool) -> Program:
    """The instructions reachable from `pc`.

    With `shared`, pin writes go to the PIO block at once; otherwise to the machine's own trace.
    """
    writer = Writer(config, shared)
    lines = []
    for address in _reachable(memory, pc, config):
        body = writer.instruction(memory[address], address)
        lines += [f"if pc == {address}:", *_indent(["if t >= limit: break", *body])]
    return Program(_function("\n".join(_indent(lines, 2))), writer.pin_mask, writer.interacts)


@lru_cache(maxsize=1024)
def compile_injected(opcode: int, config: Config) -> Runner:
    """One instruction from EXEC or SMx_INSTR, which leaves the program counter alone."""
    body = Writer(config, shared=True).instruction(opcode, None)
    return _function("\n".join(_indent(["if t >= limit: break", *body, "break"], 2)))


_STATE = "t, pc, x, y, osr, out_count, isr, in_count, pins"
_FIELDS = "sm.time, sm.pc, sm.x, sm.y, sm.osr, sm.out_count, sm.isr, sm.in_count, sm.pins"
_TEMPLATE = f"""
def run(sm, limit, horizon):
    {_STATE} = {_FIELDS}
    tx, rx, block, log_time, log_pins = sm.tx, sm.rx, sm.block, sm.log_time, sm.log_pins
    while True:
%s
    {_FIELDS} = {_STATE}
"""


@lru_cache(maxsize=512)
def _function(body: str) -> Runner:
    namespace: dict[str, Any] = {"Unsupported": Unsupported}
    exec(compile(_TEMPLATE % body, "<PIO program>", "exec"), namespace)
    run: Runner = namespace["run"]
    return run


def _indent(lines: Sequence[str], levels: int = 1) -> list[str]:
    return ["    " * levels + line for line in lines]


def _reachable(memory: Sequence[int], pc: int, config: Config) -> list[int]:
    found: set[int] = set()
    waiting = [pc]
    while waiting:
        address = waiting.pop()
        if address in found:
            continue
        found.add(address)
        kind, target = memory[address] >> 13, memory[address] >> 5 & 7
        if (kind, target) in ((OUT, 5), (OUT, 7), (MOV, 4), (MOV, 5)):  # to PC or EXEC
            return list(range(32))
        if kind == JMP:
            waiting.append(memory[address] & 31)
        if (kind, target) != (JMP, 0):
            waiting.append(address_after(address, config))
    return sorted(found)
