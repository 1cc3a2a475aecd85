"""Which limits are passed, by the manual's words alone. It uses nothing of the product.

For each throw the newest reading speaks. Where the order is in doubt, the worse one does.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

WARNING_MM, ALARM_MM = 0.12, 0.24
DAWN = datetime(1, 1, 1, tzinfo=UTC)


@dataclass
class Entry:
    written: str | None
    """The survey's time, as its messages gave it."""
    arrived: datetime
    verticals: dict = field(default_factory=dict)

    @property
    def clock(self):
        if self.written is None:
            return "ours"
        if self.written >= "2060":
            return "wrong"
        return "ours" if self.written.endswith("Z") else "ship's"

    def window(self):
        """The earliest and the latest that it can have been taken."""
        if self.written is None:
            return self.arrived, self.arrived
        if self.clock == "wrong":
            return DAWN, self.arrived
        time = datetime.fromisoformat(self.written).replace(tzinfo=UTC)
        if self.clock == "ours":
            return time, time
        length = timedelta(days=0 if "T" in self.written else 1)
        return time - timedelta(hours=14), min(time + length + timedelta(hours=12), self.arrived)

    def surely_after(self, other):
        if self.clock == other.clock == "wrong":
            return self.written >= other.written and self.arrived > other.arrived
        if self.clock == other.clock == "ship's":
            exactly = min(len(self.written), len(other.written))
            return self.written[:exactly] > other.written[:exactly]
        return self.window()[0] > other.window()[1]


def levels(entries):
    """By throw, for those over a limit."""
    found = {}
    for throw in {throw for entry in entries for throw in entry.verticals}:
        read = [entry for entry in entries if throw in entry.verticals]
        speaking = [one for one in read if not any(other.surely_after(one) for other in read)]
        largest = max(abs(entry.verticals[throw]) for entry in speaking)
        if largest > WARNING_MM:
            found[throw] = "alarm" if largest > ALARM_MM else "warning"
    return found
