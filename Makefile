# Shortcuts for a Debian machine. Each installs the packages that it is missing, and says so.
# The build itself is plain CMake: cmake -S . -B build && cmake --build build

BUILD_PACKAGES = build-essential cmake pkg-config libzydis-dev libpng-dev libopenexr-dev \
                 libjpeg-dev zlib1g-dev libdeflate-dev libzstd-dev liblzma-dev liblz4-dev \
                 libmspack-dev libcjson-dev libassimp-dev
TEST_PACKAGES = libcmocka-dev python3
PYTHON_PACKAGES = python3-dev python3-venv
CROSS_PACKAGES = gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user \
                 gcc-mingw-w64-x86-64 wine wine64
PEER_PACKAGES = libvulkan-dev glslang-tools mesa-vulkan-drivers chromium-common
JOBS ?= $(shell nproc)
# Debian's own, if there is one, since those packages are for it.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

.PHONY: all demo test asan tsan coverage fuzz cross package consumers clean
.PHONY: peers bench bench-page differential bench-formats bench-scaling bench-endless bench-paths
.PHONY: wheel bench-python

all:
	@tools/require-packages $(BUILD_PACKAGES)
	cmake -S . -B build
	cmake --build build --parallel $(JOBS) --target weft

demo: all
	build/weft run examples/demo.asm -b t0=examples/weave.png,mips=generate \
	    -b s0=anisotropic,wrap --size 800x400 -o build/demo.png
	@echo "The picture is in build/demo.png"

# The Python package is tested with tools from PyPI, since Debian 12 has no ruff.
WITH_PYTHON = -DWEFT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$(CURDIR)/build/venv/bin/python"
build/venv/requirements.txt: tests/python/requirements.txt
	@tools/require-packages $(PYTHON_PACKAGES) ca-certificates
	$(PYTHON) -m venv build/venv
	build/venv/bin/pip install --quiet --no-compile --requirement $<
	cp $< $@

# Each of these is a preset of CMakePresets.json.
test: build/venv/requirements.txt
test: FOLDER = build
test: OPTIONS = $(WITH_PYTHON)
asan tsan: FOLDER = build-$@
tsan: TARGETS = --target threaded_tests
tsan: TESTS = --label-regex threads
test asan tsan:
	@tools/require-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	cmake --preset $@ $(OPTIONS) $(CMAKE_FLAGS)
	cmake --build $(FOLDER) --parallel $(JOBS) $(TARGETS)
	ctest --test-dir $(FOLDER) --parallel $(JOBS) --output-on-failure --no-tests=error $(TESTS)

# Fails if the tests run less than 90% of the library's lines. Two tests are left out: the counters
# add exports, and a full disk would cut their files short.
coverage:
	@tools/require-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) gcovr
	cmake --preset coverage $(CMAKE_FLAGS)
	cmake --build build-coverage --parallel $(JOBS)
	ctest --test-dir build-coverage --parallel $(JOBS) --output-on-failure \
	    --exclude-regex "api_surface|cli_outputs"
	gcovr -j $(JOBS) --filter src/ --gcov-ignore-parse-errors --fail-under-line 90 build-coverage/src

FUZZ_SECONDS ?= 600
FUZZ ?= $(patsubst fuzz/%_fuzz.c,%,$(wildcard fuzz/*_fuzz.c))
fuzz:
	@tools/require-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) clang libclang-rt-dev
	cmake --preset fuzz $(CMAKE_FLAGS)
	cmake --build build-fuzz --parallel $(JOBS) --target fuzzers weft
	python3 fuzz/seeds.py build-fuzz/weft build-fuzz/corpus
	cd build-fuzz && printf '%s\n' $(FUZZ) | xargs -P $(JOBS) -I NAME env fuzz/fuzz_NAME \
	    corpus/NAME -dict=corpus/NAME.dict -max_total_time=$(FUZZ_SECONDS) -timeout=60 \
	    -close_fd_mask=3 -artifact_prefix=NAME-

cross:
	@tools/require-packages $(BUILD_PACKAGES) $(CROSS_PACKAGES)
	JOBS=$(JOBS) tools/cross $(CMAKE_FLAGS)

package:
	@tools/require-packages $(BUILD_PACKAGES) file
	cmake -S . -B build-package -DCMAKE_INSTALL_PREFIX=/usr -DCMAKE_INSTALL_LIBDIR=lib \
	    $(CMAKE_FLAGS)
	cmake --build build-package --parallel $(JOBS)
	rm -f build-package/*.deb build-package/*.tar.gz
	cd build-package && cpack

# Leaves it in build-wheel/, once it has passed the package's tests in a new environment.
wheel:
	@tools/require-packages $(BUILD_PACKAGES) $(PYTHON_PACKAGES) ca-certificates
	PYTHON=$(PYTHON) tools/wheel build-wheel

# Installs the .deb on this machine, and removes it again.
consumers: package
	@tools/require-packages git
	JOBS=$(JOBS) tools/consumers build-package

# Beside lavapipe and SwiftShader. ARGS picks workloads or trials; ARGS=--help says how.
peers:
	@tools/require-packages $(BUILD_PACKAGES) $(PEER_PACKAGES)
	cmake -S . -B build
	cmake --build build --parallel $(JOBS) --target weft bench_speed bench_differential

bench-page: PAGE = --page docs/performance.md --chart docs/images/performance.svg
bench bench-page: peers
	build/bench/bench_speed --weft build/weft $(PAGE) $(ARGS)

differential: peers
	build/bench/bench_differential $(ARGS)

# Weft alone: decoding formats, compiling long shaders, stopping endless loops, and each fast path.
bench-formats bench-scaling: all
	cmake --build build --target $(subst -,_,$@)
	build/bench/$(subst -,_,$@)

bench-endless: all
	@tools/require-packages python3
	python3 bench/endless.py build/weft $(ARGS)

bench-paths:
	@tools/require-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	cmake --preset test
	cmake --build build --parallel $(JOBS) --target texture_fast_paths
	build/tests/texture_fast_paths --bench $(ARGS)

# The Python package beside OpenCV, SciPy and OpenImageIO.
bench-python: all build/venv/requirements.txt
	build/venv/bin/pip install --quiet --requirement bench/python/requirements.txt
	cmake -S . -B build $(WITH_PYTHON)
	cmake --build build --parallel $(JOBS) --target weft_python
	PYTHONPATH=build/python build/venv/bin/python bench/python/speed.py --weft build/weft $(ARGS)

clean:
	rm -rf build build-*
