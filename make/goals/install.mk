# make install [PREFIX=/usr/local] [DESTDIR=], make deb and test-deb, and make docs, which writes docs/reference/eppctl.md.

.PHONY: install deb test-deb docs

install docs: all
	@$(BUILDER) $@

# dpkg-buildpackage writes into the tree and beside it, so it gets a copy.
DEB_TREE = $(BUILD)/deb/source

deb:
	@tools/install-packages build deb
	@rm -rf $(BUILD)/deb $(BUILD)/libnginx-mod-stream-epp*.deb
	@mkdir -p $(DEB_TREE)
	@cp -a .ci LICENSE Makefile README.md backend conf config config.make debian docs make \
	    ngx_stream_epp_module schemas t tools www $(DEB_TREE)
	cd $(DEB_TREE) && env -u MAKEFLAGS -u BUILD dpkg-buildpackage --build=binary --no-sign --jobs=$(JOBS)
	@mv $(BUILD)/deb/libnginx-mod-stream-epp_*.deb $(BUILD)
	@ls $(BUILD)/*.deb

test-deb: deb
	@tools/install-packages run test test-deb
	EPP_DEB=$$(ls $(BUILD)/*.deb) PERL5LIB=$(CURDIR)/t/lib prove t/deb
