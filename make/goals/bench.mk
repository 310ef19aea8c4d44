# make bench [PARTS='idle rates latency memory scale lookups']; docs/performance.md says what it measures.

.PHONY: bench

bench: all
	@tools/install-packages run test bench
	@$(BUILDER) yardsticks
ifneq ($(PARTS),lookups)
	@tools/bench/run $(BUILD) $(filter-out lookups,$(PARTS))
endif
ifneq ($(filter lookups,$(or $(PARTS),lookups)),)
	@EPP_BUILD=$(abspath $(BUILD)) tools/bench/lookups
endif
