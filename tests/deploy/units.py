"""Standing in for systemd: reading a unit, and judging a system-call trace by its limits."""

import os
import re
import shlex
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

from tests import servers
from tests.deploy import shipped


class Unit:
    def __init__(self, name, changes):
        self.settings = defaultdict(list)
        for key, value in re.findall(r"^(\w+)=(.*)$", shipped.text(name, changes), re.MULTILINE):
            self.settings[key].append(value)

    @property
    def commands(self):
        return [shlex.split(line) for line in self.settings["ExecStart"]]

    @property
    def environment(self):
        variables = dict(line.split("=", 1) for line in self.settings["Environment"])
        installed = variables["PATH"].replace("/opt/crankwatch", sys.prefix)
        # ProtectSystem makes Python skip its cache files, in silence.
        return variables | {"PATH": installed, "PYTHONDONTWRITEBYTECODE": "1"}

    def breaches(self, trace, writable):
        """What the traced processes did that this unit would not have let them do."""
        calls = set(re.findall(r"^\d+ +(\w+)\(", trace, re.MULTILINE))
        assert "execve" in calls, "nothing was traced"
        if os.geteuid() == 0:
            # SQLite calls it for root alone, which the unit never is.
            calls.discard("fchown")
        families = set(re.findall(r"\bsocket\((\w+)", trace))
        written = re.findall(r'open(?:at)?\([^"]*"(/[^"]*)", O_(?:WRONLY|RDWR)', trace)
        written += re.findall(r'mkdir(?:at)?\([^"]*"(/[^"]*)".* = 0$', trace, re.MULTILINE)
        allowed = [*writable, "/dev/null"]
        return {
            *(calls - self._allowed_calls()),
            *(families - set(self.settings["RestrictAddressFamilies"][0].split())),
            *(path for path in written if not any(map(Path(path).is_relative_to, allowed))),
            *re.findall(r"mmap\(.*PROT_WRITE\|PROT_EXEC|mprotect\(.*PROT_EXEC", trace),
        }

    def _allowed_calls(self):
        allowed = _calls_in("@default")
        for line in self.settings["SystemCallFilter"]:
            calls = frozenset().union(*map(_calls_in, line.lstrip("~").split()))
            allowed = allowed - calls if line.startswith("~") else allowed | calls
        return allowed


def analyze(*arguments):
    return shipped.run(servers.require("systemd-analyze"), *arguments)


def traced(command, trace_file):
    """The command keeps its process id, so that signals reach it and not strace."""
    return [servers.require("strace"), "-D", "-f", "-q", "-o", trace_file, *command]


@cache
def _calls_in(name):
    if not name.startswith("@"):
        return frozenset([name])
    members = re.findall(r"^ +([@\w-]+)$", analyze("syscall-filter", name).stdout, re.MULTILINE)
    return frozenset().union(*map(_calls_in, members))
