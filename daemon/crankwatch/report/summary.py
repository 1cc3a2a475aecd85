"""One engine in brief, with no charts: for the head of the report, and for a page of many ships."""

from dataclasses import dataclass
from datetime import datetime

from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.drift.checks import checks_of
from crankwatch.drift.outlook import Outlook, outlook_of
from crankwatch.drift.rates import Drift, drift_of
from crankwatch.drift.recent import recent_surveys
from crankwatch.report.verdict import Verdict, actions_of, state_of
from crankwatch.standing import Standing, standing
from crankwatch.store.history import History


@dataclass(frozen=True)
class Summary:
    verdict: Verdict
    standing: Standing
    drift: Drift | None
    """None where no survey follows the last recorded work."""
    outlook: Outlook

    @property
    def newest(self) -> Assessment | None:
        """With the newest reading of each throw."""
        return self.standing.assessment


def summarise(
    config: Config, history: History, engine_id: str, now: datetime, *, past: bool = False
) -> Summary:
    """With `past`, as things stood at `now`, from the surveys taken until then."""
    engine, until = config.engines[engine_id], now if past else None
    surveys = recent_surveys(history, engine_id, until)
    drift = drift_of(surveys, engine) if surveys else None
    stands = standing(config, history, engine_id, now, past=past, drift=checks_of(drift, engine))
    outlook, actions = outlook_of(drift), actions_of(stands.concerns)
    if stands.assessment is None or stands.level is None:
        summary = "There is no survey to judge this engine by."
    else:
        sentences = (
            f"Last surveyed on {stands.assessment.time:%Y-%m-%d}.",
            "" if actions else state_of(stands.assessment),
            outlook.summary if outlook.bearings or (engine.has_mechanics and not actions) else "",
        )
        summary = " ".join(filter(None, sentences))
    verdict = Verdict(stands.level, summary, actions, stands.not_judged)
    return Summary(verdict, stands, drift, outlook)
