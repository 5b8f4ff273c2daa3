"""micropython-lib's `ssd1306`, which is mostly installed on the board, not kept beside a script."""

from typing import Any

from ..runtime import call, stand_in
from .framebuf import MONO_VLSB, FrameBuffer


class SSD1306(FrameBuffer):
    def __init__(self, width: int, height: int, *_: Any, **__: Any) -> None:
        stand_in("SSD1306")
        self.width, self.height, self.buffer = width, height, bytearray(width * height // 8)
        super().__init__(self.buffer, width, height, MONO_VLSB)

    def contrast(self, *_: Any) -> None:
        call()

    init_display = invert = poweroff = poweron = rotate = contrast


class SSD1306_I2C(SSD1306):
    def __init__(self, width: int, height: int, i2c: Any, addr: int = 0x3C, **_: Any) -> None:
        super().__init__(width, height)
        self.i2c, self.addr = i2c, addr

    def show(self) -> None:
        self.i2c.writeto(self.addr, self.buffer)


class SSD1306_SPI(SSD1306):
    def __init__(self, width: int, height: int, spi: Any, *_: Any, **__: Any) -> None:
        super().__init__(width, height)
        self.spi = spi

    def show(self) -> None:
        self.spi.write(self.buffer)
