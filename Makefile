PYTHON ?= python3
BIN := .venv/bin
SERVERS := mosquitto influxdb victoria-metrics chromium systemd strace openssl mbpoll poppler-utils

.PHONY: demo test lint bench bundle servers

demo: .venv/.product
	$(BIN)/crankwatch demo $(ARGS)

test: lint servers
	$(BIN)/pytest $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	cd daemon/crankwatch/web && $(CURDIR)/$(BIN)/biome ci --error-on-warnings

bench: .venv/.bench servers
	$(BIN)/python -m tests.benchmarks $(ARGS)

bundle: | $(BIN)/pip
	$(BIN)/pip install --quiet packaging
	$(BIN)/python deploy/bundle/build.py $(ARGS)

servers:
	@sh tests/install-servers.sh $(SERVERS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test]'
	@touch $@

.venv/.bench: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test,bench]'
	@touch $@
