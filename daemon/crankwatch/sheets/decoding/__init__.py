"""From a file's bytes to cells of text, with whatever other text the file holds."""
