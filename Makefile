PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode
LOWEST := $(BIN)/uv pip install --quiet --python .venv-lowest/bin/python
PYTEST := $(BIN)/python -m pytest -n auto --dist loadfile -rs
NBVAL := --nbval --nbval-current-env notebooks
NUMERICAL := tests/models tests/analysis tests/io tests/test_properties.py tests/explorer/test_widgets.py tests/explorer/test_keeping_work.py

.PHONY: figures test test-all test-quick test-scalar test-lowest lint site mammals comadre red-list lab bench pins setup

figures: setup  ## run every notebook, and write figures/
	$(BIN)/lhtools build

test: setup  ## the quicker tests, then nbval on every notebook
	$(PYTEST) tests -m "not slow"
	$(PYTEST) $(NBVAL)

test-all: test  ## also the replays of old releases, the sweep of parameters, the builds and the browser tests
	$(PYTEST) tests -m slow

test-quick: setup  ## the mathematics, the readers and the analyses
	$(PYTEST) tests/models tests/analysis tests/io tests/test_properties.py tests/test_terminal.py

# NumPy's last digit depends on which vector instructions the processor has.
test-scalar: export NPY_DISABLE_CPU_FEATURES = X86_V3 X86_V4 AVX512_ICL AVX512_SPR
test-scalar: setup  ## the numerical tests and the notebooks again, with those turned off
	$(PYTEST) $(NUMERICAL)
	$(PYTEST) $(NBVAL)

test-lowest: setup  ## the tests that need no notebook, on the oldest versions that pyproject.toml allows
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python .venv-lowest
	$(LOWEST) --resolution lowest-direct -e ".[comadre]"
	$(LOWEST) hypothesis mpmath pytest-xdist xlwt
	.venv-lowest/bin/python -m pytest -n auto --dist loadfile $(NUMERICAL) tests/plots tests/test_cli.py tests/test_terminal.py

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

site: setup  ## the book, from the committed notebooks; a broken link fails it
	rm -rf site .site_cache
	$(BIN)/python -m sphinx -Wqn --keep-going -c docs/site -d .site_cache/doctrees . .site_cache/html
	mv .site_cache/html site

mammals: setup  ## derive data/mammals/ again: make mammals FILE=the_life_tables.csv
	$(BIN)/lhtools build --only 25 --out my-figures -p life_tables "$(FILE)"
	for name in oli_dobson yearly_life_tables left_out; do \
		cp my-figures/25_derived_$$name.csv data/mammals/$$name.csv; done

comadre: setup  ## derive data/comadre/ again: make comadre FILE=COMADRE_v.4.23.3.1.RData
	$(BIN)/lhtools build --only 50 --out my-figures -p comadre "$(FILE)"
	for name in species account; do cp my-figures/50_derived_$$name.csv data/comadre/$$name.csv; done

red-list: setup  ## derive data/red_list/ again: make red-list BIRDS=table_s4.csv MAMMALS=mammals.tsv
	$(BIN)/lhtools build --only 51 --out my-figures -p birds "$(BIRDS)" -p mammals "$(MAMMALS)"
	for name in scores fertility orders formulas birds; do \
		cp my-figures/51_derived_$$name.csv data/red_list/$$name.csv; done

lab: setup  ## JupyterLab, at the index notebook
	$(BIN)/lhtools lab

bench: setup  ## ratios against the baseline and the peer
	$(INSTALL) -c requirements.txt -r tests/benchmarks/requirements.txt
	$(BIN)/python -m compileall -q lhtools
	$(BIN)/python -m tests.benchmarks

pins: setup  ## after a change to the ranges in pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate pyproject.toml -o requirements.txt

setup: .venv/installed

# An environment that was made in another folder would run that folder's code.
ifneq ($(shell cat .venv/installed 2>/dev/null),$(CURDIR))
.PHONY: .venv/installed
AFRESH := --clear
endif

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('lhtools needs Python 3.11 or later: name one with make PYTHON=python3.12')"
	$(PYTHON) -m venv $(AFRESH) .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(INSTALL) -r requirements.txt
	$(INSTALL) --no-deps -e .
	$(BIN)/python -m compileall -q lhtools
	echo "$(CURDIR)" > $@
