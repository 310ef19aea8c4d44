# make bench [PARTS=...], and make bench AGAINST=COMMIT; docs/performance.md says what they measure.

.PHONY: bench

# The parts that are programs of their own, in tools/bench/.
OWN_PARTS = escrow lookups idn search publish large networks sizes

bench: all
	@tools/install-packages run test bench
	@$(BUILDER) yardsticks
ifdef AGAINST
	@EPP_BUILD=$(abspath $(BUILD)) AGAINST='$(AGAINST)' tools/bench/against
else
ifneq ($(filter-out $(OWN_PARTS),$(or $(PARTS),all)),)
	@tools/bench/run $(BUILD) $(filter-out $(OWN_PARTS),$(PARTS))
endif
	@for part in $(filter $(OWN_PARTS),$(or $(PARTS),$(OWN_PARTS))); do \
	    EPP_BUILD=$(abspath $(BUILD)) tools/bench/$$part || exit; \
	done
endif
