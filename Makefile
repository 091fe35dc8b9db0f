PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS := bars startup algebra levels pictures partitions cluster projections peers
BENCHMARKS += merged_pairs small_clouds small_images growth
BENCHMARKS += rules constructions operations

.PHONY: demo quick test coverage lint format bench notebooks site figures

demo: .venv/has-core
	mkdir -p build
	$(BIN)/python examples/torus.py build/torus.off
	$(BIN)/specseq pages build/torus.off --max-edge 0.25 --max-dim 2 --cover 2x2x2 --field 3 --bars 5

test: .venv/has-test
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal

quick: lint .venv/has-test
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal --quick

coverage: .venv/has-test
	mkdir -p build
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal --cov --cov-report term --cov-report html:build/coverage

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: .venv/has-lint
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

# chromatic-tda would bring old versions of mypy and pytest with it, and topolosses PyTorch. Neither needs those here.
bench: .venv/has-bench
	$(BIN)/python -m pip install -q --no-deps chromatic-tda topolosses
	$(BIN)/specseq compile
	$(BIN)/python benchmarks/real.py $(DATA)
	$(BIN)/python benchmarks/merging.py $(DATA)
	$(BIN)/python benchmarks/relative.py $(DATA)
	$(BIN)/python benchmarks/integers.py $(DATA)
	$(BIN)/python benchmarks/rationals.py $(DATA)
	for part in $(BENCHMARKS); do $(BIN)/python benchmarks/$$part.py || exit 1; done

notebooks: .venv/has-notebooks
	$(BIN)/jupyter lab notebooks

site: .venv/has-site
	rm -rf build/site
	$(BIN)/sphinx-build -q --fail-on-warning --conf-dir docs --doctree-dir build/site/.doctrees . build/site

figures: .venv/has-gudhi
	$(BIN)/python docs/figures.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
