"""The running daemon: its connections, and the loops that serve them."""
