PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
INSTALL = $(BIN)/python -m pip install --quiet $(if $(CONSTRAINTS),--constraint $(CONSTRAINTS))

# The version of R and the rpy2 that suits it; nothing where there is no R.
FOUND := $(shell $(PYTHON) r_bridge/mcde_rpy2/_installation.py)
R_READY := $(if $(FOUND),$(VENV)/.ready-for-r-$(word 1,$(FOUND)))

# The test workers fill the cores already.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1

.PHONY: demo setup test lint test-install test-lowest check-rpkg

demo: setup
	$(BIN)/python vignettes/demo.py

setup: $(READY) $(R_READY)

test: setup
	$(ONE_THREAD) $(BIN)/python -m pytest -n logical --maxprocesses 8 $(PYTEST_ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH=r_bridge/rpkg/inst/python $(BIN)/lint-imports --no-cache
	$(BIN)/mypy

test-install: $(READY)
	bash .ci/test-install.sh $(BIN)/python

# The lowest versions have wheels for Python 3.10 to 3.12; choose one with PYTHON=.
test-lowest:
	mkdir -p .venv-lowest
	sed -n 's/.*"\([a-z][a-z0-9-]*\)>=\([0-9.]*\)".*/\1==\2/p' pyproject.toml >.venv-lowest/lowest.txt
	$(MAKE) test VENV=.venv-lowest CONSTRAINTS=.venv-lowest/lowest.txt

check-rpkg: $(READY)
	RETICULATE_PYTHON="$(abspath $(BIN))/python" bash r_bridge/check_rpkg.sh

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable ".[dev]"
	touch $@

# rpy2 is compiled against one R, so neither an installed build nor a cached one is reused.
# Only the bridge needs it, so the rest goes on if it cannot be built.
$(VENV)/.ready-for-r-%: | $(READY)
	rm -f $(VENV)/.ready-for-r-*
	$(BIN)/python -m pip uninstall --quiet --quiet --yes rpy2 rpy2-rinterface rpy2-robjects
	$(BIN)/python -m pip install --quiet --no-cache-dir "$(word 2,$(FOUND))" && touch $@ || \
	  echo "rpy2 could not be built, so mcde_rpy2 will not work. See docs/r-from-python.md." >&2
