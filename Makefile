# The front door. `make help` lists the targets.
BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 600
CASES ?= 20000
LARGE_CASES ?= 5000
SEEDS ?= 10
ENGINE ?= auto
PARTS ?= 0
TIER ?= small
export BUILD JOBS PREFIX
MAKEFLAGS += --no-print-directory

install_packages = @scripts/install-packages.sh
compile = cmake -S . -B "$(1)" --log-level=WARNING -DCMAKE_TARGET_MESSAGES=OFF -DCMAKE_RULE_MESSAGES=OFF $(2) >/dev/null && \
          cmake --build "$(1)" -j $(JOBS) -- -s

.NOTPARALLEL:
.PHONY: all compile experiments figures paper promote matrices test python-packages test-python test-debian test-aarch64 \
        property property-nonlinear property-large fit-costs hard-cases lint format sanitize fuzz bench bench-kernel bench-large bench-python bench-jobs example-figures suite peers \
        install package wheel clean help

all: ## build rfeast, rfeast-study and the library, with every file format, MUMPS and MPI
	$(install_packages) build formats large mpi
	@$(MAKE) compile

compile:
	@$(call compile,$(BUILD),$(CMAKE_FLAGS))

experiments: ## reproduce the paper into results/latest; FULL=1, PROBLEMS="...", OFFLINE=1, STRICT=1
	$(install_packages) build fetch figures
	@$(MAKE) compile
	@$(MAKE) -f Makefile.experiments experiments

figures: ## redraw figures, tables and report from the CSV files; RESULTS=results/reference
	$(install_packages) build figures
	@$(MAKE) compile
	@scripts/figures.sh

paper: ## typeset the report as report.pdf; RESULTS=results/reference
	$(install_packages) build figures paper
	@$(MAKE) compile
	@scripts/paper.sh

promote: ## make results/latest the committed reference
	@$(MAKE) compile
	@scripts/promote.sh

matrices: ## fetch the paper's matrices into matrices/cache
	$(install_packages) build fetch
	@$(MAKE) compile
	@HARNESS="$(BUILD)/rfeast-harness" matrices/fetch.sh

test: ## run the tests; those on the paper's matrices run if the cache or a local mirror has them
	$(install_packages) build formats large mpi fetch figures test
	@$(MAKE) compile
	@OFFLINE=1 HARNESS="$(BUILD)/rfeast-harness" matrices/fetch.sh || [ "$(STRICT)" != 1 ]
	@cd "$(BUILD)" && ctest -j $(JOBS) --output-on-failure --no-tests=error $(CTEST_FLAGS)
	@$(MAKE) test-python

python-packages: ## install the system's packages that `pip install .` needs
	$(install_packages) build formats large python

test-python: python-packages ## the Python package's tests alone, in a virtual environment; PYTHON=python3
	@scripts/test-python.sh

test-debian: ## make experiments and make test in a bare root of Debian RELEASE=12 or 13
	$(install_packages) debian
	@scripts/test-debian.sh "$$RELEASE"

test-aarch64: ## the solver's quick tests, cross-compiled, under qemu
	$(install_packages) build aarch64
	@scripts/test-aarch64.sh

property: ## CASES=20000 random pencils of eight families against their known spectra; ENGINE=auto, PARTS=0
	$(install_packages) build test
	@$(MAKE) compile
	OMP_NUM_THREADS=1 "$(BUILD)/test-property" $(CASES) 1 $(ENGINE) $(PARTS)

property-nonlinear: ## CASES=20000 random polynomial and nonlinear problems of five families
	$(install_packages) build test
	@$(MAKE) compile
	OMP_NUM_THREADS=1 "$(BUILD)/test-nonlinear_property" $(CASES)

property-large: ## LARGE_CASES=5000 pencils of order 500 to 3000, through every kind of request
	$(install_packages) build test
	@$(MAKE) compile
	"$(BUILD)/test-large" $(LARGE_CASES)

fit-costs: ## fit the plan's cost model on problems of its own, and print the rates
	$(install_packages) build large
	@$(MAKE) compile
	"$(BUILD)/rfeast-cost-fit"

hard-cases: ## the pencils in HARD_CASES=../shared/cases, on SEEDS=10 seeds and on one and two threads; ENGINE=auto
	$(install_packages) build formats large mpi test
	@$(MAKE) compile
	"$(BUILD)/test-cases" $(SEEDS) 2 $(ENGINE)

lint: ## clang-format, clang-tidy, shellcheck, ruff, mypy, and warnings as errors
	$(install_packages) build formats large mpi test peers lint python
	@$(call compile,$(BUILD)-lint,-DRFEAST_WERROR=ON -DRFEAST_WITH_PEERS=ON)
	@scripts/lint.sh "$(BUILD)-lint"

format: ## reformat all C and Python
	$(install_packages) lint python
	@scripts/python-env.sh
	"$(BUILD)/venv/bin/ruff" format --quiet python harness studies
	git ls-files -z '*.c' '*.h' '*.cpp' | xargs -0 clang-format-19 -i

sanitize: ## the tests under ASan and UBSan
	$(install_packages) build formats large mpi fetch figures test
	@$(call compile,$(BUILD)-sanitize,-DRFEAST_SANITIZE=address$(comma)undefined -DCMAKE_BUILD_TYPE=RelWithDebInfo)
	@cd "$(BUILD)-sanitize" && ctest -j $(JOBS) --output-on-failure --no-tests=error -LE unsanitized

fuzz: ## fuzz the file readers for FUZZ_SECONDS=600, and the texts of functions for a tenth of that
	$(install_packages) build formats fuzz
	@$(call compile,$(BUILD)-fuzz,-DCMAKE_C_COMPILER=clang-19 -DRFEAST_FUZZ=ON \
	    -DRFEAST_SANITIZE=address$(comma)undefined -DRFEAST_BUILD_TESTS=OFF -DRFEAST_BUILD_HARNESS=OFF \
	    -DRFEAST_WITH_MUMPS=OFF -DRFEAST_WITH_MPI=OFF -DRFEAST_WITH_MATIO=OFF)
	mkdir -p "$(BUILD)-fuzz/corpus" "$(BUILD)-fuzz/functions"
	"$(BUILD)-fuzz/rfeast-fuzz-functions" -max_total_time=$$(($(FUZZ_SECONDS) / 10 + 1)) -max_len=6144 -timeout=5 \
	    -artifact_prefix="$(BUILD)-fuzz/" "$(BUILD)-fuzz/functions" solver/tests/functions
	"$(BUILD)-fuzz/rfeast-fuzz" -max_total_time=$(FUZZ_SECONDS) -max_len=6144 -malloc_limit_mb=64 \
	    -timeout=5 -dict=solver/tests/fuzz_reader.dict -artifact_prefix="$(BUILD)-fuzz/" \
	    "$(BUILD)-fuzz/corpus" solver/tests/files

bench-kernel: ## the panel kernels against klu_z_solve, and the dense ones against LAPACK
	$(install_packages) build fetch figures
	@$(MAKE) compile
	@harness/bench/run.sh kernel
	@harness/bench/run.sh dense

peers: ## build or install SLEPc, Spectra, PRIMME and SciPy, for the adapters of a study
	$(install_packages) build formats large mpi fetch figures python peers
	@$(MAKE) compile CMAKE_FLAGS=-DRFEAST_WITH_PEERS=ON
	@scripts/python-peers.sh

suite: peers ## every solver on the standard suite; TIER="small medium large", PROBLEMS="...", TUNE=1
	@scripts/studies.sh $(addprefix suite-,$(TIER))

bench: peers ## rfeast against SLEPc and ARPACK; PROBLEMS="...", TUNE=1
	@scripts/studies.sh peers modes parts products nonlinear
	@harness/bench/run.sh kernel
	@harness/bench/run.sh dense

bench-large: peers ## up to a million unknowns, MUMPS and MPI; PROBLEMS="...", TUNE=1
	@scripts/studies.sh large

bench-python: ## the Python package's overhead on the paper's six problems
	$(install_packages) build formats large fetch figures python
	@$(MAKE) compile
	@scripts/python-install.sh
	@harness/bench/run.sh python

bench-jobs: ## sweeps and small solves from Python, against SciPy
	$(install_packages) build formats large figures python
	@$(MAKE) compile
	@scripts/python-install.sh
	@harness/bench/run.sh jobs

example-figures: python-packages ## redraw the manual's pictures of the two sweeps
	@scripts/python-install.sh
	"$(BUILD)/venv/bin/python" python/examples/campbell.py plots/figures/campbell.svg
	"$(BUILD)/venv/bin/python" python/examples/band_structure.py plots/figures/band_structure.svg

install: compile ## install under PREFIX=/usr/local
	cmake --install "$(BUILD)" --prefix "$$PREFIX"

package: all ## build a .deb in build/
	$(install_packages) test
	cd "$(BUILD)" && cpack

wheel: python-packages ## build an sdist and a self-contained wheel in dist/
	@scripts/wheel.sh

clean: ## remove the builds; results and matrices stay
	rm -rf "$(BUILD)" "$(BUILD)-lint" "$(BUILD)-sanitize" "$(BUILD)-fuzz" "$(BUILD)-aarch64"

help: ## this list
	@awk -F':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-16s %s\n", $$1, $$2 }' Makefile

comma := ,
