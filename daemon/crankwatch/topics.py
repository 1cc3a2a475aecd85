"""The MQTT topics of one vessel."""

from dataclasses import dataclass

READINGS = "readings"
COMMANDS = "commands"


@dataclass(frozen=True, slots=True)
class Topics:
    vessel: str

    @property
    def status(self) -> str:
        return f"crankwatch/{self.vessel}/status"

    @property
    def subscriptions(self) -> list[str]:
        return [self.of("+", READINGS), self.of("+", COMMANDS)]

    def of(self, engine: str, leaf: str) -> str:
        return f"crankwatch/{self.vessel}/{engine}/{leaf}"

    def assessment(self, engine: str, *, running: bool) -> str:
        return self.of(engine, "running" if running else "assessment")

    def alert(self, engine: str, key: str) -> str:
        return self.of(engine, f"alerts/{key}")
