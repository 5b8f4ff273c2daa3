"""Getting rzled onto a board: over USB serial (`deploy`) or as one UF2 file (`image`)."""


class InstallError(Exception):
    """A problem that the user can fix. The message says what is wrong and what to do."""
