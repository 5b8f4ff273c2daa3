"""A first check of wiring and colour order."""

from .output import Strip

if False:
    from typing import Any


def demo(pin: "Any", n: int, chip: "Any" = "COMMON", **options: "Any") -> None:
    """Show red, green and blue, naming each, then a rainbow. Takes the options of Strip."""
    from utime import sleep_ms

    options.setdefault("brightness", 0.125)  # dim enough for 60 pixels on a USB port
    with Strip(pin, n, chip, **options) as strip:
        names: list[tuple[str, Any]] = [("red", 0xFF0000), ("green", 0xFF00), ("blue", 0xFF)]
        if len(strip.order) == 4:
            names.append(("white", (0, 0, 0, 255)))
        for name, colour in names:
            print(name)
            strip.fill(colour)
            strip.show()
            sleep_ms(1000)
        print("rainbow")
        for hue_deg in range(0, 361, 4):
            strip.rainbow(hue_deg)
            strip.show()
            sleep_ms(20)
    print("Other colours than were named? Try another order= than %r." % strip.order)
