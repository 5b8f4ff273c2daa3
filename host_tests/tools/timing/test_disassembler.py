from adafruit_pioasm import assemble
from rzled_tools.timing.disassembler import disassemble


def test_every_instruction_reassembles_to_its_opcode():
    opcodes = [kind << 13 | low % 32 << 8 | low for kind in range(8) for low in range(256)]
    known = {op: disassemble(op) for op in opcodes if not disassemble(op).startswith(".word")}
    assert {text: assemble(text)[0] for text in known.values()} == {
        text: opcode for opcode, text in known.items()
    }
    # jmp, wait, in, out, push and pull, mov, irq, set: what the datasheet does not reserve
    assert len(known) == 256 + 160 + 192 + 256 + 8 + 147 + 48 + 128 == len(set(known.values()))


def test_a_reserved_encoding_is_shown_as_a_word():
    assert disassemble(0xE1E0) == ".word 0xe1e0"
