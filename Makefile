# Short names for the CMake presets. On Debian and Ubuntu, missing packages are installed first.
#
#   make           build/spinbound
#   make demo      ln Z of a 10,000-spin random-field model, with its proved bound
#   make test      the tests
#   make sanitize  the tests under ASan and UBSan
#   make bench     our speed beside that of other programs; see docs/performance.md
#   make lint      the formatters' and linters' checks
#   make format    reformat the C++

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
BUILD = cmake --build --parallel $(JOBS) --preset

.PHONY: all demo test sanitize bench lint format clean
.NOTPARALLEL:

all: build/build.ninja
	@$(BUILD) release --target spinbound_program

demo: all
	@printf '\nThe 100x100 square lattice with J = 1 and Gaussian fields of deviation 4:\n\n'
	build/spinbound generate --graph square:100x100 --coupling 1 --field gaussian:4 --seed 1 -o build/demo.ising
	build/spinbound logz build/demo.ising

test: build/build.ninja
	@$(BUILD) release
	ctest --preset release

sanitize: build-sanitize/build.ninja
	@$(BUILD) sanitize
	ctest --preset sanitize

VENV = build/bench-work/venv
option = $(if $($(2)),--$(1) '$($(2))')

bench: all
	@scripts/install-packages bench
	@cmake --preset release -DSPINBOUND_BUILD_BENCH=ON >/dev/null
	@$(BUILD) release --target spinbound_kernels
	@test -d $(VENV) || python3 -m venv $(VENV)
	-@$(VENV)/bin/pip install --quiet -r bench/requirements.txt
	@$(VENV)/bin/python -m bench $(call option,baseline,BASELINE) $(call option,cases,CASES) \
	  $(call option,make-model,MAKE_MODEL) $(call option,data,DATA) $(call option,only,ONLY) \
	  $(call option,repeats,REPEATS) $(call option,peer-repeats,PEER_REPEATS) \
	  $(call option,seeds,SEEDS) $(call option,cap,CAP) $(call option,plot,PLOT)

lint:
	@scripts/install-packages build bench lint
	@JOBS=$(JOBS) scripts/lint

format:
	@scripts/install-packages lint
	git ls-files -z --cached --others --exclude-standard '*.cpp' '*.hpp' | xargs -0 clang-format -i

clean:
	rm -rf build build-sanitize build-lint

build/build.ninja: PRESET = release
build-sanitize/build.ninja: PRESET = sanitize
build/build.ninja build-sanitize/build.ninja: CMakePresets.json scripts/install-packages
	@scripts/install-packages build
	cmake --preset $(PRESET)
