# docs/install.md describes the targets and these variables. Folders may have spaces in their names.
#   DATA     the folder of raw files
#   HOLDOUT  files or folders of option quotes that no fit sees, joined by colons
#   SSE      the second market's raw files, for `check` and `reference`
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
RULE_check := check_reference
RULE_reference := update_reference

quoted = '$(subst ','\'',$1)'
DATA_FLAG = $(if $(value DATA),--data=$(call quoted,$(value DATA)))
HOLDOUT_FLAGS = $(if $(value HOLDOUT),--holdout=$(subst :,' --holdout=',$(call quoted,$(value HOLDOUT))))
REPRODUCE := $(BIN)/dhng reproduce
PUBLIC_RUN = --results results/public $(DATA_FLAG) $(HOLDOUT_FLAGS)

.PHONY: run real env test test-slow lint check reference pins

run: $(INSTALLED)
	@$(REPRODUCE) $(DATA_FLAG) $(HOLDOUT_FLAGS)

real: $(INSTALLED)
	@$(BIN)/dhng download --quiet --allow-missing $(DATA_FLAG)
	@$(REPRODUCE) $(DATA_FLAG) $(HOLDOUT_FLAGS)

env: $(INSTALLED)

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

test-slow: $(INSTALLED)
	$(BIN)/pytest -m slow

# Both act on the run without data, on the second market if SSE is given, and on the public data if DATA is.
# That comes last, as its report quotes the second market's reference.
check reference: $(INSTALLED)
	@mkdir -p results/nothing
	$(REPRODUCE) $(RULE_$@) --results results/no_data --data results/nothing
	$(if $(value SSE),$(REPRODUCE) $(RULE_$@) --results results/sse50etf --data=$(call quoted,$(value SSE)) \
		--config config/markets/sse50etf.yaml)
	$(if $(DATA_FLAG),$(REPRODUCE) $(RULE_$@) $(PUBLIC_RUN))
	$(if $(and $(DATA_FLAG),$(filter reference,$@)),$(REPRODUCE) update_reference_report $(PUBLIC_RUN))

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --quiet -m slow tests/workflow/test_lint.py

$(INSTALLED): envs/requirements.txt pyproject.toml
	@$(PYTHON) envs/install.py $(VENV)
	@touch $@

pins: | $(INSTALLED)
	$(BIN)/uv pip compile pyproject.toml --extra dev --extra wrds --universal --python-version 3.11 \
		--generate-hashes --no-header --no-annotate --quiet --output-file envs/requirements.txt
