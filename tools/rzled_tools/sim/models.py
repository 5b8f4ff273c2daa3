"""What differs between the two microcontrollers, and between the boards."""

from dataclasses import dataclass

PIN_COUNT = 30
Version = tuple[int, int, int]
_INTERPRETER_BYTES = 12_000


@dataclass(frozen=True)
class Mcu:
    name: str
    arch: str  # as mpy-cross names it
    boot_hz: int
    pio_count: int
    dma_count: int
    dma_fields: dict[str, tuple[int, int]]  # CTRL field -> lowest bit, width
    dma_trigger_offset: int  # MULTI_CHAN_TRIGGER; CHAN_ABORT follows 0x14 later
    io_bank_address: int
    pads_address: int
    outover_bit: int
    oeover_bit: int
    status_n_bits: int
    sio_stride: int  # from GPIO_OUT to its SET, CLR and XOR, and on to GPIO_OE
    has_gpio_base: bool
    abort_chains: bool  # erratum RP2350-E5


def _dma_fields(reversible: bool) -> dict[str, tuple[int, int]]:
    widths = {
        "enable": 1,
        "high_pri": 1,
        "size": 2,
        "inc_read": 1,
        "inc_read_rev": int(reversible),
        "inc_write": 1,
        "inc_write_rev": int(reversible),
        "ring_size": 4,
        "ring_sel": 1,
        "chain_to": 4,
        "treq_sel": 6,
        "irq_quiet": 1,
        "bswap": 1,
        "sniff_en": 1,
        "busy": 1,
    }
    fields, bit = {}, 0
    for name, width in widths.items():
        if width:
            fields[name] = (bit, width)
        bit += width
    return fields | {"write_err": (29, 1), "read_err": (30, 1), "ahb_err": (31, 1)}


RP2040 = Mcu(
    name="RP2040",
    arch="armv6m",
    boot_hz=125_000_000,
    pio_count=2,
    dma_count=12,
    dma_fields=_dma_fields(reversible=False),
    dma_trigger_offset=0x430,
    io_bank_address=0x4001_4000,
    pads_address=0x4001_C000,
    outover_bit=8,
    oeover_bit=12,
    status_n_bits=4,
    sio_stride=4,
    has_gpio_base=False,
    abort_chains=False,
)
RP2350 = Mcu(
    name="RP2350",
    arch="armv7emsp",
    boot_hz=150_000_000,
    pio_count=3,
    dma_count=16,
    dma_fields=_dma_fields(reversible=True),
    dma_trigger_offset=0x450,
    io_bank_address=0x4002_8000,
    pads_address=0x4003_8000,
    outover_bit=12,
    oeover_bit=14,
    status_n_bits=5,
    sio_stride=8,
    has_gpio_base=True,
    abort_chains=True,
)


@dataclass(frozen=True)
class Model:
    title: str
    mcu: Mcu
    wifi: bool
    first_version: Version  # the oldest MicroPython for it that has rp2.DMA
    largest_heap_bytes: int

    def heap_bytes(self, version: Version) -> int:
        """MicroPython's interpreter runs from RAM, except in 1.25 to 1.28 (commit f452dabd41)."""
        is_in_flash = (1, 25) <= version < (1, 29)
        return self.largest_heap_bytes - (0 if is_in_flash else _INTERPRETER_BYTES)


MODELS = {
    "pico": Model("Raspberry Pi Pico", RP2040, False, (1, 22, 0), 245_800),
    "pico_w": Model("Raspberry Pi Pico W", RP2040, True, (1, 22, 0), 205_200),
    "pico2": Model("Raspberry Pi Pico2", RP2350, False, (1, 24, 0), 497_500),
    "pico2_w": Model("Raspberry Pi Pico 2 W", RP2350, True, (1, 25, 0), 456_900),
}
