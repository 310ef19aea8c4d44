# The fuzz targets: with libFuzzer for "make fuzz", and with a plain main() for the tests.

FUZZ_TARGETS = $(basename $(notdir $(wildcard t/fuzz/targets/*.c)))
FUZZ_PARTS   = $(BUILD)/objects/t/fuzz/targets/%.o $(call objects,t/fuzz/fuzz.c)

.PHONY: fuzzers

unit: $(FUZZ_TARGETS:%=$(BUILD)/replay/%)

fuzzers: $(FUZZ_TARGETS:%=$(BUILD)/fuzzers/%)

$(BUILD)/replay/commands $(BUILD)/fuzzers/commands: $(call objects,t/fuzz/operator.c)

# The reader of dumps is in eppctl, which is linked whole but for its main().
$(BUILD)/replay/dump $(BUILD)/fuzzers/dump: $(BUILD)/objects/eppctl-without-main.o \
    $(call objects,$(filter-out %/main.c,$(EPPCTL_SOURCES)) $(CLIENT_SOURCES))

$(BUILD)/objects/eppctl-without-main.o: $(call objects,tools/eppctl/main.c)
	@objcopy --localize-symbol=main $< $@

$(BUILD)/replay/%: $(FUZZ_PARTS) $(call objects,t/fuzz/replay.c) $(BUILD)/libepp.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LIBS) -ljansson -lssl

$(BUILD)/fuzzers/%: $(FUZZ_PARTS) $(call objects,t/fuzz/mutate.c) $(BUILD)/libepp.a
	@mkdir -p $(@D)
	@echo "  LINK    $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LIBS) -ljansson -lssl
