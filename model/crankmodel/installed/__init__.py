"""The shaft as it lies in a ship: yielding seats, clearance, and a driven shaft at its end."""
