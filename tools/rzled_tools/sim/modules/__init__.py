"""Stand-ins for MicroPython's modules, each in the file of its name.

They keep no state of their own: every call goes to the board that is open at the time.
"""
