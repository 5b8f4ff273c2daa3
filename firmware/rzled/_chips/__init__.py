"""The catalogue of chips, and the checks for a user's own table."""

if False:
    from typing import Any


def import_tables() -> "Any":
    from . import tables

    return tables
