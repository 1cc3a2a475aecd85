"""Looking back over an engine's history: drift, fatigue use, and the post-voyage report."""
