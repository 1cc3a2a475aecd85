"""What the crew is told about the database."""

from crankwatch.config.connections import InfluxSettings
from crankwatch.levels import Level
from crankwatch.runtime.database.writing import Reply
from crankwatch.runtime.faults import Fault

CURES = {
    400: "Check influxdb.url, which may need https.",
    401: "Check the login or token in the config.",
    403: "Give the login or token the right to write.",
    404: "Create the database or bucket, or mend its name in the config.",
}
"""For answers that no waiting will change."""


def failing(settings: InfluxSettings, reply: Reply) -> Fault:
    what = "is unreachable" if reply.status is None else f"answers {reply.status}"
    cure = CURES.get(reply.status or 0, "Check the server and the link to it.")
    if reply.status is None and "certificate" in reply.text.lower():
        what, cure = "has a certificate that is not trusted", "Check influxdb.ca_file."
    detail = f"Trends are kept, and will be sent when it is back. The cause: {reply.text or '-'}"
    return Fault(Level.WARNING, f"InfluxDB at {settings.url} {what}. {cure}", detail)


def refused(reason: str) -> Fault:
    return Fault(
        Level.CAUTION,
        f"InfluxDB refused some points ({reason}). Mend the cause, then run crankwatch rebuild.",
        "They are kept with the refused input. The others were written.",
    )


def stale(reply: Reply) -> Fault:
    return Fault(
        Level.CAUTION,
        "InfluxDB may show old values. Let crankwatch delete points, then run crankwatch rebuild.",
        f"A survey was corrected or withdrawn, and deleting its old points failed with "
        f"{reply.status}: {reply.text}",
    )
