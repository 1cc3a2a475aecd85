"""A simulated engine and gauge, for trying crankwatch without a ship."""
