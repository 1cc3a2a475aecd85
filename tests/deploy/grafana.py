"""The shipped dashboard's queries, filled in as Grafana does."""

import json
import re

from tests.deploy import shipped

DASHBOARD = json.loads(shipped.text("grafana/dashboard.json"))
PANELS = {panel["title"]: panel for panel in DASHBOARD["panels"]}


def ask(database, query, vessel):
    for name, value in (("vessel", vessel), ("engine", "main")):
        pattern = re.sub(r"[\\^$*+?.()|[\]{}/]", r"\\\g<0>", value)
        query = query.replace(f"${{{name}:regex}}", pattern)
    year_2026 = "time >= 1767225600000ms and time <= 1798761600000ms"
    return database.query(query.replace("$timeFilter", year_2026))


def shown(database, title, vessel):
    (target,) = PANELS[title]["targets"]
    return ask(database, target["query"], vessel)
