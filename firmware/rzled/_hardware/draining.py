"""Waiting for a port without sleeping, for those who must go on the moment that it is done."""

from .port import IDLE_PC, Port, mem32


def drain(port: Port) -> bool:
    """Return once port.drained() would be true; or False, if other code has taken the machine."""
    while port.words_left() or port.machine.tx_fifo():
        if port.taken():
            return False
    idle_pc = port.program[1 + (port.id >> 2)] + IDLE_PC
    looks = 0
    while mem32[port.pc_at] != idle_pc:
        looks += 1
        if not looks & 63 and (port.taken() or port.drained()):
            return not port.taken()
    return True
