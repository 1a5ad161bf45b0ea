PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
LOWEST = .venv-lowest
# Two test processes with a core each. The hundreds of workers they start need cached bytecode.
PYTEST = OMP_NUM_THREADS=1 LOKY_MAX_CPU_COUNT=1 PYTHONDONTWRITEBYTECODE= \
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

.PHONY: demo test test-slow test-stack examples lowest lint benchmark

demo: $(VENV)/.installed
	$(BIN)/seisrel run studies/quickstart.toml

test: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow"

test-slow: $(VENV)/.installed-dev
	$(PYTEST) -m slow

test-stack: $(VENV)/.installed-dev
	$(PYTEST) -m stack

examples:
	$(PYTHON) .ci/examples.py

# The oldest releases that pyproject.toml allows. They have wheels for Python 3.11.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
		--editable '.[cluster,seismic]'
	PYTHONDONTWRITEBYTECODE= $(LOWEST)/bin/python .ci/lowest.py

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.installed
	$(BIN)/python studies/benchmarks/speed.py
	$(BIN)/python studies/benchmarks/memory.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
