PYTHON ?= python3
BIN := .venv/bin
# One more than two cores have, since a test of a server mostly waits.
PYTEST := $(BIN)/pytest --numprocesses 3 --dist loadgroup --no-loadscope-reorder

.PHONY: demo test quick lint docs

demo: .venv/runtime.installed
	$(BIN)/lossbook demo

test: .venv/dev.installed .venv/oldest-duckdb
	$(PYTEST)

quick: .venv/dev.installed
	$(PYTEST) -m "not slow"

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	$(BIN)/lint-imports

docs: .venv/runtime.installed
	$(BIN)/python docs/generate.py

# The oldest client that must open the catalog, apart from the DuckDB that Lossbook uses.
.venv/oldest-duckdb: requirements/oldest-duckdb.txt | .venv/dev.installed
	rm -rf $@
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --requirement $< --target $@

.venv/%.installed: requirements/%.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement $< --editable .
	touch $@
