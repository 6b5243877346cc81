# Every target makes its own environment in .venv, with a release build of the Rust.
PYTHON ?= python3
BIN := .venv/bin
RUST := Cargo.toml Cargo.lock $(shell find rust -name '*.rs')

.PHONY: run install test verify lint docs bench

run: install
	$(BIN)/sawnet count --lattice square --p 0.05

install: .venv/built

test: .venv/built .venv/extra-test
	cargo test --locked
	$(BIN)/pytest -n 2 -m "not slow"

verify: .venv/built .venv/extra-test
	cargo test --locked -- --ignored
	$(BIN)/pytest -m slow --durations 15
	$(BIN)/python tests/run/lowest_versions.py .venv/lowest

lint: .venv/built .venv/extra-test .venv/extra-lint
	cargo fmt --check
	PYO3_PYTHON=$(abspath $(BIN)/python) cargo clippy --locked --all-targets --all-features -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest sawnet._core

docs: .venv/built .venv/extra-docs
	$(BIN)/python docs/tools/api_page.py
	$(BIN)/mkdocs build --strict --config-file docs/tools/mkdocs.yml

bench: .venv/built .venv/extra-bench
	$(BIN)/python benchmarks/run.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml $(RUST) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[plot]"
	touch $@

.venv/extra-%: pyproject.toml | .venv/built
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
