#!/bin/sh
# Usage: RETICULATE_PYTHON=/path/to/python check.sh
# Lints, builds, checks and installs the R package. It writes to one temporary folder only.
set -eu
: "${RETICULATE_PYTHON:?must name a Python that has NumPy, SciPy and pandas}"
case $RETICULATE_PYTHON in /*) ;; *) RETICULATE_PYTHON=$PWD/$RETICULATE_PYTHON ;; esac
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
# Git hooks set these, and they would point the temporary repository at the real one.
unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
export RETICULATE_PYTHON PYTHONDONTWRITEBYTECODE=1 R_USER_CACHE_DIR="$work/cache"
# In any other locale R CMD check switches to en_US.UTF-8, and warns if that is not installed.
[ "$(locale charmap)" = UTF-8 ] || export LC_ALL=C.UTF-8

step() { printf '\n== R package: %s\n' "$1"; }
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log"; return 1; }; }

step "tools"
quietly "$RETICULATE_PYTHON" -c "import numpy, scipy, pandas"
Rscript -e 'needed <- sub("r-cran-", "", grep("^r-cran-", readLines(commandArgs(TRUE)), value = TRUE))
    absent <- setdiff(needed, .packages(all.available = TRUE))
    if (length(absent) > 0) stop("Install these R packages: ", toString(absent), call. = FALSE)' \
    "$root/r-wrapper/debian-packages.txt"

# R CMD build copies a whole folder before it reads .Rbuildignore, so it never sees the checkout.
mkdir "$work/source" "$work/source/python" "$work/source/benchmarks"
cd "$root"
cp -R .Rbuildignore .lintr DESCRIPTION LICENSE cleanup cleanup.win configure configure.win \
    pyproject.toml r-wrapper "$work/source"
cp -R python/wcrte "$work/source/python"
cp benchmarks/*.R "$work/source/benchmarks"
cd "$work"

step "man/ and NAMESPACE"
sh source/r-wrapper/document.sh "$work/documented"
for generated in man NAMESPACE; do
    diff -r "source/r-wrapper/$generated" "documented/$generated" ||
        { echo "Run r-wrapper/document.sh and commit the result."; exit 1; }
done

step "build"
sh source/r-wrapper/stage.sh wcrte
quietly R CMD build wcrte

try_installations() {
    step "installation from the tarball, from git and from the root"
    mkdir tarball git root decoy
    quietly R CMD INSTALL --library=tarball wcrte_*.tar.gz
    git init --quiet source
    git -C source add .
    git -C source -c user.name=check -c user.email=check@example.org -c commit.gpgsign=false \
        commit --quiet --no-verify --message "The sources under test"
    quietly Rscript -e 'remotes::install_git(commandArgs(TRUE), lib = "git", git = "external",
        dependencies = FALSE, upgrade = "never")' "file://$work/source"
    (cd source && quietly R CMD INSTALL --clean --library=../root .)
    test -z "$(git -C source status --porcelain)" || { echo "cleanup left files behind."; exit 1; }

    # First on Python's path, this hides any real wcrte, and fails whoever imports it.
    echo 'raise SystemExit("The R package imported a wcrte that is not its own.")' >decoy/wcrte.py
    for library in tarball git root; do
        PYTHONPATH="$work/decoy" Rscript source/r-wrapper/main-job.R "$work/$library"
    done
}

lint() {
    step "lint"
    cp source/.lintr source/benchmarks/*.R source/r-wrapper/*.R wcrte
    R_LIBS="$work/tarball${R_LIBS:+:$R_LIBS}" Rscript -e 'lints <- lintr::lint_dir("wcrte",
        pattern = "[.]R(md)?$"); print(lints); quit(status = length(lints) > 0)'
}

# These take the second core while R CMD check runs.
(try_installations; lint) >beside.log 2>&1 &
beside=$! failed=0

step "R CMD check"
# An empty local repository keeps R CMD check off the network.
mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
R_PROFILE_USER="$work/profile.R" _R_CHECK_FORCE_SUGGESTS_=true _R_CHECK_TESTS_NLINES_=0 \
    R CMD check --no-manual wcrte_*.tar.gz || failed=1
wait "$beside" || failed=1
cat beside.log
test "$failed" = 0
grep -Eq '^Status: (OK|[0-9]+ NOTEs?)$' wcrte.Rcheck/00check.log
grep -F '[ FAIL 0 | WARN 0 | SKIP 0 |' wcrte.Rcheck/tests/testthat.Rout ||
    { tail -n 30 wcrte.Rcheck/tests/testthat.Rout; exit 1; }
