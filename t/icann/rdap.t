#!/usr/bin/perl

# integration-01: what is created is in RDAP. ICANN allows an hour; here it is there at once.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(addresses);

each_form({ data => [qw(minimum maximum)] }, sub {
	my ($t) = @_;

	$t->stop;
	$t->ctl(qw(set rdap-profile=icann public-contacts=redacted));
	$t->run_public;

	my $x = $t->session('ClientX');
	my $domain = $t->new_domain($x);
	my @queries = ("domain/$domain");

	if ($t->has_hosts) {
		$x->host(create => "ns.$domain", addresses('208.77.190.193'))->expect(1000);
		push @queries, map {"nameserver/$_"} "ns.$domain", $t->new_server($x);
	}

	push @queries, 'entity/' . $x->contact(info => $t->new_contact($x))->text('contact:roid') if $t->has_contacts;

	is($t->rdap($_)->{status}, 200, $_) for @queries;
});
