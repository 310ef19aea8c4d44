# Installing, and the references that are made from --help.

PREFIX     ?= /usr/local
BINDIR     ?= $(PREFIX)/bin
DATADIR    ?= $(PREFIX)/share
MODULESDIR ?= $(PREFIX)/lib/nginx/modules
# Debian's Perl looks in these.
PERLDIR    ?= $(if $(filter /usr/local,$(PREFIX)),$(PREFIX)/lib/site_perl,$(DATADIR)/perl5)

PROGRAMS  = eppctl eppbench
MANUALS   = $(PROGRAMS:%=$(BUILD)/man/%.1)
COMPLETERS = $(PROGRAMS:%=$(BUILD)/completions/%)
HELPERS   = $(shell cd t/lib && find Test -name '*.pm' -o -name '*.pod')
OURS      = $(DESTDIR)$(DATADIR)/ngx_stream_epp_module

.PHONY: manuals install docs

manuals: $(MANUALS) $(COMPLETERS)

$(BUILD)/man/%.1: $(BUILD)/% make/manual $(wildcard make/man/*)
	@mkdir -p $(@D)
	@make/manual man $< >$@

$(BUILD)/completions/%: $(BUILD)/% make/manual
	@mkdir -p $(@D)
	@make/manual bash $< >$@

docs: $(BUILD)/eppctl
	@make/manual markdown $< >$(BUILD)/eppctl.md
	@cp $(BUILD)/eppctl.md docs/reference/eppctl.md

install: all manuals
	install -D -t $(DESTDIR)$(BINDIR) $(PROGRAMS:%=$(BUILD)/%)
	install -D -m 644 -t $(DESTDIR)$(MODULESDIR) $(BUILD)/ngx_stream_epp_module.so
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/man/man1 $(MANUALS)
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/bash-completion/completions $(COMPLETERS)
	install -D -m 644 -t $(OURS)/conf conf/*
	install -D -m 644 -t $(OURS)/www www/*
	install -D -m 644 -t $(OURS)/examples docs/examples/*
	install -D -m 644 -t $(OURS)/schemas schemas/*.xsd
	install -D -m 644 -t $(OURS)/schemas/escrow schemas/escrow/*.xsd
	for file in $(HELPERS); do install -D -m 644 t/lib/$$file $(DESTDIR)$(PERLDIR)/$$file || exit; done
