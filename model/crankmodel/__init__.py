"""Crankshaft mechanics: no I/O, no clock, no config file."""
