# make run | test | lint | format | clean; the README says what each does.

BUILD ?= build
RUN   ?= run
PORT  ?= 7000
JOBS  ?= $(shell nproc)

MAKEFLAGS += --no-print-directory --no-builtin-rules

# The goals that people type install what is missing first, then build in a make of their own,
# which can see what was installed.
BUILDER = $(MAKE) -f make/build.mk -j$(JOBS) BUILD=$(BUILD)

.PHONY: all library serve-library run test test-interop lint format clean

all:
	@tools/install-packages build
	@$(BUILDER) all

library serve-library:
	@$(BUILDER) $@

run: all
	@tools/install-packages run
	@exec tools/sandbox $(BUILD) $(RUN) $(PORT)

# TESTS=t/mappings runs one folder, and TESTS=t/mappings/domain.t one file.
TESTS ?= $(patsubst t/unit/%.c,$(BUILD)/unit/%.t,$(wildcard t/unit/*.c)) \
         $(filter-out t/test-nginx/% t/interop/% t/deb/%,$(wildcard t/*/*.t))

test: all
	@tools/install-packages run test
	@$(BUILDER) unit
	EPP_BUILD=$(abspath $(BUILD)) PERL5LIB=$(CURDIR)/t/lib prove -j$(JOBS) --exec '$(TEST_RUNNER)' $(TESTS)

# The tests that need a name server, a browser or the like.
test-interop:
	@tools/install-packages interop
	@$(MAKE) test TESTS=t/interop

lint: all
	@tools/install-packages lint test
	@$(BUILDER) lint

format:
	@$(BUILDER) format

clean:
	rm -rf $(BUILD)

include $(wildcard make/goals/*.mk)
