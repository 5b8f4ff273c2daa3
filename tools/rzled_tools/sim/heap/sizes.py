"""How much of MicroPython's heap each kind of thing takes on a 32-bit board."""

WORD = 4
BLOCK = 16  # the heap's unit, which also holds the head of any object

# The lengths that a hash table can have. It grows to the next one only when it is full.
_TABLE_LENGTHS = (
    *(0, 2, 4, 6, 8, 10, 12, 17, 23, 29, 37, 47, 59, 73, 97, 127, 167, 223, 293, 389, 521, 691),
    *(919, 1223, 1627, 2161, 3229, 4831, 7243, 10861, 16273, 24407, 36607, 54907),
)
_BYTES_A_NAME = 11  # its text, on average
_FIRST_POOL_NAMES = 20
_POOL_BYTES, _POOL_BYTES_A_NAME = 24, 6


def in_blocks(size: int) -> int:
    return -(-size // BLOCK) * BLOCK


def buffer_bytes(size: int) -> int:
    """A bytearray, an array or a string."""
    return BLOCK + in_blocks(size)


def tuple_bytes(length: int) -> int:
    return in_blocks(WORD * (2 + length))


def list_bytes(length: int, has_grown: bool) -> int:
    """One that grows doubles its room each time."""
    room = 1 << (length - 1).bit_length() if has_grown else length
    return buffer_bytes(WORD * max(room, 4))


def table_bytes(entries: int, words_an_entry: int = 2) -> int:
    """A dict, or an object with so many attributes. A set has one word an entry."""
    length = next((length for length in _TABLE_LENGTHS if length >= entries), entries)
    return buffer_bytes(WORD * words_an_entry * length)


def names_bytes(count: int) -> int:
    """MicroPython keeps each name for good, in pools that are each twice as large as the last."""
    total, room, pool = _BYTES_A_NAME * count, 0, _FIRST_POOL_NAMES
    while room < count:
        total += in_blocks(_POOL_BYTES + _POOL_BYTES_A_NAME * pool)
        room, pool = room + pool, 2 * pool
    return total
