# Each target does its own set-up: system packages where they are missing, then a virtual environment.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
NEED := PYTHON="$(PYTHON)" sh .ci/system-packages
NPM_BIN := $(VENV)/javascript/node_modules/.bin
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-exhaustive test-all oldest lint site bench pictures clean

run: $(VENV)/.product
	@$(NEED) run
	$(BIN)/rhomblang run rules/penrose.rhomb

# Every case that is not marked `exhaustive`.
test: $(VENV)/.dev $(VENV)/.javascript
	@$(NEED) test
	$(PYTEST) -m "not exhaustive"

# Every case that is.
test-exhaustive: $(VENV)/.dev $(VENV)/.javascript
	@$(NEED) test
	$(PYTEST) -m exhaustive

test-all: test test-exhaustive

# The tests that need no browser, with the oldest version of each library that pyproject.toml allows.
oldest: $(VENV)/.dev
	@$(NEED) test
	$(BIN)/python -m pip install -q uv
	$(BIN)/uv venv -q --clear --python $(BIN)/python $(VENV)/oldest
	$(BIN)/uv pip install -q --python $(VENV)/oldest --resolution lowest-direct -e .
	$(BIN)/uv pip install -q --python $(VENV)/oldest networkx trimesh pytest pytest-timeout pytest-xdist matplotlib playwright sympy pynrose pymupdf klayout lib3mf
	$(VENV)/oldest/bin/python -m pytest -q -n auto tests/analysis tests/cli tests/drawing/ornament tests/engine tests/serve/test_server.py tests/test_docs.py

lint: $(VENV)/.dev $(VENV)/.javascript
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict rhomblang
	$(NPM_BIN)/biome ci --error-on-warnings --colors off
	$(NPM_BIN)/tsc --project .ci/tsconfig.json

# The manual as a static site, in .site/html.
site: $(VENV)/.dev
	@$(NEED) run
	$(BIN)/python docs/build_site.py

bench: $(VENV)/.dev
	@$(NEED) bench
	$(BIN)/python -m tests.benchmarks.run

pictures: $(VENV)/.dev
	@$(NEED) test
	@$(NEED) pictures
	$(BIN)/python docs/pictures.py

clean:
	rm -rf $(VENV) .site .mypy_cache .pytest_cache .ruff_cache .hypothesis

$(VENV)/.product: pyproject.toml
	@$(NEED) python
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

$(VENV)/.dev: $(VENV)/.product
	$(BIN)/python -m pip install -q --disable-pip-version-check --no-compile -e '.[dev]'
	@touch $@

$(VENV)/.javascript: $(VENV)/.product Makefile
	@$(NEED) lint
	npm install --silent --no-audit --no-fund --no-package-lock --prefix $(VENV)/javascript @biomejs/biome@2.6.11 typescript@5.9.3 axe-core@4.11.0 gltf-validator@2.0.0-dev.3.10
	@touch $@
