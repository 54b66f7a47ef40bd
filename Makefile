PYTHON ?= python3
BIN := .venv/bin
DATA ?= data

.PHONY: serve test test-system lint openapi pins bench bench-guarantees bench-faults claims

serve: .venv/has-service
	@exec $(BIN)/epredict serve

test: .venv/has-test
	$(BIN)/pytest --numprocesses 2 --dist loadfile --ignore tests/system

# Faults, PostgreSQL, S3, packaging and the Dockerfile: slower, and with more to install.
test-system: .venv/has-check
	$(BIN)/pytest --numprocesses 2 tests/system

lint: .venv/has-check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: .venv/has-service
	$(BIN)/python -m epredict.api.openapi > openapi.yaml

pins: .venv/has-check
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate pyproject.toml --output-file constraints.txt

# DATA is a folder of the public data sets that docs/benchmarks.md lists.
bench: .venv/has-bench
	$(BIN)/python -m benchmarks.speed --data $(DATA)
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.reading

bench-guarantees: .venv/has-bench
	$(BIN)/python -m benchmarks.guarantees --data $(DATA)

bench-faults: .venv/has-bench
	$(BIN)/python -m benchmarks.faults

claims: .venv/has-bench
	$(BIN)/python -m benchmarks.claims --data $(DATA)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"epredict needs Python 3.11 or newer. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

# has-service installs the package alone; any other name adds that extra.
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv and compiling. This happens once."
	$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check \
		--constraint constraints.txt --editable '.$(if $(filter service,$*),,[$*])'
	$(BIN)/python -m epredict.predictors.warm_up
	@touch $@
