#!/bin/sh
# Lays out the container as Debian would, so that one mosquitto.conf serves both.
set -eu

mkdir -p /etc/mosquitto/conf.d
umask 077
# Mosquitto wants these two to be its own and private, which a mounted file is not.
rm -f /etc/mosquitto/acl /etc/mosquitto/passwords
cat /setup/acl >/etc/mosquitto/acl
for user in crankwatch gauge panel; do
    printf '%s:%s\n' "$user" "$(cat "/run/secrets/mqtt-$user")"
done >/etc/mosquitto/passwords
mosquitto_passwd -U /etc/mosquitto/passwords
chown mosquitto:mosquitto /etc/mosquitto/acl /etc/mosquitto/passwords /var/lib/mosquitto

exec mosquitto -c /setup/mosquitto.conf
