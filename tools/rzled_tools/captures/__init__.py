"""Reads a logic analyser's files as streams, and checks the LED data in them."""
