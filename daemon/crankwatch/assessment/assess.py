"""The one path from a survey to its assessment."""

from collections.abc import Sequence

from crankwatch.assessment.figures import estimate
from crankwatch.assessment.firing import with_service_stress
from crankwatch.assessment.judge import judge
from crankwatch.assessment.resolution import as_read
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import Config
from crankwatch.intake.survey import Survey


def assess_with_checks(
    config: Config, engine_id: str, survey: Survey, references: Sequence[Survey] = ()
) -> tuple[Assessment, list[Check]]:
    """The assessment and every check behind it, the normal ones included."""
    engine = as_read(config.engines[engine_id], [survey, *references])
    figures = estimate(config.vessel, engine_id, engine, survey, references)
    return judge(with_service_stress(figures, engine), engine)


def assess(
    config: Config,
    survey: Survey,
    *,
    engine: str | None = None,
    references: Sequence[Survey] = (),
) -> Assessment:
    """Assess a survey, against the reference whose condition is most like its own.

    `engine` may be left out when the config has one engine.
    """
    return assess_with_checks(config, config.engine_id(engine), survey, references)[0]
