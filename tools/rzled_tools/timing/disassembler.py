"""RP2040 PIO opcodes as pioasm text, for programs without side-set."""

_CONDITIONS = ("", "!x", "x--", "!y", "y--", "x!=y", "pin", "!osre")
_WAIT_SOURCES = ("gpio", "pin", "irq", None)
_IN_SOURCES = ("pins", "x", "y", "null", None, None, "isr", "osr")
_OUT_TARGETS = ("pins", "x", "y", "null", "pindirs", "pc", "isr", "exec")
_MOV_TARGETS = ("pins", "x", "y", None, "exec", "pc", "isr", "osr")
_MOV_OPERATORS = ("", "~", "::", None)
_MOV_SOURCES = ("pins", "x", "y", "null", None, "status", "isr", "osr")
_SET_TARGETS = ("pins", "x", "y", None, "pindirs", None, None, None)
_IRQ_MODES = ("", "wait", "clear", None)
_NOP = 0xA042  # mov y, y


def disassemble(opcode: int) -> str:
    """A reserved encoding comes back as `.word`."""
    words = _words(opcode & 0xE0FF)
    if None in words:
        return f".word {opcode:#06x}"
    delay = opcode >> 8 & 31
    return " ".join(word for word in (*words, f"[{delay}]" if delay else "") if word)


def _words(opcode: int) -> tuple[str | None, ...]:
    """None stands for a reserved field."""
    upper, lower = opcode >> 5 & 7, opcode & 31
    irq = None if lower & 8 else f"{lower & 7}{' rel' * (lower >> 4)}"
    match opcode >> 13:
        case 0:
            return "jmp", _CONDITIONS[upper], str(lower)
        case 1:
            source = _WAIT_SOURCES[upper & 3]
            return "wait", str(upper >> 2), source, irq if source == "irq" else str(lower)
        case 2:
            return "in", _with_comma(_IN_SOURCES[upper]), str(lower or 32)
        case 3:
            return "out", _with_comma(_OUT_TARGETS[upper]), str(lower or 32)
        case 4:
            name, condition = ("pull", "ifempty") if upper & 4 else ("push", "iffull")
            blocking = "block" if upper & 1 else "noblock"
            return None if lower else name, condition if upper & 2 else "", blocking
        case 5 if opcode == _NOP:
            return ("nop",)
        case 5:
            operator, source = _MOV_OPERATORS[lower >> 3], _MOV_SOURCES[lower & 7]
            operand = None if operator is None or source is None else operator + source
            return "mov", _with_comma(_MOV_TARGETS[upper]), operand
        case 6:
            return None if upper & 4 else "irq", _IRQ_MODES[upper & 3], irq
        case _:
            return "set", _with_comma(_SET_TARGETS[upper]), str(lower)


def _with_comma(operand: str | None) -> str | None:
    return operand and operand + ","
