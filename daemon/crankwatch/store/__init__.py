"""The local SQLite store: the journal, and all that is derived from it."""
