#!/bin/sh
# Installs the Debian packages named, where it may. Otherwise says how, and their tests are skipped.
missing=""
for package in "$@"; do
    case $package in
        influxdb) program=influxd ;;
        poppler-utils) program=pdftotext ;;
        systemd) program=systemd-analyze ;;
        *) program=$package ;;
    esac
    PATH="$PATH:/usr/sbin" command -v "$program" >/dev/null || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root="env"
[ "$(id -u)" = 0 ] || as_root="sudo -n env"
# shellcheck disable=SC2086
if command -v apt-get >/dev/null && $as_root apt-get update -qq 2>/dev/null &&
    $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
then
    exit 0
fi
echo "Tests that need$missing will be skipped. To run them:"
echo "    sudo apt-get install$missing"
