"""The silicon: PIO, DMA and GPIO behind their registers. Knows nothing of MicroPython."""
