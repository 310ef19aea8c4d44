# Appends to nginx's Makefile the rule for libepp. The project's own build brings one along.
# shellcheck shell=sh disable=SC2154

[ -n "${EPP_BUILD:-}" ] || cat >>"$NGX_MAKEFILE" <<END

$epp_build/generated/records.pb-c.h: $epp_build/libepp.a

$epp_build/libepp.a:
	\$(MAKE) -C $epp_dir library BUILD=$epp_build WERROR=

END
