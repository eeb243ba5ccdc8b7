#!/bin/sh
# Usage: stage.sh FOLDER
# Lays out the R package in FOLDER, with the Python core inside it. In the repository's root that
# is just enough to install; anywhere else it is a whole package, for R CMD build and R CMD check.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd -P)
mkdir -p "$1"
target=$(cd "$1" && pwd -P)
cd "$root/r-wrapper"

cp -R R man inst NAMESPACE "$target"
cp -R ../python/wcrte "$target/inst/python"
rm -rf "$target"/inst/python/__pycache__ "$target"/inst/python/*/__pycache__ \
    "$target"/inst/python/*/*/__pycache__ "$target"/inst/python/*/*/*/__pycache__
mkdir -p "$target/data"
for table in ../python/wcrte/data/*.csv; do
    tr ',' ' ' <"$table" >"$target/data/$(basename "$table" .csv).tab"
done

if [ "$target" != "$root" ]; then
    cp -R ../DESCRIPTION LICENSE tests vignettes "$target"
fi
