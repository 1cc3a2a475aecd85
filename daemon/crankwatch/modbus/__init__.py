"""The ship's alarm system reads crankwatch over Modbus. Nothing can be written."""
