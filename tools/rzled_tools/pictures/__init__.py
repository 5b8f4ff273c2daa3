"""Turns pictures and animations into the PPM files that `effects.picture` plays."""


class PictureError(Exception):
    """Its message is for the user."""
