# Every target sets up what it needs in .venv, and rebuilds the kernel's modules whose sources have changed.

# The tests start hundreds of processes, which would each compile every module anew.
unexport PYTHONDONTWRITEBYTECODE

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
KERNEL := $(wildcard $(foreach kind,py pxd h,symrel/kernel/*.$(kind) symrel/kernel/*/*.$(kind)))

# The shorter runs of the tests leave out the notebooks, the slow tests and the manual's shell examples.
QUICK := -m pytest --quiet --override-ini=addopts=--import-mode=importlib -m "not slow" -k "not shell_examples"
LOWEST := $(abspath build/lowest-venv/bin/python)
# Cython's array.clone clears an empty array with memset(NULL, 0, 0), so null arguments are let through.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize=nonnull-attribute -fno-omit-frame-pointer
# These use every library.
OF_LIBRARIES := test_api.py test_formulas.py analysis/polynomials analysis/test_model.py cli/commands plot released rings \
	families/test_result.py formats/test_read.py formats/tables/test_sheets.py frontier/test_specifications.py

.PHONY: demo build test test-lowest test-sanitized lint bench notebooks clean

demo: build
	$(BIN)/symrel verify
	$(BIN)/symrel polynomial petersen
	$(BIN)/symrel recurrence ladder --closed-form

build: $(VENV)/.built

test: build $(VENV)/.with-dev
	$(BIN)/python -m pytest --quiet --numprocesses=auto --maxprocesses=4 --dist=worksteal

# On the lowest versions that pyproject.toml allows, those of Cython and setuptools included.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest-venv
	$(PYTHON) .ci/lowest.py > build/lowest.txt
	$(LOWEST) -m pip install --quiet --disable-pip-version-check --no-compile --requirement build/lowest.txt
	.ci/rebuild $(LOWEST) build/lowest "-O0 -g0" --exclude="*.c"
	cd build/lowest && PYTHONPATH=. $(LOWEST) $(QUICK) --examples=3 --disable-warnings $(OF_LIBRARIES:%=tests/%)

# Under AddressSanitizer and UBSan. Python's own allocator would hide the ends of small arrays from them.
test-sanitized: build $(VENV)/.with-dev
	.ci/rebuild $(abspath $(BIN)/python) build/sanitized "-Og -g1 $(SANITIZERS)"
	cd build/sanitized && PYTHONPATH=. PYTHONMALLOC=malloc UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=16:malloc_context_size=0 \
	$(abspath $(BIN)/python) $(QUICK) --examples=5 --capture=sys --of-kernel tests

lint: build $(VENV)/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# ONLY picks families or cases: make bench ONLY="dense grid10"
bench: build $(VENV)/.with-bench
	$(BIN)/python -m benchmarks $(ONLY)

notebooks: build $(VENV)/.with-dev
	$(INSTALL) nbconvert
	$(BIN)/python -m nbconvert --execute --inplace --ExecutePreprocessor.record_timing=False notebooks/*.ipynb

clean:
	rm -rf $(VENV) build dist *.egg-info symrel/kernel/*.c symrel/kernel/*.so symrel/kernel/*/*.c symrel/kernel/*/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The build's tools stay in the environment. A new copy of Cython would make every module out of date.
$(VENV)/.with-tools: pyproject.toml | $(BIN)/python
	$(INSTALL) $$($(BIN)/python -c 'import sys, tomllib; print(*tomllib.load(sys.stdin.buffer)["build-system"]["requires"])' < $<)
	@touch $@

$(VENV)/.built: $(VENV)/.with-tools setup.py $(KERNEL)
	@echo "Installing symrel and compiling its kernel. The first time, this takes a minute or two."
	$(INSTALL) --no-build-isolation --editable .
	@touch $@

# symrel is installed by now, so pip adds only the extra's packages.
$(VENV)/.with-%: pyproject.toml | $(VENV)/.built
	$(INSTALL) "symrel[$*]"
	@touch $@
