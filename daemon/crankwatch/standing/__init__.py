"""What stands in the record, and the one rule that says what follows from it. It writes nothing."""

from crankwatch.standing.causes import grouped
from crankwatch.standing.summary import Standing, assessed, references_of, standing

__all__ = ["Standing", "assessed", "grouped", "references_of", "standing"]
