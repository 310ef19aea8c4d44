#!/usr/bin/perl

# ICANN's cases epp-11 to epp-13 and epp-23 to epp-27: host objects.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my ($v4, $v6) = qw(208.77.190.193 2602:800:900e:1257::1);

sub address { my ($pair) = @_; return element('host:addr', { ip => $pair->[0] }, $pair->[1]) }

each_form({ hosts => ['objects'] }, sub {
	my ($t, $x, $y) = @_;
	my ($own, $foreign) = map { $t->new_domain($_) } $x, $y;
	my $host = "ns1.epp-11.rst.$own";
	my $shown = sub { join ' ', $x->host(info => $_[0])->expect(1000)->texts('host:addr') };
	my $update = sub { $x->host(update => $host, element("host:$_[0]", $_[1])) };
	my $rename = sub { $x->host(update => $_[0], element('host:chg', name_of(host => $_[1]))) };

	subtest 'epp-11 create' => sub {
		refused($x->host(create => "!.$own", addresses($v4)), 'a malformed name');
		refused($x->host(create => 'ns1.missing.' . $t->tld, addresses($v4)), 'a missing parent');
		refused($x->host(create => $host, address($_)), "@$_") for bad_addresses();

		for ([ 'ns1.epp-11.icann' ], [ $host, $v4 ], [ "ns2.epp-11.rst.$own", $v6 ]) {
			my ($name, @addresses) = @$_;

			accepted($x->host(create => $name, addresses(@addresses)), $name);
			is($shown->($name), "@addresses", 'info');
		}
	};

	subtest 'epp-12 access control' => sub {
		is($y->host(update => $host, element('host:add', addresses($v6)))->code, 2201, 'update');
	};

	subtest 'epp-13 update' => sub {
		accepted($update->(add => addresses($_)), "add $_") for '208.77.190.194', $v6;
		is($shown->($host), "$v4 208.77.190.194 $v6", 'info');
		refused($update->(add => address($_)), "@$_") for bad_addresses();
		refused($update->(rem => addresses($_)), "removing $_") for qw(208.77.190.200 2602:800:900e:1257::9);

		for my $status (qw(clientUpdateProhibited clientDeleteProhibited)) {
			accepted($update->($_ => statuses(host => $status)), "$_ $status") for qw(add rem);
		}

		for my $status ('clientHold', reserved_statuses()) {
			refused($update->($_ => statuses(host => $status)), "$_ $status") for qw(add rem);
		}
	};

	subtest 'epp-23 rename' => sub {
		my ($old, $shared) = map { $t->new_server($x) } 1, 2;

		refused($rename->($old, $_), $_) for '!.invalid', 'ns1.missing.' . $t->tld, "ns1.$foreign";

		for my $new ('ns1.epp-23.icann', "ns1.epp-23.rst.$own") {
			accepted($rename->($old, $new), $new);
			is($x->host(info => $old = $new)->code, 1000, 'info');
		}

		$t->new_domain($y, servers => name_servers($shared));
		is($rename->($shared, 'ns2.epp-23.icann')->code, 2305, "one that another registrar's domain uses");
	};

	subtest 'epp-24 delete' => sub {
		is($x->host(delete => $host)->code, 1000, 'delete');
		is($x->host(info => $host)->code, 2303, 'gone');
	};

	subtest "epp-25, epp-26 and epp-27: under another registrar's domain" => sub {
		refused($y->host(create => "ns1.epp-25.rst.$own", addresses($v4, $v6)), 'with addresses');
		refused($y->host(create => "ns1.epp-26.rst.$own", addresses($v4)), 'with wide glue');
		refused($y->host(create => "ns1.epp-27.rst.$own"), 'without glue');
	};
});
