# The goals that run under ASan and UBSan, each from a build of its own; see docs/developers/testing.md.

SANITIZERS      = -fsanitize=address,undefined
SANITIZE_CFLAGS = -DEPP_SANITIZE -O1 -g -fno-omit-frame-pointer -fno-sanitize-recover=all $(SANITIZERS)
# Instrumented code draws false warnings, so they are not errors here. The module is never
# unloaded, so that a report at exit can name its functions.
SANITIZED       = WERROR= LDFLAGS='$(SANITIZERS) -Wl,-z,nodelete'

FUZZ         ?= $(basename $(notdir $(wildcard t/fuzz/targets/*.c)))
FUZZ_SECONDS ?= 60
FUZZ_BUILD    = $(BUILD)/fuzz

.PHONY: test-sanitize fuzz fuzzers

# UBSan's own runtime finds no options in a worker, and its exit would pass for an ordinary one.
test-sanitize:
	@$(MAKE) test BUILD=$(BUILD)/sanitize TEST_RUNNER=t/sanitize/run $(SANITIZED) \
	    CFLAGS='$(SANITIZE_CFLAGS) -fsanitize-undefined-trap-on-error'

# With -j, the targets run side by side.
fuzz: $(FUZZ:%=fuzz-%)

fuzzers: all
	@tools/install-packages run test fuzz
	@$(BUILDER) fuzzers BUILD=$(FUZZ_BUILD) CC=clang $(SANITIZED) \
	    CFLAGS='$(SANITIZE_CFLAGS) -fsanitize=fuzzer-no-link'

# New inputs go to the first folder, so the project's corpus stays as it is. Leaks are sought once,
# at the end, and freed memory is held back briefly, since each input frees what it took. Quick inputs are
# mutated more often than slow ones.
fuzz-%: fuzzers
	@mkdir -p $(FUZZ_BUILD)/corpus/$* $(FUZZ_BUILD)/findings
	@echo "  FUZZ    $* for $(FUZZ_SECONDS) s; see $(FUZZ_BUILD)/$*.log"
	@EPP_BUILD=$(abspath $(BUILD)) ASAN_OPTIONS=quarantine_size_mb=2:malloc_context_size=2 \
	    t/fuzz/run $(FUZZ_BUILD)/fuzzers/$* -dict=t/fuzz/dictionary -detect_leaks=0 \
	    -entropic_scale_per_exec_time=1 \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=16384 -timeout=20 \
	    -artifact_prefix=$(FUZZ_BUILD)/findings/$*- $(FUZZ_BUILD)/corpus/$* t/fuzz/corpus/$* \
	    >$(FUZZ_BUILD)/$*.log 2>&1 || { grep -v '^#[0-9]' $(FUZZ_BUILD)/$*.log | tail -n 100; exit 1; }
	@sed -n 's/^Done/  FUZZ    $*: no finding in/p' $(FUZZ_BUILD)/$*.log
