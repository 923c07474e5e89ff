# Each target sets up what it needs in .venv, from the versions pinned in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
# A file stays with one process, since a notebook's cells share a kernel.
IN_PARALLEL := -n 2 --dist loadfile
# ESLint and axe-core, which need Node.js 20.19 or later. Building the book needs neither.
NODE_TOOLS := tools/book/node_modules/.package-lock.json

.PHONY: reproduce test lab book pdf sheets references lint \
	test-browser test-install test-released test-colab \
	benchmark benchmark-sliders accuracy faults pins

reproduce: .venv/has-base
	$(BIN)/dustline reproduce --out figures

test: .venv/has-test
	$(BIN)/python -m pytest $(IN_PARALLEL)

lab: .venv/has-course
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab notebooks/00_start_here.ipynb

book: .venv/has-book
	$(BIN)/python -m tools.book

pdf: .venv/has-book
	$(BIN)/python -m tools.book.pdf

# As in: make sheets SEED=WORD CHAPTERS="1 2 3" COPIES=30 OUT=week1
sheets: .venv/has-book
	$(BIN)/python -m tools.problems $${SEED:+--seed "$$SEED"} $${CHAPTERS:+--chapters $$CHAPTERS} \
		$${COPIES:+--copies "$$COPIES"} $${OUT:+--out "$$OUT"} \
		$${PROBLEMS:+--problems $$PROBLEMS} $${OVERWRITE:+--overwrite}

# The only command that changes a reference or a notebook's saved outputs.
references: .venv/has-course
	$(BIN)/python tools/refresh.py --references
	$(BIN)/python tools/replication_page.py
	$(BIN)/python tools/front_picture.py
	$(BIN)/dustline reproduce --out figures

lint: .venv/has-dev $(NODE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd tools/book && node_modules/.bin/eslint --max-warnings 0 .

test-browser: .venv/has-dev $(NODE_TOOLS) book
	$(BIN)/python -m pytest tests/browser $(IN_PARALLEL)

test-install: .venv/has-dev
	$(BIN)/python -m pytest tests/install -n 2

test-released: .venv/has-test
	$(BIN)/python -m pytest tests/released/test_released_notebooks.py

COLAB := .venv-colab/bin/python
test-colab: .venv-colab/has-test
	$(COLAB) -m pytest $(IN_PARALLEL)
	$(COLAB) -m pytest tests/colab

# Colab's packages go in first, and then dustline with no pins, as it would there.
.venv-colab/has-test: pyproject.toml tests/colab/versions.txt
	PYENV_VERSION=3.13 python3.13 -m venv --clear .venv-colab || $(PYTHON) -m venv --clear .venv-colab
	$(COLAB) -m pip install -q --disable-pip-version-check -r tests/colab/versions.txt
	$(COLAB) -m pip install -q --disable-pip-version-check -e ".[test]" playwright
	@touch $@

benchmark: .venv/has-dev
	$(BIN)/python benchmarks/solver.py
	$(BIN)/python benchmarks/fit.py

benchmark-sliders: .venv/has-dev book
	PYTHONPATH=.:tests $(BIN)/python benchmarks/sliders.py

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
	@touch $@ $(if $(filter dev,$*),$(addprefix .venv/has-,base course test book))

$(NODE_TOOLS): tools/book/package-lock.json
	cd tools/book && npm ci --no-audit --no-fund --ignore-scripts
