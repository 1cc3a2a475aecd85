"""Where the tables stand, and what each of their cells is for."""
