"""The words for each fault that Stats counts. They are in RAM only while it is printed."""

CAUSES = {
    "pixel_count": "the sender has {0} pixels, but the outputs have {1}",
    "white": "the sender has RGBW pixels, and the white is lost on RGB outputs",
    "skipped": "the sender outruns the LEDs, so a newer frame was shown instead",
    "noise": "bytes that are not Adalight, AWA or TPM2; check the protocol, and a UART's baud rate",
    "checksum": "a damaged frame was not shown",
    "cut_off": "a frame or packet ended {0} bytes early",
    "malformed": "a packet on this port is not of its protocol",
    "offset": "data came for offset {0}, but this board takes {2} bytes from offset={1}",
    "universe": "universe {0} came, but this board takes {1} to {2}",
    "channels": "universe {0} holds {1} channels, but this board takes {2} from it",
    "surplus": "universe {0} has levels beyond channel {2}, where the outputs end",
    "rgb": "the levels end after {0} RGB pixels; if the colours are wrong, set the sender to RGBW",
    "dark_end": "only {0} of {1} pixels have been lit so far; the sender may have too few",
    "incomplete": "{0} of {1} channels came: too few pixels, a wrong start, or lost packets",
    "lost": "sequence numbers are missing: a weak signal, or more packets at once than fit",
    "late": "a packet came twice, or after a newer one",
    "priority": "a sender with priority {0} gave way to one with {1}",
    "not_levels": "preview data, or a start code other than 0",
    "sync": "a frame waited in vain for its sync packet or push",
    "multicast": "from universe {0} on, multicast may not get through; send by unicast",
}
