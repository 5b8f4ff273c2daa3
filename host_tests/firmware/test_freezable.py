"""Frozen machine code is aligned to two bytes only, so it may not read a word from itself."""

import re

from rzled_tools.compiler import compile_mpy
from rzled_tools.install.package import board_files, package_sources

# `ldr rN, [pc, #0]` and a jump over the word: how ARMv6-M gets a constant of over 16 bits
WIDE_CONSTANT = re.compile(rb"\x00[\x48-\x4f]\x01\xe0(..)(..)", re.DOTALL)


def wide_constants(mpy):
    """Not a viper function's count of arguments, which only words the error for a wrong call."""
    return [
        int.from_bytes(low + high, "little")
        for low, high in WIDE_CONSTANT.findall(mpy)
        if not (low == high and low[1] == 0)
    ]


def test_nothing_is_native_and_no_assembly_is_aligned():
    """Each call of a native function reads a word at its start, and a Cortex-M0+ would fault."""
    found = [
        path for path, text in package_sources().items() if re.search(rb"\.native|align\(", text)
    ]
    assert found == []


def test_no_viper_code_that_runs_on_arm_has_a_wide_constant():
    source = b"@micropython.viper\ndef low(x: int) -> int:\n    return x & 0xFFFFFF"
    assert wide_constants(compile_mpy(source, "sample", "armv6m")) == [0xFFFFFF]
    files = board_files("armv6m")
    assert {path: found for path in files if (found := wide_constants(files[path]))} == {}
