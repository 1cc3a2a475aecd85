#!/bin/sh
# Makes NAME.key and NAME.crt in the current folder, signed by the fleet's own authority, which
# the first call creates. Keep fleet-ca.key off the ships and off the broker.
set -eu

usage() {
    echo "usage: $0 vessel NAME | broker HOST" >&2
    exit 2
}

[ $# = 2 ] || usage
name=$2
case $name in
    "" | [!A-Za-z0-9]* | *[!A-Za-z0-9._-]*)
        echo "$name: use only letters, digits, dots, hyphens and underscores" >&2
        exit 2 ;;
    crankwatch | office | fleet-ca)
        echo "$name: is taken by the shore broker; choose another name" >&2
        exit 2 ;;
esac
case $1:$name in
    vessel:*) purpose="extendedKeyUsage=clientAuth" ;;
    broker:*[!0-9.]*) purpose="extendedKeyUsage=serverAuth\nsubjectAltName=DNS:$name" ;;
    broker:*) purpose="extendedKeyUsage=serverAuth\nsubjectAltName=IP:$name" ;;
    *) usage ;;
esac
if [ -e "$name.key" ]; then
    echo "$name: has a key already; move $name.key away to make a new one" >&2
    exit 2
fi

umask 077
new_key() {
    openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$1"
}

# Long lives, because a certificate that runs out at sea cuts the link that would renew it.
if [ ! -e fleet-ca.crt ]; then
    new_key fleet-ca.key
    openssl req -x509 -key fleet-ca.key -subj "/CN=crankwatch fleet" -days 10950 \
        -addext keyUsage=critical,keyCertSign,cRLSign -out fleet-ca.crt
fi
extensions=$(mktemp)
trap 'rm "$extensions"' EXIT
printf 'basicConstraints=CA:FALSE\n%b\n' "$purpose" >"$extensions"
new_key "$name.key"
openssl req -new -key "$name.key" -subj "/CN=$name" |
    openssl x509 -req -CA fleet-ca.crt -CAkey fleet-ca.key -CAcreateserial -days 3650 \
        -extfile "$extensions" -out "$name.crt"
