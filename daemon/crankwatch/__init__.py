"""Watches the alignment of a ship's crankshaft."""
