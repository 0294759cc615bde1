PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint soak bench paper

run: $(VENV)/.has-core
	@mkdir -p results
	$(BIN)/chemosweep run examples/coupling_scan.yaml --plot results/coupling_scan.png

test: $(VENV)/.has-test
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

soak: $(VENV)/.has-test
	$(BIN)/pytest -m soak tests/faults

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks.lattice
	$(BIN)/python -m benchmarks.disks
	$(BIN)/python -m benchmarks.service

paper: $(VENV)/.has-core
	$(BIN)/chemosweep paper --out results/paper

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/.has-core
