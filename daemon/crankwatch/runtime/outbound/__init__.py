"""From the store to the broker, whose retained topics mirror it."""
