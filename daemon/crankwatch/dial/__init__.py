"""A survey taken with a digital dial on a serial port. To the daemon it is one more gauge."""
