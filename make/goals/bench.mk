# make bench [PARTS='idle rates latency memory scale lookups idn search publish escrow']; docs/performance.md says what it measures.

.PHONY: bench

# The parts that are programs of their own, in tools/bench/.
OWN_PARTS = escrow lookups idn search publish

bench: all
	@tools/install-packages run test bench
	@$(BUILDER) yardsticks
ifneq ($(filter-out $(OWN_PARTS),$(or $(PARTS),all)),)
	@tools/bench/run $(BUILD) $(filter-out $(OWN_PARTS),$(PARTS))
endif
	@for part in $(filter $(OWN_PARTS),$(or $(PARTS),$(OWN_PARTS))); do \
	    EPP_BUILD=$(abspath $(BUILD)) tools/bench/$$part || exit; \
	done
