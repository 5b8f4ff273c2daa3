"""Runs asm_thumb functions, as mpy-cross compiles them, on Unicorn's Cortex-M0."""

import ast
import io
from functools import cache
from pathlib import Path

import pytest
import rzled
from rzled_tools.install.package import compile_source

unicorn = pytest.importorskip("unicorn", reason="it has no wheel for this system")
arm = unicorn.arm_const

KERNELS = Path(rzled.__file__).parent / "_kernels"
CODE, STACK, DATA, SPACING = 0x1000, 0x2000_1000, 0x2001_0000, 0x1_0000
CALLEE_SAVED = [getattr(arm, f"UC_ARM_REG_R{number}") for number in range(4, 12)]


@cache
def machine_code(module):
    """Each assembly function's name to its code, for a module of the kernels."""
    tree = ast.parse((KERNELS / f"thumb/{module}.py").read_bytes())
    tree.body = [node for node in tree.body if "micropython.viper" not in ast.unparse(node)]
    names = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
    mpy = io.BytesIO(compile_source(ast.unparse(tree).encode(), module, "armv6m", (1, 28, 0))[4:])

    def number():
        value = 0
        while (byte := mpy.read(1)[0]) & 0x80:
            value = value << 7 | byte & 0x7F
        return value << 7 | byte

    strings, objects = number(), number()
    assert objects == 0
    for _ in range(strings):
        if not (length := number()) & 1:
            mpy.read(length // 2 + 1)
    mpy.read(number() >> 3)  # the module's own bytecode
    assert number() == len(names)
    code = {}
    for name in names:
        code[name] = mpy.read(number() >> 3)
        number(), number(), number()  # scope, argument count, return type
    return code


def call(code, *arguments, misalign=0):
    """Buffers are changed in place; the first starts `misalign` bytes into a word.

    Touching a byte outside them fails, as does an unaligned access.
    """
    core = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
    core.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M0)
    core.mem_map(0, 2 * CODE)
    core.mem_map(STACK - 0x1000, DATA + 4 * SPACING - STACK + 0x1000)
    core.mem_write(CODE, code)
    buffers = {}
    for index, argument in enumerate(arguments):
        if not isinstance(argument, int):
            view = memoryview(argument).cast("B")
            argument = DATA + index * SPACING + (misalign if index == 0 else 0)
            buffers[argument] = view
            core.mem_write(argument, bytes(view))
        core.reg_write(arm.UC_ARM_REG_R0 + index, argument)
    for register in CALLEE_SAVED:
        core.reg_write(register, register)
    core.reg_write(arm.UC_ARM_REG_SP, STACK)
    core.reg_write(arm.UC_ARM_REG_LR, 0x101)

    allowed = [(STACK - 256, STACK)] + [(at, at + len(view)) for at, view in buffers.items()]
    strays = []

    def check(_core, _access, address, size, _value, _data):
        if address % size or not any(low <= address <= high - size for low, high in allowed):
            strays.append(hex(address))

    core.hook_add(unicorn.UC_HOOK_MEM_READ | unicorn.UC_HOOK_MEM_WRITE, check)
    core.emu_start(CODE | 1, 0x100, count=1_000_000)
    assert core.reg_read(arm.UC_ARM_REG_PC) == 0x100 and not strays
    assert [core.reg_read(register) for register in CALLEE_SAVED] == CALLEE_SAVED
    for at, view in buffers.items():
        view[:] = core.mem_read(at, len(view))
    return core.reg_read(arm.UC_ARM_REG_R0)
