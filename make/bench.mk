# The load generator, and the yardsticks of "make bench".

.PHONY: yardsticks

all: $(BUILD)/eppbench

yardsticks: $(BUILD)/bench/baseline.so $(BUILD)/bench/scan $(BUILD)/bench/slow_disk.so

$(BUILD)/eppbench: $(call objects,$(wildcard tools/eppbench/*.c) $(CLIENT_SOURCES)) $(BUILD)/libepp.a
	@echo "  LINK    $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -ljansson -lssl

$(BUILD)/bench/baseline.so: tools/bench/ngx_stream_baseline_module.c $(NGINX)/Makefile
	@mkdir -p $(@D)
	@$(CC) $(NGINX_INCLUDES) $(WARNINGS) $(CFLAGS) -fPIC -shared -o $@ $<

$(BUILD)/bench/scan: $(call objects,tools/bench/scan.c)
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lhiredis

$(BUILD)/bench/slow_disk.so: tools/bench/slow_disk.c
	@mkdir -p $(@D)
	@$(CC) $(WARNINGS) $(CFLAGS) -fPIC -shared -o $@ $<
