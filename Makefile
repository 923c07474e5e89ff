# Each target sets up what it needs in .venv, from the versions pinned in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
# A file stays with one process, since a notebook's cells share a kernel.
IN_PARALLEL := -n 2 --dist loadfile
IN_CONDA := micromamba run --prefix ./.venv-conda
# ESLint and axe-core, which need Node.js 20.19 or later. Building the book needs neither.
NODE_TOOLS := tools/book/node_modules/.package-lock.json

# make would take a $ in these for the start of a variable, so they reach the shell as typed.
TYPED := SEED CHAPTER CHAPTERS PROBLEMS BANK COPIES ROSTER TITLE DUE ASSIGNMENT OUT CHECKOUT
$(foreach name,$(TYPED),$(eval override $(name) := $$(value $(name))))
export $(TYPED)
# $(call option,NAME,--flag) passes a value on, and $(call switch,NAME,--flag) a yes or a no.
option = $(if $($1),$2="$$$1")
switch = $(if $(filter-out 0 no false off n No False Off N NO FALSE OFF,$($1)),$(if \
	$(filter 1 yes true on y Yes True On Y YES TRUE ON,$($1)),$2,$(error give $1=1 or $1=0)))

.PHONY: reproduce test lab chapter book preview pdf sheets references lint \
	test-browser test-engines test-install test-released test-colab test-conda test-floors test-floors-course \
	benchmark benchmark-sliders accuracy faults pins

reproduce: .venv/has-base
	$(BIN)/dustline reproduce --out figures

test: .venv/has-test .venv/has-book
	$(BIN)/python -m pytest $(IN_PARALLEL)

lab: .venv/has-course
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/dustline lab notebooks

# As in: make chapter CHAPTER=4, with REFERENCES=1 to accept a new or changed picture.
chapter: .venv/has-course
	$(if $(strip $(CHAPTER)),,$(error name a chapter, as in: make chapter CHAPTER=4))
	@$(BIN)/python tools/refresh.py --chapter $$CHAPTER $(call switch,REFERENCES,--references)

book: .venv/has-book
	$(BIN)/python -m tools.book $(call switch,WITHOUT_SOLUTIONS,--without-solutions) \
		$(call option,OUT,--out)

# As in: make preview CHAPTER=10
preview: .venv/has-book
	$(if $(strip $(CHAPTER)),,$(error name a chapter, as in: make preview CHAPTER=10))
	$(BIN)/python -m tools.book --chapter $$CHAPTER $(call option,OUT,--out) \
		$(call switch,WITHOUT_SOLUTIONS,--without-solutions)

pdf: .venv/has-book
	$(BIN)/python -m tools.book.pdf

# As in: make sheets SEED=WORD CHAPTERS="1 2 3" COPIES=30 OUT=week1
sheets: .venv/has-book
	$(if $(findstring $$$$,$(SEED)),$(error make once read $$$$ in a seed as one $$, so this SEED is \
		ambiguous; give it to python -m tools.problems --seed))
	$(BIN)/python -m tools.problems $(call option,SEED,--seed) $(call option,OUT,--out) \
		$(if $(CHAPTERS),--chapters $$CHAPTERS) $(if $(PROBLEMS),--problems $$PROBLEMS) \
		$(call option,BANK,--bank) $(call option,COPIES,--copies) $(call option,ROSTER,--roster) \
		$(call option,TITLE,--title) $(call option,DUE,--due) $(call option,ASSIGNMENT,--assignment) \
		$(call switch,PDF,--pdf) $(call switch,OVERWRITE,--overwrite)

# Rewrites every reference and saved output. `make chapter` does so for one chapter.
references: .venv/has-course
	$(BIN)/python tools/refresh.py --references
	$(BIN)/python tools/replication_page.py
	rm -f figures/fig*.png figures/fig*.pdf
	$(BIN)/dustline reproduce --out figures

lint: .venv/has-dev $(NODE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd tools/book && node_modules/.bin/eslint --max-warnings 0 .
	tools/book/node_modules/.bin/eslint --max-warnings 0 -c tools/book/eslint.config.mjs \
		tools/common tools/problems

test-browser: .venv/has-dev $(NODE_TOOLS) book
	$(BIN)/python -m pytest tests/browser tests/book/built $(IN_PARALLEL)

# Needs Debian's firefox-esr, webkit2gtk-driver and xvfb, so .ci/run leaves it out.
test-engines: .venv/has-dev .venv-gecko/bin/geckodriver book
	PATH="$$PATH:$(CURDIR)/.venv-gecko/bin" xvfb-run -a \
		$(BIN)/python -m pytest tests/browser/other_engines.py

test-install: .venv/has-dev
	$(BIN)/python -m pytest tests/install $(IN_PARALLEL)

test-released: .venv/has-test
	$(BIN)/python -m pytest tests/released/test_released_notebooks.py

# Colab's Python, Jupyter, widgets and matplotlib can change these.
test-colab: .venv-colab/has-test
	.venv-colab/bin/python -m pytest $(IN_PARALLEL) notebooks tests/colab \
		tests/lessons/test_explorers.py tests/lessons/test_figure_check.py \
		tests/lessons/test_student_code.py tests/commands/test_reproduce.py

# TESTS may name a part of the suite.
test-conda: .venv-conda/has-test
	$(IN_CONDA) dustline reproduce --out build/conda
	$(IN_CONDA) python -m pytest $(IN_PARALLEL) $(TESTS)

# Each package is put to work: chapter 11 needs scikit-rf, and these tests what only tests use.
test-floors-course: .venv-floors/has-test
	.venv-floors/bin/dustline reproduce --out build/floors
	.venv-floors/bin/python -m pytest $(IN_PARALLEL) tests/floors notebooks/11_measurement.ipynb \
		tests/physics/test_bad_input.py tests/physics/test_high_precision.py tests/physics/test_peers.py

test-floors: test-floors-course
	.venv-floors/bin/python -m tools.book
	.venv-floors/bin/python -m tools.book.pdf

benchmark: .venv/has-dev
	$(BIN)/python benchmarks/solver.py
	$(BIN)/python benchmarks/fit.py

# With CHECKOUT=FOLDER it times that checkout's explorers, in JupyterLab only.
benchmark-sliders: .venv/has-dev $(if $(CHECKOUT),,book)
	PYTHONPATH=.:tests $(BIN)/python benchmarks/sliders.py $(call option,CHECKOUT,--checkout)

accuracy: .venv/has-test
	PYTHONPATH=tests $(BIN)/python benchmarks/accuracy.py
	PYTHONPATH=tests $(BIN)/python benchmarks/comparison.py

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

# Colab's packages go in first, and then dustline with no pins, as it would there.
.venv-colab/has-test: pyproject.toml tests/colab/versions.txt | .venv/has-dev
	PYENV_VERSION=3.13 python3.13 -m venv --clear .venv-colab || $(PYTHON) -m venv --clear .venv-colab
	$(BIN)/uv pip install -q --python .venv-colab -r tests/colab/versions.txt
	$(BIN)/uv pip install -q --python .venv-colab -e ".[test]" playwright
	@touch $@

.venv-conda/has-test: environment.yml pyproject.toml
	rm -rf .venv-conda
	micromamba create -q -y --prefix ./.venv-conda --override-channels -c conda-forge -f environment.yml
	@touch $@

# The oldest packages have wheels only for the oldest Python.
.venv-floors/has-test: pyproject.toml | .venv/has-dev
	$(BIN)/uv venv -q --clear --seed --python 3.11 .venv-floors
	$(BIN)/uv pip install -q --python .venv-floors --resolution lowest-direct -e ".[test,book]"
	@touch $@

.venv-gecko/bin/geckodriver:
	micromamba create -q -y --prefix ./.venv-gecko --override-channels -c conda-forge geckodriver

$(NODE_TOOLS): tools/book/package-lock.json
	cd tools/book && npm ci --no-audit --no-fund --ignore-scripts
