# Lint. The compiler's warnings are errors in every build.

SOURCE_DIRS = backend ngx_stream_epp_module tools t make .ci $(wildcard debian)

C_FILES     = $(shell find $(SOURCE_DIRS) -name '*.[ch]')
PERL_FILES  = $(shell find t -name '*.t' -o -name '*.pm') \
              $(shell grep -rlI '^\#!.*perl' tools make)
SHELL_FILES = config config.make $(shell grep -rlIE '^\#!.*\b(ba)?sh$$' $(SOURCE_DIRS))
# make lint TIDY='a.c b.c' analyses only those.
TIDY       ?= $(filter-out t/%,$(filter %.c,$(C_FILES)))
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(TIDY))

NGINX_INCLUDES = $(addprefix -isystem ,$(NGINX) \
                   $(addprefix $(NGINX_SRC)/src/,core event event/modules os/unix stream http \
                                                 http/modules http/v2))

.PHONY: lint lint-floors lint-format lint-perl lint-shell

lint: lint-floors lint-format lint-perl lint-shell $(TIDY_STAMPS)

lint-floors:
	@make/floors $(filter-out t/%,$(C_FILES))

lint-format:
	@clang-format --dry-run -Werror $(C_FILES)

lint-perl:
	@perlcritic --quiet $(PERL_FILES)

lint-shell:
	@shellcheck $(SHELL_FILES)

$(BUILD)/tidy/%.ok: %.c $(filter %.h,$(C_FILES)) .clang-tidy $(GENERATED)/protos $(NGINX)/Makefile
	@mkdir -p $(@D)
	@echo "  TIDY    $<"
	@clang-tidy --quiet $< -- $(DIALECT) $(NGINX_INCLUDES) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

format:
	@clang-format -i $(C_FILES)
