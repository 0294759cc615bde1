PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --dist loadgroup --no-loadscope-reorder
# The tests start hundreds of processes, which should not each compile our source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run quick test lint soak quick-newest quick-lowest bench errors paper

run: $(VENV)/.has-core
	@mkdir -p results
	$(BIN)/chemosweep run examples/coupling_scan.yaml --plot results/coupling_scan.png

quick: $(VENV)/.has-test
	$(PYTEST) -n 2 -m quick

# Many tests wait for servers, so two cores can serve three at a time.
test: $(VENV)/.has-test
	$(PYTEST) -n 3

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Besides root, micromamba and what .ci/run installs, it needs these. Tests skip without them.
SOAK_PACKAGES := buildah debootstrap munge slurm-client slurmctld slurmd

soak: $(VENV)/.has-test
	@echo "Needs root, the packages of .ci/run, micromamba, and: $(SOAK_PACKAGES)"
	$(PYTEST) -n 2 -m soak --durations 10
	$(MAKE) quick-newest
	$(MAKE) quick-lowest

# `make quick` in a throwaway environment with the Python $(1), and what $(2) prints as constraints.
define quick-in
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && \
	micromamba create --quiet --yes --prefix "$$folder/env" --channel conda-forge python=$(1) pip && \
	$(2) > "$$folder/constraints.txt" && \
	"$$folder/env/bin/pip" install --quiet --no-compile --constraint "$$folder/constraints.txt" --editable '.[test]' && \
	touch "$$folder/env/.has-test" && \
	$(MAKE) quick VENV="$$folder/env"
endef

# Turns each "name>=1.2" of pyproject.toml into name==1.2.
LOWER_BOUNDS := grep -oE '"[a-z][^" ]*>=[0-9.]+' pyproject.toml | sed -E 's/"([a-z0-9-]+).*>=/\1==/'

quick-newest:
	$(call quick-in,3.14,true)

quick-lowest:
	$(call quick-in,3.11,$(LOWER_BOUNDS))

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks.lattice
	$(BIN)/python -m benchmarks.nest
	$(BIN)/python -m benchmarks.arithmetic
	$(BIN)/python -m benchmarks.models
	$(BIN)/python -m benchmarks.variants
	$(BIN)/python -m benchmarks.disk_variants
	$(BIN)/python -m benchmarks.disks
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.optima
	$(BIN)/python -m benchmarks.command
	$(BIN)/python -m benchmarks.paper
	$(BIN)/python -m benchmarks.cores
	$(BIN)/python -m benchmarks.service

errors: $(VENV)/.has-core
	$(BIN)/python -m benchmarks.errors
	$(BIN)/python -m benchmarks.bands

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
