"""The files of deploy/, run with their paths and ports changed."""

import getpass
import re
import ssl
import subprocess
from pathlib import Path

from tests import servers

DEPLOY = Path(__file__).parents[2] / "deploy"


def text(name, changes=None):
    """A shipped file. Each change must apply, so that none goes stale unnoticed."""
    content = (DEPLOY / name).read_text()
    changes = changes or {}
    for old in changes:
        assert old in content, f"{name} has no {old!r}"
    if not changes:
        return content
    return re.sub("|".join(map(re.escape, changes)), lambda old: str(changes[old[0]]), content)


def run(*command, **options):
    return subprocess.run(
        [str(part) for part in command], capture_output=True, text=True, timeout=180, **options
    )


def login(user):
    return user, f"password-of-{user}"


def certify(folder, kind, name):
    servers.require("openssl")
    folder.mkdir(exist_ok=True)
    result = run(DEPLOY / "fleet/certify.sh", kind, name, cwd=folder)
    assert result.returncode == 0, result.stderr


def tls(certificates, name=None):
    context = ssl.create_default_context(cafile=certificates / "fleet-ca.crt")
    if name:
        context.load_cert_chain(certificates / f"{name}.crt", certificates / f"{name}.key")
    return context


def as_this_user(config):
    """Started by root, Mosquitto would become a user who cannot enter the test's folder."""
    return f"user {getpass.getuser()}\n{config}"


class Broker(servers.Process):
    """Mosquitto with the config and access list in deploy/`role`, and every user in that list."""

    def __init__(self, folder, role, port, changes):
        self.folder, self.port = folder, port
        (folder / "conf.d").mkdir(parents=True)
        acl = text(f"{role}/acl")
        (folder / "acl").write_text(acl)
        users = re.findall(r"^user (\S+)", acl, re.MULTILINE)
        (folder / "passwords").write_text("".join(":".join(login(user)) + "\n" for user in users))
        run(servers.require("mosquitto_passwd"), "-U", folder / "passwords", check=True)
        paths = changes | {"/etc/mosquitto": folder, "/var/lib/mosquitto": folder}
        config = folder / "mosquitto.conf"
        config.write_text(as_this_user(text(f"{role}/mosquitto.conf", paths)))
        super().__init__([servers.require("mosquitto"), "-c", config], folder / "log")

    def client(self, user, topics=("#",)):
        return servers.Client(self.port, topics, login(user))

    def settings(self, folder):
        """The `[mqtt]` table of a daemon on this broker."""
        user, password = login("crankwatch")
        (folder / "mqtt-password").write_text(password)
        return {"port": self.port, "username": user, "password_file": folder / "mqtt-password"}


def ship_broker(folder):
    port = servers.free_port()
    return Broker(folder, "mosquitto", port, {"listener 1883": f"listener {port} 127.0.0.1"})
