# make [PRESET=desktop] [CORES=4] [PYTHON=python3.12]
PYTHON ?= python3
CORES ?= all
PRESET ?=

BIN := .venv/bin
INSTALLED := .venv/installed

# A module is compiled when it is first imported. Compiling them all would double the install.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: all install test test-slurm lint check benchmark

all: install
	$(BIN)/snakemake --cores $(CORES) $(if $(PRESET),--config preset=$(PRESET))
	@$(BIN)/python -m workflow.scripts.closing_message $(PRESET)

install: $(INSTALLED)
	$(BIN)/python -c 'from sbm_core.kernels.runtime.cache import prepare; prepare()'

$(INSTALLED): requirements.txt pyproject.toml
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or \
		sys.exit("Python 3.11 to 3.14 is needed: try make PYTHON=python3.12")'
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check --no-compile --requirement requirements.txt
	$(BIN)/python -m pip install --disable-pip-version-check --quiet --no-deps --editable .
	touch $@

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m "not slurm"

# Needs root or sudo, and Debian's slurmctld, slurmd, slurm-client and munge.
test-slurm: $(INSTALLED)
	.ci/with-slurm $(BIN)/pytest -m slurm tests/pipeline

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check: $(INSTALLED)
	$(BIN)/snakemake check --cores $(CORES) --config preset=$(or $(PRESET),ci) $(if $(PARTIAL),partial=$(PARTIAL))

benchmark: $(INSTALLED)
	$(BIN)/python -m benchmarks
