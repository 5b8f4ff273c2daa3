"""A Light. light.py is its public face; docs/architecture.md follows a change through the rest."""

FORMAT = 1  # of the saved state
SPARE = ".new"  # a file is written under its name with this added, and then renamed


def report_short_ram(what: str) -> None:
    """One line. It is printed in pieces, as there may be no room to join them."""
    import gc

    gc.collect()
    print("rzled: not enough RAM", what, end="; ")
    print(gc.mem_free(), "bytes are free. See MemoryError in docs/troubleshooting.md")
