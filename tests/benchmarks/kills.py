"""A thousand kills under load on each broker. `KILLS=50 BROKERS=embedded` makes it shorter."""

import os
import sys

from tests import ships
from tests.benchmarks.rig import rig, verdict
from tests.kills import kill_under_load

KILLS = int(os.environ.get("KILLS", "1000"))
# Working out a shaft's constants at each start would double the cost of a kill.
LIMITS_ONLY = dict.fromkeys(ships.SLOW6.keys() - {"throws", "stroke_mm", "gauge"})
BROKERS = os.environ.get("BROKERS", "mosquitto embedded").split()


def progress(kill):
    if kill % 100 == 0:
        print(f"{kill} kills", flush=True)


def survives(broker):
    embedded = broker == "embedded"
    with rig(embedded=embedded, forked=True, main=LIMITS_ONLY) as (port, daemon, _):
        tally = kill_under_load(daemon, port, KILLS, embedded=embedded, on_kill=progress)
        clean = "Traceback" not in daemon.log and "damaged" not in daemon.log
        if not clean:
            print(daemon.log[-3000:])
    print(f"{broker}: {KILLS} kills, {tally.acknowledged} messages acknowledged")
    met = [
        verdict("Lost", tally.lost, at_most=0),
        verdict("Doubled", tally.doubled, at_most=0),
        verdict("Out of order", not tally.in_order, at_most=0),
    ]
    return clean and all(met)


if __name__ == "__main__":
    sys.exit(not all([survives(broker) for broker in BROKERS]))  # noqa: C419  Runs both.
