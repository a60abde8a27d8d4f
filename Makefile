PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

# INSTALLER=uv installs the same packages in a tenth of the time, but ignores pip's settings.
UV := $(filter uv,$(INSTALLER))
PIP := $(BIN)/python -m $(UV) pip

# The version of R and the rpy2 that suits it; nothing where there is no R.
FOUND := $(shell $(PYTHON) r_bridge/mcde_rpy2/_installation.py)
R_READY := $(if $(FOUND),$(VENV)/.ready-for-r-$(word 1,$(FOUND)))

# The test workers fill the cores already.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1

# A second R, from conda-forge, with copula. It may need another rpy2 than the system's R does.
R_ENV := $(CURDIR)/.r-env
R_TOOLS := $(abspath $(VENV))/r-env-tools
ON_R_ENV := env -u R_HOME -u R_LIBS -u R_LIBS_USER PATH="$(R_ENV)/bin:$$PATH"
# With no uv of its own, reticulate may download one, and then a Python.
LOCAL_UV := RETICULATE_UV="$(R_TOOLS)/bin/uv" UV_OFFLINE=1 UV_PYTHON_DOWNLOADS=never
LIVE := $(ON_R_ENV) $(LOCAL_UV) $(ONE_THREAD) MCDE_REQUIRE_R=1 MCDE_REQUIRE_COPULA=1
LIVE_PYTHON := PYTHONPATH="$(R_TOOLS)" $(BIN)/python
CROSS_ARGS ?= --quick

.PHONY: demo venv setup test lint docs test-install test-lowest check-rpkg
.PHONY: r-env test-live check-rpkg-live cross-validate

demo: setup
	$(BIN)/python vignettes/demo.py

venv: $(READY)

setup: $(READY) $(R_READY)

test: setup
	$(ONE_THREAD) $(BIN)/python -m pytest -n logical --maxprocesses 8 $(PYTEST_ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH=r_bridge/rpkg/inst/python $(BIN)/lint-imports --no-cache
	$(BIN)/mypy

docs: setup
	$(ONE_THREAD) $(BIN)/python docs/_site/stage.py build/docs-source
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs/_site \
	  --doctree-dir build/doctrees build/docs-source build/docs

test-install: $(READY)
	bash .ci/test-install.sh $(BIN)/python

# The lowest versions have wheels for Python 3.10 to 3.12; choose one with PYTHON=.
test-lowest:
	mkdir -p .venv-lowest
	sed -n 's/.*"\([a-z][a-z0-9-]*\)>=\([0-9.]*\)".*/\1==\2/p' pyproject.toml >.venv-lowest/lowest.txt
	$(MAKE) test VENV=.venv-lowest CONSTRAINTS=.venv-lowest/lowest.txt

check-rpkg: $(READY)
	RETICULATE_PYTHON="$(abspath $(BIN))/python" bash r_bridge/check_rpkg.sh

r-env: $(VENV)/.ready-for-conda

# That R needs its own C++ library, which has to be loaded before NumPy loads the system's.
test-live: r-env
	$(LIVE) LD_PRELOAD="$(wildcard $(R_ENV)/lib/libstdc++.so.6)" \
	  $(LIVE_PYTHON) -m pytest tests/r_bridge tests/test_docstrings.py -k "r_bridge or mcde_rpy2" \
	  $(PYTEST_ARGS)

check-rpkg-live: r-env
	$(LIVE) RETICULATE_PYTHON="$(abspath $(BIN))/python" bash r_bridge/check_rpkg.sh

cross-validate: r-env
	$(LIVE) $(LIVE_PYTHON) -m validation.against_r --live $(CROSS_ARGS)

.r-env/.ready: .ci/make_r_env.py
	$(ON_R_ENV) $(PYTHON) $< "$(R_ENV)"
	touch $@

# In its ABI mode rpy2 needs no compiler.
$(VENV)/.ready-for-conda: .r-env/.ready | $(READY)
	rm -rf "$(R_TOOLS)"
	found=$$($(ON_R_ENV) $(BIN)/python r_bridge/mcde_rpy2/_installation.py) && \
	  $(ON_R_ENV) RPY2_CFFI_MODE=ABI $(PIP) install --quiet --no-cache-dir \
	  --target "$(R_TOOLS)" uv "$${found#* }"
	touch $@

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(if $(UV),$(BIN)/python -m pip install --quiet uv)
	$(PIP) install --quiet $(if $(CONSTRAINTS),--constraint $(CONSTRAINTS)) --editable ".[dev]"
	touch $@

# rpy2 is compiled against one R, so neither an installed build nor a cached one is reused.
# Only the bridge needs it, so the rest goes on if it cannot be built.
$(VENV)/.ready-for-r-%: | $(READY)
	rm -f $(VENV)/.ready-for-r-*
	$(PIP) uninstall --quiet --quiet $(if $(UV),,--yes) rpy2 rpy2-rinterface rpy2-robjects
	$(PIP) install --quiet --no-cache-dir "$(word 2,$(FOUND))" && touch $@ || \
	  echo "rpy2 could not be built, so mcde_rpy2 will not work. See docs/r-from-python.md." >&2
