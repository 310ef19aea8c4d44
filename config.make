# Appends to nginx's Makefile the rule for libepp. The project's own build brings one along.
# shellcheck shell=sh disable=SC2154

# The inner make always runs, as only it knows what libepp is made from.
[ -n "${EPP_BUILD:-}" ] || cat >>"$NGX_MAKEFILE" <<END

.PHONY: epp_library

$epp_build/generated/records.pb-c.h: $epp_build/libepp-serve.a ;

$epp_build/libepp-serve.a: epp_library
	\$(MAKE) -C $epp_dir serve-library BUILD=$epp_build CC="\$(CC)" WERROR=

END
