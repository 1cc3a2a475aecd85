"""Surveys from sheets on their way into the history, for `import` and the page alike."""
