# Each target sets up what it needs in .venv, from the versions pinned in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test lab book references lint test-browser test-install test-oldest \
	benchmark benchmark-sliders accuracy faults pins

reproduce: .venv/has-base
	$(BIN)/dustline reproduce --out figures

test: .venv/has-test
	$(BIN)/python -m pytest

lab: .venv/has-course
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab notebooks/00_start_here.ipynb

book: .venv/has-book
	$(BIN)/python tools/book.py

# The only command that changes a reference or a notebook's saved outputs.
references: .venv/has-course
	$(BIN)/python tools/refresh.py --references
	$(BIN)/python tools/replication_page.py
	$(BIN)/dustline reproduce --out figures

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-browser: .venv/has-dev book
	$(BIN)/python -m pytest tests/browser

test-install: .venv/has-dev
	$(BIN)/python -m pytest tests/install

OLDEST = $(shell sed -nE 's/^ *"(numpy|matplotlib)>=([0-9.]+)",/\1==\2/p' pyproject.toml)

# The pinned pandas, which scikit-rf needs, refuses the oldest NumPy, so pip chooses another.
test-oldest:
	$(PYTHON) -m venv .venv-oldest
	grep -vE '^(numpy|matplotlib|pandas)==' constraints.txt > .venv-oldest/constraints.txt
	.venv-oldest/bin/python -m pip install -q -c .venv-oldest/constraints.txt $(OLDEST) -e ".[test]"
	.venv-oldest/bin/python -m pytest

benchmark: .venv/has-dev
	$(BIN)/python benchmarks/solver.py

benchmark-sliders: .venv/has-dev
	PYTHONPATH=tests $(BIN)/python benchmarks/sliders.py

accuracy: .venv/has-test
	PYTHONPATH=tests $(BIN)/python benchmarks/accuracy.py

faults: .venv/has-test
	$(BIN)/python tools/plant_faults.py

pins: .venv/has-dev
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --extra dev \
		--no-header --no-annotate pyproject.toml -o constraints.txt

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
	"dustline needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || (rm -f $@; exit 1)

.venv/has-%: pyproject.toml constraints.txt .venv/pyvenv.cfg
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt \
		-e ".$(if $(filter base,$*),,[$*])"
	@touch $@
