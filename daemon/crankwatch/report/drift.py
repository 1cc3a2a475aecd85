from crankwatch.drift.checks import drift_checks

__all__ = ["drift_checks"]
