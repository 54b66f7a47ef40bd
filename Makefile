PYTHON ?= python3
BIN := .venv/bin
PIP_INSTALL := install --no-compile --disable-pip-version-check
PIP := $(BIN)/python -m ensurepip --default-pip > /dev/null && $(BIN)/python -m pip $(PIP_INSTALL)
TOO_OLD := epredict needs Python 3.11 or newer. Name one, as in: make serve PYTHON=python3.12
DATA ?= data
# `make serve EXTRAS=embeddings` adds the learner `embedding`.
EXTRAS =
# Installing compiles nothing, to be quick, so Python must keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test test-system lint lint-js openapi pins bench bench-guarantees bench-faults claims

serve: $(EXTRAS:%=.venv/has-%) .venv/compiled-defaults
	@exec $(BIN)/epredict serve

# The test processes fill the cores already, and more threads would only wait on each other.
test: export OMP_NUM_THREADS = 1
test: export OPENBLAS_NUM_THREADS = 1
test: export POLARS_MAX_THREADS = 1

test: .venv/has-test .venv/compiled
	$(BIN)/pytest --numprocesses 2 --dist loadfile --ignore tests/system

# The console, faults, fuzzing, upgrades, PostgreSQL, S3 and packaging: slower, with more to install.
test-system: .venv/has-check .venv/compiled
	$(BIN)/pytest --numprocesses 2 tests/system

lint: .venv/has-check lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

lint-js: node_modules/.cache/api-types.d.ts
	node_modules/.bin/eslint --max-warnings 0 .
	$(PYTHON) lint/check_types.py

openapi: .venv/has-service
	$(BIN)/python -m epredict.api.print_openapi > openapi.yaml

pins: .venv/has-check
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate pyproject.toml --output-file constraints.txt
	$(PYTHON) lint/pin_npm.py

# DATA is a folder of the public data sets that docs/benchmarks.md lists.
bench: .venv/has-bench
	$(BIN)/python -m benchmarks.speed --data $(DATA)
	$(BIN)/python -m benchmarks.regression_speed --data $(DATA)
	$(BIN)/python -m benchmarks.learner_speed --data $(DATA)
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.heavy
	$(BIN)/python -m benchmarks.many_groups
	$(BIN)/python -m benchmarks.starting --data $(DATA)
	$(BIN)/python -m benchmarks.many_sessions
	$(BIN)/python -m benchmarks.busy_sessions --data $(DATA)
	$(BIN)/python -m benchmarks.deciding_speed --data $(DATA)
	$(BIN)/python -m benchmarks.reasons --data $(DATA)
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.warnings_on_files --data $(DATA)
	$(BIN)/python -m benchmarks.dialects --data $(DATA)

bench-guarantees: .venv/has-bench
	$(BIN)/python -m benchmarks.guarantees --data $(DATA)
	$(BIN)/python -m benchmarks.intervals --data $(DATA)
	$(BIN)/python -m benchmarks.blends --data $(DATA)
	$(BIN)/python -m benchmarks.other_inputs --data $(DATA)
	$(BIN)/python -m benchmarks.embeddings --data $(DATA)
	$(BIN)/python -m benchmarks.other_languages --data $(DATA)
	$(BIN)/python -m benchmarks.selection --data $(DATA)
	$(BIN)/python -m benchmarks.policies --data $(DATA)
	$(BIN)/python -m benchmarks.deciding --data $(DATA)
	$(BIN)/python -m benchmarks.changing_models --data $(DATA)
	$(BIN)/python -m benchmarks.real_rows --data $(DATA)

bench-faults: .venv/has-bench
	$(BIN)/python -m benchmarks.faults

claims: .venv/has-bench
	$(BIN)/python -m benchmarks.claims --data $(DATA)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "$(TOO_OLD)")'
	$(PYTHON) -m venv --without-pip .venv

# has-service installs the package alone; any other name adds that extra. uv is much quicker than
# pip, but does not read pip's configuration, so pip takes over where uv fails. Giving .venv
# its own pip takes seconds unless uv does it, so the pip of $(PYTHON) is asked first to fetch uv.
.venv/has-%: UV = --quiet --constraint constraints.txt uv
.venv/has-%: WANTED = --quiet --constraint constraints.txt --editable '.$(if $(filter service,$*),,[$*])'
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. This happens once."
	@{ $(PYTHON) -m pip --python $(BIN)/python $(PIP_INSTALL) $(UV) 2> /dev/null || { $(PIP) $(UV); }; } && \
		$(BIN)/uv pip install --python $(BIN)/python $(WANTED) pip || { $(PIP) $(WANTED); }
	@touch $@ .venv/has-service

node_modules/installed: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --loglevel error
	@touch $@

node_modules/.cache/api-types.d.ts: openapi.yaml node_modules/installed
	node_modules/.bin/openapi-typescript $< --output $@

# Two processes share the compiling, which the tests' processes would each do for themselves.
# Neither lives long, so both skip collecting garbage and tidying up at the end. A server needs only
# the code of the default settings to start, and compiles the rest as it runs.
KERNEL_SOURCES := $(addprefix app/epredict/,*.py conformal/*.py learners/*.py learners/*/*.py learners/*/*/*.py)
COMPILE = $(BIN)/python -c 'import gc, os; gc.disable(); import $(1); epredict.predictors.warm_up(for_fitting=True, only_defaults=$(if $(findstring defaults,$@),True,False)); os._exit(0)'
.venv/compiled .venv/compiled-defaults: $(wildcard $(KERNEL_SOURCES)) | .venv/has-service
	@echo "Compiling."
	@$(call COMPILE,epredict.predictors) & $(call COMPILE,epredict.api.app) && wait
	@touch $@
