"""A fleet with no infrastructure: each ship's small file, and one page made from many."""
