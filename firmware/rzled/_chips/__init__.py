"""The two sources of chip tables, for load(). A program that has its chip needs neither."""

if False:
    from typing import Any


def import_catalogue() -> "Any":
    from . import catalogue

    return catalogue


def import_tables() -> "Any":
    from . import tables

    return tables
