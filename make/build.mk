# Compiling and linting. The top-level Makefile calls this once the packages are there.

BUILD     ?= build
NGINX_SRC ?= /usr/share/nginx/src
CFLAGS    ?= -O2 -g
WERROR    ?= -Werror

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:
.SECONDARY:

GENERATED = $(BUILD)/generated
NGINX     = $(BUILD)/nginx

PACKAGES = libxml-2.0 hiredis libprotobuf-c libidn2 libcrypto icu-uc zlib xmlsec1-openssl
INCLUDES := -Ibackend -Ingx_stream_epp_module -Itools -isystem $(GENERATED) \
            $(patsubst -I%,-isystem %,$(filter-out %/hiredis, \
                $(shell pkg-config --cflags-only-I $(PACKAGES))))
DEFINES  := $(shell pkg-config --cflags-only-other $(PACKAGES))
LIBS     := $(shell pkg-config --libs $(PACKAGES)) -lunistring -lldns -lgpgme -larchive
WARNINGS  = -Wall -Wextra -Wshadow -Wformat=2 -Wno-format-nonliteral -Wstrict-prototypes \
            -Wmissing-prototypes $(WERROR)
DIALECT   = -std=gnu11 -D_GNU_SOURCE $(CPPFLAGS) $(DEFINES) $(INCLUDES)

# The module links only the first of these.
SERVE_SOURCES   := $(shell find backend ngx_stream_epp_module/wire -name '*.c' ! -path 'backend/operate/*' | sort)
OPERATE_SOURCES := $(shell find backend/operate -name '*.c' | sort)
MODULE_SOURCES  := $(shell find ngx_stream_epp_module -name 'ngx_*.c' | sort)
CLIENT_SOURCES  := $(wildcard tools/client/*.c)
EPPCTL_SOURCES  := $(wildcard tools/eppctl/*.c)
PROTOS          := $(shell find backend -name '*.proto' | sort)
SCHEMAS         := $(wildcard schemas/*.xsd)

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

PROTO_NAMES     = $(basename $(notdir $(PROTOS)))
PROTO_HEADERS   = $(PROTO_NAMES:%=$(GENERATED)/%.pb-c.h)
SERVE_OBJECTS   = $(call objects,$(SERVE_SOURCES)) $(GENERATED)/records.pb-c.o $(GENERATED)/serve-files.o
OPERATE_OBJECTS = $(call objects,$(OPERATE_SOURCES)) $(GENERATED)/dump.pb-c.o $(GENERATED)/operate-files.o

.PHONY: all library serve-library unit format FORCE

all: $(BUILD)/ngx_stream_epp_module.so $(BUILD)/eppctl

library: $(BUILD)/libepp.a

serve-library: $(BUILD)/libepp-serve.a

# A file that changes only when the list in it does, so that a removed source is noticed too.
define remember
	@mkdir -p $(@D)
	@echo '$(1)' | cmp -s - $@ || echo '$(1)' >$@
endef

$(BUILD)/library.list: FORCE
	$(call remember,$(SERVE_SOURCES) $(OPERATE_SOURCES) $(SCHEMAS))

$(BUILD)/module.list: FORCE
	$(call remember,$(MODULE_SOURCES) $(CURDIR) $(shell cksum <$(NGINX_SRC)/src/core/nginx.h))

# protobuf-c never changes a string, so its fields can be const.
$(GENERATED)/protos: $(PROTOS)
	@mkdir -p $(@D)
	@echo "  PROTOC  $(PROTOS)"
	@protoc-c $(addprefix -I,$(sort $(dir $(PROTOS)))) --c_out=$(@D) $(notdir $(PROTOS))
	@sed -i 's/^  char \*/  const char */' $(PROTO_HEADERS)
	@touch $@

$(GENERATED)/%.pb-c.c $(GENERATED)/%.pb-c.h: $(GENERATED)/protos ;

$(GENERATED)/serve-files.c: $(wildcard backend/store/*.lua) $(SCHEMAS)
$(GENERATED)/operate-files.c: $(wildcard backend/operate/*/*.lua) backend/store/saving.lua $(wildcard schemas/escrow/*.xsd)

$(GENERATED)/serve-files.c $(GENERATED)/operate-files.c: make/embed $(BUILD)/library.list
	@mkdir -p $(@D)
	@make/embed $(filter-out %/saving.lua,$(filter %.lua %.xsd,$^)) >$@

$(GENERATED)/%.o: $(GENERATED)/%.c
	@$(CC) $(DIALECT) $(CFLAGS) -fPIC -c -o $@ $<

$(BUILD)/objects/%.o: %.c $(GENERATED)/protos
	@mkdir -p $(@D)
	@echo "  CC      $<"
	@$(CC) $(DIALECT) $(WARNINGS) $(CFLAGS) -fPIC -fno-semantic-interposition -MMD -MP -c -o $@ $<

# It asks which dialects are there.
$(call objects,backend/serve/dialect.c): $(BUILD)/library.list

# Callbacks have the parameters that libxml2 gives them.
$(BUILD)/objects/ngx_stream_epp_module/%.o: WARNINGS += -Wno-unused-parameter

$(BUILD)/libepp-serve.a: $(SERVE_OBJECTS)
$(BUILD)/libepp.a: $(SERVE_OBJECTS) $(OPERATE_OBJECTS)

# Appending, unlike replacing, keeps members that have the same name.
$(BUILD)/libepp-serve.a $(BUILD)/libepp.a: $(BUILD)/library.list
	@rm -f $@
	@$(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/eppctl: $(call objects,$(EPPCTL_SOURCES) $(CLIENT_SOURCES)) $(BUILD)/libepp.a
	@echo "  LINK    $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -ljansson -lssl

$(NGINX)/Makefile: config make/configure-nginx $(BUILD)/module.list
	@echo "  CONFIG  $(NGINX_SRC)"
	@CC='$(CC)' make/configure-nginx $(NGINX_SRC) $(abspath $(BUILD)) \
	    '$(CPPFLAGS) $(CFLAGS) $(if $(WERROR),,-Wno-error)' '$(LDFLAGS)'

# configure has put our flags among nginx's own, which must not be overridden.
$(BUILD)/ngx_stream_epp_module.so: MAKEOVERRIDES =

# nginx-dev has only headers, so "make modules" would fail on nginx's own.
$(BUILD)/ngx_stream_epp_module.so: $(NGINX)/Makefile $(BUILD)/libepp-serve.a $(MODULE_SOURCES) \
                                   $(shell find ngx_stream_epp_module -name '*.h')
	@echo "  MODULE  $@"
	@rm -f $(NGINX)/$(@F)
	@$(MAKE) -s -C $(NGINX)/tree -f $(abspath $(NGINX))/Makefile $(abspath $(NGINX))/$(@F)
	@cp $(NGINX)/$(@F) $@.new && mv $@.new $@

unit: $(patsubst t/unit/%.c,$(BUILD)/unit/%.t,$(wildcard t/unit/*.c))

$(BUILD)/objects/t/%.o: WARNINGS += -Wno-unused-parameter

$(BUILD)/unit/%.t: $(BUILD)/objects/t/unit/%.o $(BUILD)/libepp.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -lcmocka

include $(filter-out make/build.mk,$(wildcard make/*.mk))
-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
