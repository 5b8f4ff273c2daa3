# firmware/manifest.py makes this module, as frozen firmware has no files beside its code.
PAGE: bytes
