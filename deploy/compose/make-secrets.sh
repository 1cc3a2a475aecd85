#!/bin/sh
# Gives every secret of compose.yaml a random value. Those that exist are kept.
set -eu
cd "$(dirname "$0")"

# Compose mounts each file with its own mode, for users that differ from image to image. So the
# files are readable to all, and the folder is what keeps them private.
mkdir -p secrets
chmod 700 secrets
umask 022
for file in $(grep -o 'secrets/[a-z-]*}' compose.yaml | tr -d '}'); do
    [ -s "$file" ] || od -An -N16 -tx1 /dev/urandom | tr -d ' \n' >"$file"
done
echo "The passwords are in $PWD/secrets."
