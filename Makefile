PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
BIOME_VERSION := 2.6.11
BIOME_FOLDER := .venv/biome-$(BIOME_VERSION)
BIOME := $(BIOME_FOLDER)/node_modules/.bin/biome
# An editable install copies these assets, so a change to them calls for another.
PACKAGED := pyproject.toml assets/logo.svg $(wildcard assets/brain/* assets/lessons/*)

.PHONY: run test test-quick test-lowest lint docs benchmark chromium
.PRECIOUS: .venv/with-%

# Two test processes fill the cores, and idle threads of the numerical libraries would spin on them.
test test-quick test-lowest: export OMP_NUM_THREADS = 1

run: .venv/installed
	$(BIN)/leidenscope $(ARGS)

test: .venv/compiled chromium
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

test-quick: .venv/compiled
	LEIDENSCOPE_SEEDS=2 $(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow" tests/core tests/explorer $(ARGS)

# The library's tests on the oldest dependencies allowed. The slow check of array bounds does not depend on them.
test-lowest: | $(BIN)/python
	$(PYTHON) -m venv $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt \
		".[dask,parquet]" hypothesis igraph openpyxl pytest pytest-xdist scikit-learn
	$(LOWEST)/bin/python tests/compiling.py
	LEIDENSCOPE_SEEDS=12 $(LOWEST)/bin/pytest --numprocesses 2 --dist loadfile tests/core -k "not inside_their_arrays" $(ARGS)

# Biome checks the JavaScript. It needs Node.js and npm, which on Debian are the packages nodejs and npm.
lint: .venv/with-dev $(BIOME)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIOME) check --error-on-warnings

$(BIOME):
	npm install --prefix $(BIOME_FOLDER) --no-save --no-package-lock --no-audit --no-fund --ignore-scripts \
		@biomejs/biome@$(BIOME_VERSION)

# The manual and the API reference, in build/docs. A broken link or anchor fails the build.
docs: .venv/with-docs
	$(BIN)/mkdocs build

benchmark: .venv/with-benchmarks chromium
	$(BIN)/python -m benchmarks $(ARGS)

# The system's Chromium; else Playwright's own; else Debian's.
chromium: .venv/with-dev
	@test -n "$$CHROMIUM" || command -v chromium-headless-shell || command -v chromium || command -v chromium-browser \
		|| $(BIN)/playwright install --only-shell chromium \
		|| { as_root=$$(test "$$(id -u)" = 0 || echo sudo); \
			$$as_root apt-get update && $$as_root apt-get install --yes chromium-headless-shell; }

.venv/compiled: .venv/with-dev $(wildcard core/leidenscope/leiden/*.py) core/leidenscope/patches/numba_internals.py
	$(BIN)/python tests/compiling.py
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Leidenscope needs Python 3.11 or later. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv

.venv/installed: $(PACKAGED) | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	@touch $@

.venv/with-%: $(PACKAGED) | $(BIN)/python
	$(BIN)/python -m pip install --editable ".[$*]"
	@touch $@ .venv/installed
