#!/bin/sh
# Usage: RETICULATE_PYTHON=/path/to/python check.sh
# Lints, builds, checks and installs the R package, in one temporary folder. pip needs its index.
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
export WORKON_HOME="$work/environments"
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

# What the README tells a new user to do, with the Python that is on the search path.
try_first_use() (
    step "install_wcrte() and a first call"
    unset RETICULATE_PYTHON RETICULATE_PYTHON_ENV RETICULATE_PYTHON_FALLBACK VIRTUAL_ENV PYTHONPATH
    # Compiling every module in advance would take most of the time.
    export R_LIBS="$work/root${R_LIBS:+:$R_LIBS}" PIP_COMPILE=false
    quietly Rscript -e 'wcrte::install_wcrte()'
    Rscript source/r-wrapper/main-job.R "$work/root" "$WORKON_HOME/r-wcrte"
)

# An empty local repository, and these two settings, keep R CMD check off the network.
mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
check() {
    R_PROFILE_USER="$work/profile.R" _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=0 \
        _R_CHECK_FORCE_SUGGESTS_=true _R_CHECK_TESTS_NLINES_=0 \
        R CMD check --no-manual "$@" wcrte_*.tar.gz
    grep -Eq '^Status: (OK|[0-9]+ NOTEs?)$' wcrte.Rcheck/00check.log
    grep -F '[ FAIL 0 | WARN 0 | SKIP 0 |' wcrte.Rcheck/tests/testthat.Rout ||
        { tail -n 30 wcrte.Rcheck/tests/testthat.Rout; return 1; }
}
# The log also echoes the code that prints this message, so only the start of a line counts.
ran_without_python() { grep -q "^Only the tests that need no Python" wcrte.Rcheck/tests/testthat.Rout; }

check_without_python() (
    step "R CMD build and R CMD check --as-cran, without Python"
    mkdir bare
    sh source/r-wrapper/stage.sh bare/wcrte
    cd bare
    export RETICULATE_PYTHON="$work/no-python"
    quietly R CMD build wcrte
    check --as-cran
    ran_without_python
)

check_with_python() {
    step "R CMD check"
    check
    if ran_without_python; then cat wcrte.Rcheck/tests/testthat.Rout; return 1; fi
}

# One job for each core. They run in the background because "job || ..." would turn off set -e.
(try_installations; try_first_use; lint; check_without_python) >beside.log 2>&1 &
beside=$!
check_with_python &
main=$! failed=0
wait "$main" || failed=1
wait "$beside" || failed=1
cat beside.log
exit "$failed"
