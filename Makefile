PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
RULE_check := check_reference
RULE_reference := update_reference

.PHONY: run env test test-slow lint check reference pins

run: $(INSTALLED)
	$(BIN)/snakemake --cores all $(if $(DATA),--config data="$(DATA)")

env: $(INSTALLED)

test: $(INSTALLED)
	$(BIN)/pytest

test-slow: $(INSTALLED)
	$(BIN)/pytest -m slow

# Both act on the run without data, and then on that with the public data in DATA, if it is given.
check reference: $(INSTALLED)
	mkdir -p results/nothing
	$(BIN)/snakemake $(RULE_$@) --cores all --config data=results/nothing results=results/no_data
	$(if $(DATA),$(BIN)/snakemake $(RULE_$@) --cores all --config data="$(DATA)" results=results/public)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(INSTALLED): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dhng needs Python 3.11 or later; name one with PYTHON=")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --require-hashes -r envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# Needs uv.
pins:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --generate-hashes \
		--no-header --no-annotate --quiet --output-file envs/requirements.txt
