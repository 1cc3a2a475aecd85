"""From the broker to the store: each message once."""
