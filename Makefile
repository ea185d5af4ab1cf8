PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench accuracy mutation tune validation lock

run: .venv/.run
	$(BIN)/fishind serve $(ARGS)

# The tests start many processes. Each should find its bytecode, and leave the other core free.
test: export PYTHONDONTWRITEBYTECODE :=
test: export OPENBLAS_NUM_THREADS := 1
test: .venv/.run
	$(MAKE) --jobs 2 INSTALL='$(INSTALL)' .venv/.dev .venv/.compiled
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

accuracy: .venv/.dev
	for part in $(or $(ARGS),catch_rates growth status survival search fits); do \
		$(BIN)/python -m benchmarks.accuracy.$$part || exit; done

mutation: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m scripts.mutate $(ARGS)

tune: .venv/.dev
	$(BIN)/python -m scripts.tune

validation: .venv/.dev
	$(BIN)/python -m scripts.validate

# Needs uv. The pins carry no index address, so they install from any mirror.
LOCK := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(LOCK) --group build --group dev --extra cluster -o requirements/dev.txt
	$(LOCK) --group build -c requirements/dev.txt -o requirements/run.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fishind needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# The pins are complete. The checks import few of the installed files, and compile those as they go.
INSTALL = $(BIN)/python -m pip install --quiet --no-deps
test lint: INSTALL += --no-compile

.venv/.run: requirements/run.txt pyproject.toml | $(BIN)/python
	$(INSTALL) -r requirements/run.txt
	$(INSTALL) --no-build-isolation --editable .
	touch $@

.venv/.dev: requirements/dev.txt .venv/.run
	$(INSTALL) -r requirements/dev.txt
	touch $@

# Done once, while the tools install, and not by each of the first processes at the same time.
.venv/.compiled: .venv/.run
	-$(BIN)/python -m fishind_app.web.job_template
	touch $@
