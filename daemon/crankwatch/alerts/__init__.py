"""Alerts: one for each situation, moved between states by pure functions."""
