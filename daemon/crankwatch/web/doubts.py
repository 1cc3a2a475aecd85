"""What a person should see before a survey is saved, or made a reference."""

from crankwatch.assessment.findings import READ_AGAIN
from crankwatch.assessment.result import Assessment
from crankwatch.standing import grouped

_DOUBTING_CHECKS = ("doubtful-throw-", "contradicted-bearing-")


def doubts_of_readings(assessment: Assessment) -> list[str]:
    checks = [one for one in assessment.concerns if one.key.startswith(_DOUBTING_CHECKS)]
    doubted_throws = {one.throw for one in checks}
    return [one.message for one in checks] + [
        one.message
        for one in assessment.findings
        if one.cause == READ_AGAIN and one.throw not in doubted_throws
    ]


def doubts_as_reference(assessment: Assessment) -> list[str]:
    """A fault in a reference hides the same fault in every later survey."""
    doubts = doubts_of_readings(assessment)
    doubts += [one.message for one in grouped(assessment) if one.part_of is None]
    if not assessment.complete:
        doubts.append("Not every throw was read all the way round.")
    return list(dict.fromkeys(doubts))
