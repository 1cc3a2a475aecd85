"""From a gauge's message to a survey."""
