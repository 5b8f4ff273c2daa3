"""`rp2.asm_pio`. Like the real one, it checks delays, side-sets, labels and bit counts only."""

import linecache
import re
from array import array
from collections.abc import Callable
from typing import Any, Self

from .. import runtime

_EXECCTRL = -5  # where it is in a program list, of either length
_PIN, _EXEC = 6, 8
_WORDS: dict[str, Any] = {
    **dict(zip(("pins", "x", "y", "null", "pindirs", "pc", "isr", "osr"), range(8), strict=True)),
    **{"not_x": 1, "x_dec": 2, "not_y": 3, "y_dec": 4, "x_not_y": 5, "pin": _PIN, "not_osre": 7},
    **{"gpio": 0, "status": 5, "exec": _EXEC},
    **{"noblock": 0x01, "block": 0x21, "iffull": 0x40, "ifempty": 0x40, "clear": 0x40},
    "invert": lambda source: source | 0x08,
    "reverse": lambda source: source | 0x10,
    "rel": lambda index: index | 0x10,
}
_STATEMENTS = "wrap_target wrap label word nop jmp wait in_ out push pull mov irq set"
_CONST = re.compile(r"^(\w+)\s*(?::[^=\n]+)?=\s*(?:micropython\.)?const\(", re.MULTILINE)


class PIOASMError(Exception):
    pass


def program_length() -> int:
    """MicroPython 1.26 added a third PIO's offset to the list."""
    return 8 if runtime.active and runtime.active.version < (1, 26) else 9


class PIOASMEmit:
    """Pass 0 finds the labels and whether side-set is optional; pass 1 writes the opcodes."""

    def __init__(
        self,
        *,
        out_init: Any = None,
        set_init: Any = None,
        sideset_init: Any = None,
        side_pindir: bool | None = None,
        in_shiftdir: int = 0,
        out_shiftdir: int = 0,
        autopush: bool = False,
        autopull: bool = False,
        push_thresh: int = 32,
        pull_thresh: int = 32,
        fifo_join: int = 0,
    ) -> None:
        if side_pindir is not None and runtime.active and runtime.active.version < (1, 25):
            raise TypeError("unexpected keyword argument 'side_pindir'")
        shiftctrl = 0
        fields = (autopush, autopull, in_shiftdir, out_shiftdir, push_thresh & 31, pull_thresh & 31)
        for value, bit in zip((*fields, fifo_join), (16, 17, 18, 19, 20, 25, 30), strict=True):
            shiftctrl |= value << bit
        offsets = [-1] * (program_length() - 6)
        registers = [bool(side_pindir) << 29, shiftctrl]
        self.prog: list[Any] = [array("H"), *offsets, *registers, out_init, set_init, sideset_init]
        self._side_bits = 1 if isinstance(sideset_init, int) else len(sideset_init or ())
        self._side_optional = self._wrapped = self._writing = False
        self._labels: dict[object, int] = {}
        self._count = self._sided = 0

    def start_pass(self, number: int) -> None:
        self._writing = number > 0
        if number == 1:
            if self._count and not self._wrapped:
                self.wrap()
            if self._side_bits and self._sided != self._count:
                self._side_optional = True
                self._side_bits += 1
                self.prog[_EXECCTRL] |= 1 << 30
        self._count = self._sided = 0

    def wrap_target(self) -> None:
        self.prog[_EXECCTRL] |= self._count << 7

    def wrap(self) -> None:
        if not self._count:
            raise AssertionError
        self.prog[_EXECCTRL] |= self._count - 1 << 12
        self._wrapped = True

    def label(self, label: object) -> None:
        if not self._writing:
            if label in self._labels:
                raise PIOASMError(f"duplicate label {label}")
            self._labels[label] = self._count

    def delay(self, delay: int) -> Self:
        return self._modify(delay << 8, delay > 31 >> self._side_bits and "delay too large")

    __getitem__ = delay

    def side(self, value: int) -> Self:
        self._sided += 1
        fault = value >= 1 << self._side_bits and "sideset too large"
        bits = self._side_optional << 12 | value << 13 - self._side_bits
        return self._modify(bits, fault if self._side_bits else "no sideset")

    def word(self, instr: int, label: object = None) -> Self:
        self._count += 1
        if self._writing:
            if label is not None and label not in self._labels:
                raise PIOASMError(f"unknown label {label}")
            self.prog[0].append((instr | self._labels.get(label, 0)) & 0xFFFF)
        return self

    def nop(self) -> Self:
        return self.mov(_WORDS["y"], _WORDS["y"])

    def jmp(self, cond: Any, label: object = None) -> Self:
        return self.word(0, cond) if label is None else self.word(cond << 5, label)

    def wait(self, polarity: int, src: Any, index: int) -> Self:
        return self._encode(1, polarity << 2 | {0: 0, _PIN: 1}.get(src, 2), index)

    def in_(self, src: int, data: int) -> Self:
        return self._encode(2, src, _bit_count(data))

    def out(self, dest: int, data: int) -> Self:
        return self._encode(3, 7 if dest == _EXEC else dest, _bit_count(data))

    def push(self, value: int = 0, value2: int = 0) -> Self:
        return self._encode(4, 0, _fifo_options(value | value2))

    def pull(self, value: int = 0, value2: int = 0) -> Self:
        return self._encode(4, 4, _fifo_options(value | value2))

    def mov(self, dest: int, src: int) -> Self:
        return self._encode(5, 4 if dest == _EXEC else dest, src)

    def irq(self, mod: int, index: int | None = None) -> Self:
        return self._encode(6, 0, mod if index is None else mod & 0x60 | index)

    def set(self, dest: int, data: int) -> Self:
        return self._encode(7, dest, data)

    def _encode(self, kind: int, target: int, operand: int) -> Self:
        return self.word(kind << 13 | target << 5 | operand)

    def _modify(self, bits: int, fault: str | bool) -> Self:
        if self._writing:
            if fault:
                raise PIOASMError(fault)
            self.prog[0][-1] |= bits & 0xFFFF
        return self

    def _vocabulary(self) -> dict[str, Any]:
        return _WORDS | {name: getattr(self, name) for name in _STATEMENTS.split()}


def asm_pio(**options: Any) -> Callable[[Any], list[Any]]:
    emit = PIOASMEmit(**options)

    def assemble(function: Any) -> list[Any]:
        # The body sees none of its module's names, but for those that the compiler folds in.
        names = function.__globals__
        saved = dict(names)
        source = "".join(linecache.getlines(function.__code__.co_filename))
        kept = {name: saved[name] for name in _CONST.findall(source) if name in saved}
        names.clear()
        try:
            names.update(emit._vocabulary() | kept)
            for number in (0, 1):
                emit.start_pass(number)
                function()
        finally:
            names.clear()
            names.update(saved)
        return emit.prog

    return assemble


def asm_pio_encode(instr: str, sideset_count: int, sideset_opt: bool = False) -> int:
    emit = PIOASMEmit()
    emit.start_pass(1)
    emit._side_bits, emit._side_optional = sideset_count, bool(sideset_opt)
    exec(instr, emit._vocabulary() | {"jmp": None})
    if len(emit.prog[0]) != 1:
        raise PIOASMError("expecting exactly 1 instruction")
    return int(emit.prog[0][0])


def _bit_count(bits: int) -> int:
    if not 1 <= bits <= 32:
        raise PIOASMError(f"invalid bit count {bits}")
    return bits % 32


def _fifo_options(flags: int) -> int:
    return flags & 0x60 | (0 if flags & _WORDS["noblock"] else 0x20)
