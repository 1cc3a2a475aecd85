"""The MQTT topics of one vessel."""

from dataclasses import dataclass

READINGS = "readings"
COMMANDS = "commands"
THROWS = "throws"
INPUT_LEAVES = (READINGS, COMMANDS, f"{THROWS}/+/+")


@dataclass(frozen=True, slots=True)
class Topics:
    vessel: str

    @property
    def status(self) -> str:
        return f"crankwatch/{self.vessel}/status"

    @property
    def subscriptions(self) -> list[str]:
        return [self.of("+", leaf) for leaf in INPUT_LEAVES]

    @property
    def results(self) -> list[str]:
        """Those that are retained."""
        return [self.alert("+", "+"), *(self.assessment("+", running=r) for r in (False, True))]

    @property
    def record(self) -> str:
        """Where the daemon aboard publishes its journal."""
        return f"crankwatch/{self.vessel}/record"

    @property
    def record_ashore(self) -> str:
        """Where the bridge puts it. Two names, so that no daemon can hear its own."""
        return f"aboard/{self.vessel}/record"

    def of(self, engine: str, leaf: str) -> str:
        return f"crankwatch/{self.vessel}/{engine}/{leaf}"

    def assessment(self, engine: str, *, running: bool) -> str:
        return self.of(engine, "running" if running else "assessment")

    def alert(self, engine: str, key: str) -> str:
        return self.of(engine, f"alerts/{key}")
