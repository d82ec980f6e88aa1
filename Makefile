# Every target sets up .venv by itself. With VENV= they use the tools on PATH instead.
# Windows keeps an environment's programs in Scripts; there the recipes need a POSIX shell, such as Git Bash.
WINDOWS := $(filter Windows_NT,$(OS))
PYTHON ?= $(if $(WINDOWS),python,python3)
VENV ?= .venv
MODEL ?= instances/manne.lp
DIR ?= instances
RESULTS ?= results
ARGS ?=

BIN := $(if $(VENV),$(VENV)/$(if $(WINDOWS),Scripts,bin)/)
SOLVER := $(if $(VENV),$(VENV)/.solver)
TOOLS := $(if $(VENV),$(VENV)/.tools)

.PHONY: run test library-tests windows-tests lint bench bench-process bench-modelling papers soak batch clean help always
.SUFFIXES:

run: | $(SOLVER) ## Solve MODEL, by default an example
	$(BIN)mipsolve "$(MODEL)" $(ARGS)

test: | $(TOOLS) ## Run the tests
	$(BIN)mipsolve compile
	$(BIN)python -m pytest -q -n auto --maxprocesses 4 $(ARGS)

library-tests: | $(TOOLS) ## Run the modelling libraries' own solver tests, and whole applications, against mipsolve
	$(BIN)python -m pip install -q --disable-pip-version-check parameterized pyscipopt 'cobra>=0.29' pypsa
	$(BIN)mipsolve compile
	$(BIN)python -m pytest -q -rs --disable-warnings tests/integrations/libraries/suite_*.py $(ARGS)

windows-tests: ## Set up Wine and the Windows build of Python in .wine, and run the tests there
	PYTHON=$(PYTHON) scripts/wine_tests.sh -n auto --maxprocesses 4 $(ARGS)

lint: | $(TOOLS) ## Check format, style and types
	$(BIN)ruff format --check .
	$(BIN)ruff check .
	$(BIN)mypy

bench: | $(TOOLS) ## Time the models in DIR beside the other solvers installed
	$(BIN)mipsolve compile
	$(BIN)python scripts/bench.py "$(DIR)" $(ARGS)

bench-process: | $(SOLVER) ## Time a cold compile, and the examples as whole processes
	$(BIN)python scripts/bench_process.py

bench-modelling: | $(TOOLS) ## Time small calls, re-solves and a tour beside SciPy and highspy
	$(BIN)mipsolve compile
	$(BIN)python scripts/bench_modelling.py $(ARGS)

papers: | $(SOLVER) ## Print each method's counts beside the papers'
	$(BIN)python scripts/paper_counts.py $(ARGS)

soak: | $(TOOLS) ## Compare with an independent judge on many random models
	$(BIN)mipsolve compile
	$(BIN)python scripts/soak.py $(ARGS)

# One result file per model, so that -j works and a rerun solves only what changed.
empty :=
space := $(empty) $(empty)
quoted = '$(subst ','\'',$1)'
FOLDER := $(subst $(space),\ ,$(DIR:/=))
OUT := $(RESULTS)/$(lastword $(notdir $(abspath $(DIR))))
LIST = (cd $(call quoted,$(DIR)) && find . ! -type d ! -name '.*') | grep -iE '\.(mps|lp)(\.(gz|bz2|xz))?$$' \
	| sort | sed 's|^\./\(.*\)|$(OUT)/\1.json|'
ANSWERS = $(if $(filter batch,$(MAKECMDGOALS)),$(shell $(LIST) | sed 's/[ :;]/\\&/g'))

batch: $(ANSWERS) | $(SOLVER) ## Solve the models in DIR into RESULTS, with the options in ARGS
	@test -n $(call quoted,$<) || { echo $(call quoted,$(DIR)) holds no .mps or .lp file >&2; exit 2; }
	@rm -f $(OUT)/summary.csv
	@$(LIST) | tr '\n' '\0' | xargs -0 $(BIN)mipsolve batch --csv $(OUT)/summary.csv || test -f $(OUT)/summary.csv
	@sed 1d $(OUT)/summary.csv | grep -qvE ',(error|crashed),,,,,,,' || { echo no model could be read and solved >&2; exit 2; }

$(OUT)/%.json: $(FOLDER)/% $(OUT)/.options | $(SOLVER)
	@echo solving $(call quoted,$<)
	@rm -f $(call quoted,$@)
	@$(BIN)mipsolve batch $(call quoted,$<) --results "$$(dirname $(call quoted,$@))" --log none $(ARGS) \
		|| test -f $(call quoted,$@)

# Rewritten only when the folder or the options differ from last time, which makes every result stale.
$(OUT)/.options: always
	@mkdir -p $(OUT)
	@now=$(call quoted,$(abspath $(DIR)) $(ARGS)); test "$$now" = "$$(cat $@ 2>/dev/null)" || echo "$$now" > $@

$(VENV)/.solver: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("mipsolve needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)python -m pip install -q --disable-pip-version-check -e '.[compile]'
	@touch $@

$(VENV)/.tools: $(VENV)/.solver
	$(BIN)python -m pip install -q --disable-pip-version-check -e '.[dev]'
	@touch $@

clean: ## Remove the environment and the build products
	rm -rf .venv .wine dist .mypy_cache .pytest_cache .ruff_cache

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
