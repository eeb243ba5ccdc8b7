PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
# Few of the installed modules are ever imported, and compiling them all would double the time.
PIP := "$(BIN)/python" -m pip install --quiet --no-compile
DEBIAN := $(sort git python3-venv $(shell grep -hv '^\#' r-wrapper/debian-packages.txt validation/debian-packages.txt))
# The tests run two at a time, so threads inside NumPy would only compete with them.
PYTEST := OPENBLAS_NUM_THREADS=1 "$(BIN)/python" -m pytest -q -n 2 --dist loadgroup

.PHONY: demo docs test lint test-python test-lowest relations system studies benchmarks
.NOTPARALLEL:

demo: $(VENV)/.core
	"$(BIN)/wcrte" analyze

# Any warning, such as a link that leads nowhere, fails the build.
docs: $(VENV)/.docs
	"$(BIN)/python" -m sphinx --quiet --fresh-env --fail-on-warning docs build/site
	@echo "The manual is at build/site/index.html"

# Two jobs run side by side, so that neither core waits. The second one's output follows the first's.
test: system $(VENV)/.dev $(VENV)/.docs
	@log=$$(mktemp); export RETICULATE_PYTHON="$(BIN)/python" OPENBLAS_NUM_THREADS=1; \
	($(MAKE) lint docs && bash r-wrapper/check.sh) >"$$log" 2>&1 & beside=$$!; \
	failed=0; $(PYTEST) || failed=1; wait $$beside || failed=1; \
	cat "$$log"; rm "$$log"; exit $$failed

lint: $(VENV)/.dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

# The Python tests alone, without R. Try another Python with PYTHON=python3.13 VENV=.venv-3.13.
test-python: $(VENV)/.core
	$(PIP) -e ".[test]" $(PINS)
	$(PYTEST) tests

# The lowest versions that pyproject.toml allows; they need Python 3.10 or 3.11.
test-lowest:
	$(MAKE) test-python VENV=.venv-lowest PINS="$$(grep -oE \
	  '(numpy|scipy|pandas|tqdm|matplotlib|openpyxl|polars|pyarrow)>=[0-9.]+' pyproject.toml | \
	  sed 's/>=/==/' | xargs)"

# Every case of the relations between features, of which `make test` runs a seeded subset.
relations: $(VENV)/.core
	$(PIP) -e ".[test]"
	WCRTE_ALL_RELATIONS=1 $(PYTEST) tests/relations

# Rewrites the measured figures in docs/. Every study runs, and the command then fails if one of them
# missed a target.
STUDIES := accuracy calibration calibration_plans field_records power open_questions "paper --page" \
  against_r coverage group_size late_entry fit_coverage spline
studies: $(VENV)/.dev
	missed=; for study in $(STUDIES); do \
	  OPENBLAS_NUM_THREADS=1 "$(BIN)/python" -m validation.$$study || missed="$$missed $$study"; \
	done; [ -z "$$missed" ] || { echo "These studies failed or missed a target:$$missed"; exit 1; }

benchmarks: $(VENV)/.dev
	$(PIP) -e ".[benchmark]"
	"$(BIN)/python" -m benchmarks

system:
	@sh scripts/debian-install.sh $(DEBIAN)

$(VENV)/.core: pyproject.toml
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh scripts/debian-install.sh python3-venv
	$(PYTHON) -m venv $(VENV)
	$(PIP) -e .
	@touch $@

$(VENV)/.dev: $(VENV)/.core | system
	$(PIP) -e ".[dev]" "$$(sh scripts/rpy2-requirement.sh)"
	@touch $@

$(VENV)/.docs: $(VENV)/.core
	$(PIP) -e ".[docs]"
	@touch $@
