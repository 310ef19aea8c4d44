# make bench [PARTS='idle rates latency memory scale']; docs/performance.md says what it measures.

.PHONY: bench

bench: all
	@tools/install-packages run test
	@$(BUILDER) yardsticks
	@tools/bench/run $(BUILD) $(PARTS)
