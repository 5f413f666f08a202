PYTHON ?= python3
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := .venv/$(SCRIPTS)
# `make reproduce MODE=full` uses the papers' run counts.
MODE ?= quick

.PHONY: demo test reproduce bench films

demo: .venv-demo/installed
	.venv-demo/$(SCRIPTS)/pathlearn run arena

test: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n 2

reproduce: .venv/installed
	$(BIN)/python -m scripts.reproduce --mode $(MODE)

bench: .venv/installed
	$(BIN)/pip install -q -c constraints.txt -e ".[bench]"
	$(BIN)/python -m scripts.bench

films: .venv/installed
	$(BIN)/python -m scripts.films

.venv-demo/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-demo
	.venv-demo/$(SCRIPTS)/pip install -q -c constraints.txt -e .
	touch $@

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e ".[dev]"
	touch $@
