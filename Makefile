# Each target sets up what it needs in .venv. PYTHON chooses the interpreter that makes it.
PYTHON ?= python3
BIN := .venv/bin
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST = $(BIN)/python $(UNDER) -m pytest --numprocesses 2 --dist worksteal

.PHONY: demo test test-slow lint install constraints

# Options of `brp serve` go in ARGS: make demo ARGS="--port 8080"
demo: .venv/installed
	exec $(BIN)/brp serve --demo $(ARGS)

# Options of pytest go in ARGS: make test ARGS=tests/solver
# With branch coverage: make test UNDER="-m slipcover"
test: install
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: install
	$(PYTEST) -m slow $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djhtml --tabwidth 2 --check templates
	$(BIN)/mypy
	$(BIN)/brp makemigrations --check --dry-run

install: .venv/installed-dev
	@$(BIN)/python -c "import solver; solver.warm_up()"

# After a change of dependencies. It needs uv, and keeps the pins that still fit.
constraints:
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 \
		--extra dev pyproject.toml --output-file constraints.txt

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing BRP and compiling its search. This takes a minute or two, once."
	$(PIP_INSTALL) --editable .
	$(BIN)/python -c "import solver; solver.warm_up()"
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing BRP and its development tools. This takes a minute or two, once."
	$(PIP_INSTALL) --editable ".[dev]"
	@touch $@ .venv/installed

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("BRP needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12 $(MAKECMDGOALS)")'
	$(PYTHON) -m venv .venv
