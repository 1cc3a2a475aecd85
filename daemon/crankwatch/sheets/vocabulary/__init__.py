"""How forms spell things. The words stand in the TOML files here."""
