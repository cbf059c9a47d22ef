PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
PACKAGING := pyproject.toml setup.py settings.ini constraints.txt
export PATH := $(BIN):$(PATH)

.PHONY: demo test lint export bench kills check-install study-types

demo: $(VENV)/.installed
	@$(BIN)/fewquake demo aftershocks

test: lint
	$(BIN)/pytest

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

export: $(VENV)/.installed-dev
	$(BIN)/nbdev-export

bench: $(VENV)/.installed-dev
	for page in nbs/7?_speed*.ipynb; do \
		$(BIN)/nbdev-test $$page --flags benchmark --verbose --cell-timeout 0 || exit; \
	done

kills: $(VENV)/.installed-dev
	$(BIN)/python tests/kill_runs.py aftershocks
	$(BIN)/python tests/kill_runs.py scan

check-install: $(VENV)/.installed-dev
	$(BIN)/python tests/check_install.py

study-types: $(VENV)/.installed-dev
	rm -f nbs/results/types.csv
	$(BIN)/python -c "from fewquake.siamese.study import study_types; study_types('nbs/results/types.csv')"

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(PACKAGING) | $(BIN)/pip
	$(BIN)/pip install -c constraints.txt -e .
	@touch $@

$(VENV)/.installed-dev: $(PACKAGING) | $(BIN)/pip
	$(BIN)/pip install -c constraints.txt -e ".[dev]"
	@touch $@ $(VENV)/.installed
