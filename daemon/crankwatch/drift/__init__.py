"""What an engine's history teaches: what comes back with loading and heat, and what drifts."""
