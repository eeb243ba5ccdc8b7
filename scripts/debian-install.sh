#!/bin/sh
# Install those of the named Debian packages that are missing, or print the command that would.
set -eu

if ! command -v dpkg-query >/dev/null 2>&1; then
  echo "This is not Debian. Going on, in the hope that you have the equivalents of: $*" >&2
  exit 0
fi

missing=""
for package in "$@"; do
  if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
    missing="$missing $package"
  fi
done
[ -n "$missing" ] || exit 0

install="apt-get install -y --no-install-recommends$missing"
if [ "$(id -u)" = 0 ]; then
  as_root=""
elif sudo -n true 2>/dev/null; then
  as_root="sudo -n"
else
  printf 'Some Debian packages are missing. Run this, then try again:\n\n' >&2
  printf '  sudo apt-get update && sudo %s\n\n' "$install" >&2
  exit 1
fi
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive $install -qq
