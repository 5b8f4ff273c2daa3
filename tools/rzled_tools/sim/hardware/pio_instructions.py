"""Each PIO instruction as Python statements (RP2040 datasheet, sections 3.4 and 3.5)."""

from typing import NamedTuple

WORD = 0xFFFF_FFFF
JMP, WAIT, IN, OUT, PUSH_PULL, MOV, IRQ, SET = range(8)
RXSTALL_BIT, TXSTALL_BIT = 0, 24

_STALL = "sm.stalled = True; break"
_PULL = "osr = tx.popleft(); out_count = 0; sm.tx_taken()"
_PUSH = "rx.append(isr); sm.rx_given()"


class Config(NamedTuple):
    """A machine's registers, decoded."""

    machine: int
    step: int  # fine time from one PIO cycle to the next
    wrap_top: int
    wrap_bottom: int
    jmp_pin: int
    side_optional: bool
    side_pindirs: bool
    status_of_rx: bool
    status_n: int
    autopush: bool
    autopull: bool
    in_right: bool
    out_right: bool
    push_threshold: int
    pull_threshold: int
    rx_depth: int
    in_base: int
    out_base: int
    out_count: int
    set_base: int
    set_count: int
    side_base: int
    side_count: int  # the enable bit included

    @property
    def delay_mask(self) -> int:
        return 0x1F >> self.side_count


def rotate_left(word: int, bits: int) -> int:
    return (word << bits | word >> (32 - bits)) & WORD


def address_after(address: int, config: Config) -> int:
    return config.wrap_bottom if address == config.wrap_top else (address + 1) % 32


class _Reserved(Exception):
    """An encoding that the RP2040 does not define."""


class Writer:
    """Writes the statements of one instruction after another, noting what they touch."""

    def __init__(self, config: Config, shared: bool) -> None:
        self.config, self.shared = config, shared
        self.pin_mask = 0
        self.interacts = False

    def instruction(self, opcode: int, address: int | None) -> list[str]:
        config = self.config
        kind, target, operand = opcode >> 13, opcode >> 5 & 7, opcode & 31
        self._address = address
        self._next = "pc" if address is None else str(address_after(address, config))
        self._cost = (1 + (opcode >> 8 & config.delay_mask)) * config.step
        self._then: list[str] = []
        self._side_mask = 0
        lines = self._side_set(opcode >> 8 & 31)
        write = (
            self._jmp,
            self._wait,
            self._in,
            self._out,
            self._push_pull,
            self._mov,
            self._irq,
            self._set,
        )[kind]
        try:
            lines += write(target, operand)
        except _Reserved:
            return [f"raise Unsupported('the PIO instruction {opcode:#06x}')"]
        done = ["sm.injected = None"] if address is None else []
        return [*lines, *done, f"t += {self._cost}", f"pc = {self._next}", *self._then]

    def _side_set(self, field: int) -> list[str]:
        config = self.config
        count = config.side_count - config.side_optional
        if count <= 0 or (config.side_optional and not field & 0x10):
            return []
        value = field >> max(0, 5 - config.side_count)
        lines = self._write_pins(value, config.side_base, count, config.side_pindirs)
        self._side_mask = rotate_left((1 << count) - 1, config.side_base)
        return lines

    def _write_pins(self, value: str | int, base: int, count: int, pindirs: bool) -> list[str]:
        mask = rotate_left((1 << min(count, 32)) - 1, base)
        if pindirs == self.config.side_pindirs:
            mask &= ~self._side_mask  # side-set wins a pin that both write
        if not mask:
            return []
        self.pin_mask |= mask
        self.interacts |= pindirs
        if isinstance(value, int):
            bits = str(rotate_left(value, base) & mask)
        elif base + count <= 32:
            bits = f"{value} << {base} & {mask}"
        else:
            bits = f"({value} << {base} | {value} >> {32 - base}) & {mask}"
        if self.shared or pindirs:
            return [f"block.write_{'directions' if pindirs else 'pins'}(t, {mask}, {bits})"]
        return [
            f"new = pins & {WORD ^ mask} | {bits}",
            "if new != pins: pins = new; log_time(t); log_pins(new)",
        ]

    def _read_pins(self, base: int) -> str:
        self.interacts = True
        return f"block.read_pins(t, {base})"

    def _flag(self, operand: int) -> int:
        if operand & 8:
            raise _Reserved
        self.interacts = True
        shift = self.config.machine if operand & 0x10 else 0
        return 1 << (operand & 4 | (operand + shift) & 3)

    def _note(self, fdebug_bit: int) -> str:
        return f"block.fdebug |= {1 << fdebug_bit + self.config.machine}"

    def _source(self, source: int) -> str:
        if source == 0:
            return self._read_pins(self.config.in_base)
        if source in (4, 5):
            raise _Reserved
        return {1: "x", 2: "y", 3: "0", 6: "isr", 7: "osr"}[source]

    def _inject(self) -> list[str]:
        self.interacts = True
        self._cost = self.config.step  # the delay of the EXEC itself is ignored
        self._then = ["sm.injected = value & 0xFFFF", "break"]
        return []

    def _jmp(self, condition: int, target: int) -> list[str]:
        if condition in (2, 4):
            counter, lines, cost = "xy"[condition // 4], [], self._cost
            if target == self._address:
                lines = [
                    f"laps = min({counter}, (horizon - 1 - t) // {cost})",
                    f"{counter} -= laps; t += laps * {cost}",
                ]
            self._next = f"{target} if value else {self._next}"
            return [*lines, f"value = {counter}; {counter} = value - 1 if value else {WORD}"]
        test = {
            0: "True",
            1: "not x",
            3: "not y",
            5: "x != y",
            7: f"out_count < {self.config.pull_threshold}",
        }.get(condition) or f"{self._read_pins(self.config.jmp_pin)} & 1"
        self._next = f"{target} if {test} else {self._next}"
        return []

    def _wait(self, field: int, index: int) -> list[str]:
        polarity, source = field >> 2, field & 3
        if source == 3:
            raise _Reserved
        unmet = "not " if polarity else ""
        if source == 2:
            flag = self._flag(index)
            clear = [f"block.write_flags(t, {flag}, 0)"] if polarity else []
            return [f"if {unmet}block.read_flags(t) & {flag}: {_STALL}", *clear]
        pin = (index + source * self.config.in_base) % 32
        return [f"if {unmet}{self._read_pins(pin)} & 1: {_STALL}"]

    def _in(self, source: int, operand: int) -> list[str]:
        config, bits, lines = self.config, operand or 32, []
        value = f"({self._source(source)} & {(1 << bits) - 1})"
        if config.autopush:
            full = f"in_count >= {config.push_threshold - bits} and len(rx) >= {config.rx_depth}"
            lines.append(f"if {full}: {self._note(RXSTALL_BIT)}; {_STALL}")
        if config.in_right:
            lines.append(f"isr = isr >> {bits} | {value} << {32 - bits}")
        else:
            lines.append(f"isr = isr << {bits} & {WORD} | {value}")
        lines.append(f"in_count = in_count + {bits} if in_count < {32 - bits} else 32")
        if config.autopush:
            lines.append(f"if in_count >= {config.push_threshold}: {_PUSH}; isr = in_count = 0")
        return lines

    def _out(self, target: int, operand: int) -> list[str]:
        config, bits, lines = self.config, operand or 32, []
        empty = f"out_count >= {config.pull_threshold}"
        if config.autopull:  # an empty OSR cannot be filled and shifted in one cycle
            lines += [
                f"if {empty}:",
                f"    if not tx: {self._note(TXSTALL_BIT)}; {_STALL}",
                f"    {_PULL}; t += {config.step}; continue",
            ]
        if config.out_right:
            lines.append(f"value = osr & {(1 << bits) - 1}; osr >>= {bits}")
        else:
            lines.append(f"value = osr >> {32 - bits}; osr = osr << {bits} & {WORD}")
        lines.append(f"out_count = out_count + {bits} if out_count < {32 - bits} else 32")
        if config.autopull:
            lines.append(f"if {empty} and tx: {_PULL}")
        if target in (0, 4):
            return lines + self._write_pins("value", config.out_base, config.out_count, target == 4)
        if target == 5:
            self._next = "value & 31"
        if target == 7:
            return lines + self._inject()
        stores = {1: ["x = value"], 2: ["y = value"], 6: [f"isr = value; in_count = {bits}"]}
        return lines + stores.get(target, [])

    def _push_pull(self, field: int, operand: int) -> list[str]:
        if operand:
            raise _Reserved
        config, is_pull, at_threshold, blocks = self.config, field & 4, field & 2, field & 1
        if is_pull:
            least = config.pull_threshold if at_threshold else int(config.autopull)
            starved = f"{self._note(TXSTALL_BIT)}; {_STALL}" if blocks else "osr = x; out_count = 0"
            return [f"if out_count >= {least}:", f"    if tx: {_PULL}", f"    else: {starved}"]
        return [
            f"if in_count >= {config.push_threshold if at_threshold else 0}:",
            f"    if len(rx) < {config.rx_depth}: {_PUSH}",
            f"    else: {self._note(RXSTALL_BIT)}; {_STALL if blocks else 'pass'}",
            "    isr = in_count = 0",
        ]

    def _mov(self, target: int, operand: int) -> list[str]:
        config, operation, source = self.config, operand >> 3, operand & 7
        if operation == 3 or target == 3:
            raise _Reserved
        if source == 5:
            fifo = "rx" if config.status_of_rx else "tx"
            value = f"({WORD} if len({fifo}) < {config.status_n} else 0)"
        else:
            value = self._source(source)
        value = (value, f"({value} ^ {WORD})", f"int(format({value}, '032b')[::-1], 2)")[operation]
        if target == 0:
            return self._write_pins(value, config.out_base, config.out_count, False)
        if target == 4:
            return [f"value = {value}", *self._inject()]
        if target == 5:
            self._next = "value & 31"
        store = {1: "x", 2: "y", 5: "value", 6: "in_count = 0; isr", 7: "out_count = 0; osr"}
        return [f"{store[target]} = {value}"]

    def _irq(self, field: int, operand: int) -> list[str]:
        if field & 4:
            raise _Reserved
        flag = self._flag(operand)
        if field != 1:  # a clear never waits
            return [f"block.write_flags(t, {flag}, {0 if field & 2 else flag})"]
        return [
            "if not sm.awaits_flag:",
            f"    block.write_flags(t, {flag}, {flag}); sm.awaits_flag = True",
            f"    t += {self.config.step}; continue",
            f"if block.read_flags(t) & {flag}: {_STALL}",
            "sm.awaits_flag = False",
        ]

    def _set(self, target: int, value: int) -> list[str]:
        if target in (0, 4):
            return self._write_pins(value, self.config.set_base, self.config.set_count, target == 4)
        if target > 2:
            raise _Reserved
        return [f"{'xy'[target - 1]} = {value}"]
