# make test-nginx NGINX_TESTS=LIBDIR OPENRESTY_TESTS=LIBDIR runs the suite of each that is given.
# Both libraries are called Test::Nginx, so each suite sees only its own.

TEST_NGINX_BINARY  ?= /usr/sbin/nginx
TEST_NGINX_MODULES ?= /usr/lib/nginx/modules

TEST_NGINX = EPP_BUILD=$(abspath $(BUILD)) TEST_NGINX_BINARY=$(TEST_NGINX_BINARY) \
             TEST_NGINX_MODULES=$(TEST_NGINX_MODULES)

.PHONY: test-nginx

test-nginx: all
	@$(if $(NGINX_TESTS)$(OPENRESTY_TESTS),,$(error give NGINX_TESTS or OPENRESTY_TESTS: \
	    the lib folder of nginx/nginx-tests or of openresty/test-nginx))
	@tools/install-packages run test $(if $(OPENRESTY_TESTS),test-nginx)
ifdef NGINX_TESTS
	$(TEST_NGINX) prove -It/lib -I$(NGINX_TESTS) t/test-nginx/nginx-tests.t
endif
ifdef OPENRESTY_TESTS
	$(TEST_NGINX) TEST_NGINX_SERVROOT=$(abspath $(BUILD))/servroot \
	TEST_NGINX_LOAD_MODULES='$(TEST_NGINX_MODULES)/ngx_stream_module.so $(abspath $(BUILD))/ngx_stream_epp_module.so' \
	    prove -It/lib -I$(OPENRESTY_TESTS) t/test-nginx/openresty*.t
endif
