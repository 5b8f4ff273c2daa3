"""What a module's code keeps on the heap, read from its .mpy file (format 6)."""

from dataclasses import dataclass
from io import BytesIO

from .sizes import BLOCK, buffer_bytes, in_blocks, tuple_bytes

_BYTECODE, _NATIVE, _VIPER, _ASSEMBLY = range(4)
_WORDS_AFTER_CODE = {_BYTECODE: 0, _NATIVE: 1, _VIPER: 1, _ASSEMBLY: 3}
_STR, _BYTES, _TUPLE = 5, 6, 10  # kinds of constant; those below _STR have no content
_HAS_ARCH_FLAGS = 0x40


@dataclass(frozen=True)
class Code:
    names: frozenset[bytes]  # but for the 165 that every firmware has
    references: int  # to names of either kind
    functions: int
    function_bytes: int
    constant_bytes: int
    top_level_bytes: int  # freed once the module has run


def read_mpy(content: bytes) -> Code:
    reader = _Reader(content)
    if reader.read(4)[2] & _HAS_ARCH_FLAGS:
        reader.number()
    references, constants = reader.number(), reader.number()
    names = frozenset(name for _ in range(references) if (name := reader.name()))
    constant_bytes = sum(reader.constant_bytes() for _ in range(constants))
    top_level, *functions = map(in_blocks, reader.code_lengths())
    return Code(names, references, len(functions), sum(functions), constant_bytes, top_level)


class _Reader(BytesIO):
    def number(self) -> int:
        """Seven bits a byte, highest first. The top bit says that more follow."""
        value, byte = 0, 0x80
        while byte & 0x80:
            byte = self.read(1)[0]
            value = value << 7 | byte & 0x7F
        return value

    def name(self) -> bytes | None:
        length, is_built_in = divmod(self.number(), 2)
        return None if is_built_in else self.read(length + 1)[:-1]

    def constant_bytes(self) -> int:
        kind = self.read(1)[0]
        if kind < _STR:
            return 0
        length = self.number()
        if kind == _TUPLE:
            return tuple_bytes(length) + sum(self.constant_bytes() for _ in range(length))
        if kind in (_STR, _BYTES):
            return buffer_bytes(len(self.read(length + 1)))
        digits = self.read(length)
        return 0 if digits.lstrip(b"-").isdigit() and length < 10 else BLOCK  # a small int

    def code_lengths(self) -> list[int]:
        """Of a piece of code, and then of all the functions and classes inside it."""
        head = self.number()
        lengths = [len(self.read(head >> 3))]
        for _ in range(_WORDS_AFTER_CODE[head & 3]):
            self.number()
        for _ in range(self.number() if head & 4 else 0):
            lengths += self.code_lengths()
        return lengths
