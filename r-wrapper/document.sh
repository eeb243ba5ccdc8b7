#!/bin/sh
# Usage: document.sh [FOLDER]
# Writes man/ and NAMESPACE from the comments in R/, into r-wrapper/ or into FOLDER.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
target=${1:-$here}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

sh "$here/stage.sh" "$work"
rm -r "$work/man"
Rscript -e 'suppressMessages(roxygen2::roxygenise(commandArgs(TRUE)))' "$work"
mkdir -p "$target"
rm -rf "$target/man"
cp -R "$work/man" "$work/NAMESPACE" "$target"
