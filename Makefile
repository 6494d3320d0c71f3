PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint bench corpus

demo: .venv/ready
	$(BIN)/listupdate solve --list abc --requests bccca
	$(BIN)/listupdate solve --list abc --requests bccca --moves transfer-after
	mkdir -p build
	$(BIN)/listverify explain --list abc --requests bccca --certificate build/refutation.json
	$(PYTHON) -I -S verify/listverify/checker.py build/refutation.json
	$(BIN)/listupdate generate zipf --items 26 --length 2000 | $(BIN)/listverify certify -
	$(BIN)/listverify suite

test: .venv/ready
	$(BIN)/pytest -n 2 --dist worksteal -m 'not slow'

test-slow: .venv/ready
	$(BIN)/pytest -n 2 --dist worksteal -m slow

lint: .venv/ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/ready
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	$(BIN)/python tests/benchmarks/run.py $(if $(DATA),--data "$(DATA)")

GRID = $(BIN)/listupdate compare "$(DATA)" --format bytes --keep build/corpus
corpus: .venv/ready
	$(GRID) --algorithms mtf,timestamp,static --time-limit $(or $(SECONDS_EACH),60)
	$(GRID) --algorithms mtf,timestamp,static --time-limit $(or $(SECONDS_EACH),60) --bwt
	$(GRID) --algorithms tuned-deterministic-counter,tuned-counter,tuned-random-reset,tuned-timestamp \
		--swap-cost 1,5,20,100 --gap 0.1% --time-limit 30
	$(BIN)/listverify check build/corpus

.venv/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
