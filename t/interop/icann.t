#!/usr/bin/perl

# ICANN's integration-02, 04 and 05: what is created reaches the DNS, with the right glue.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use NameServer;
use Test::Nginx::EPP::Frame qw(addresses element);

sub glue_of {
	my ($knot) = @_;

	return [ map { /^(\S+)\. \d+ in (?:a|aaaa) (\S+)$/ ? "$1 $2" : () } split /\n/, $knot->served ];
}

sub glue_of_objects {
	my ($t, $knot, $x, $domain) = @_;

	$x->host(create => "ns$_.$domain", addresses("208.77.190.19$_"))->expect(1000) for 3 .. 5;
	$x->domain(update => $domain, element('domain:add', $t->servers("ns3.$domain", "ns4.$domain")))->expect(1000);
	$knot->follows('the hosts');

	return is_deeply(glue_of($knot), [ map {"ns$_.$domain 208.77.190.19$_"} 3, 4 ], 'integration-04: not the unused one');
}

sub glue_of_attributes {
	my ($t, $knot, $x, $y, $domain) = @_;

	$x->domain(update => $domain, element('domain:add', host_attribute("ns3.$domain", [ v4 => '208.77.190.193' ])))->expect(1000);

	# It may be refused or taken, but never published.
	cmp_ok($t->create_domain($y, servers => host_attribute("ns4.$domain", [ v4 => '208.77.190.194' ]))->code,
		'<', 2400, q(another's glue gets an answer));
	$knot->follows('the attributes');

	return is_deeply(glue_of($knot), ["ns3.$domain 208.77.190.193"], q(integration-05: only the domain's own));
}

each_form({ data => ['minimum'] }, sub {
	my ($t, $x, $y) = @_;
	my $knot = NameServer->new($t, ICANN::tld());
	my $publisher = $knot->publisher;
	my $domain = $t->new_domain($x);

	$knot->follows('a new domain');
	like($knot->ask('+dnssec', $domain, 'NS'), qr/NOERROR.*\sNS\s+ns1\.\w+\.icann\..*\sDS\s.*\sRRSIG\s+DS /s,
		'integration-02: a referral, with its signed DS');

	$t->has_hosts ? glue_of_objects($t, $knot, $x, $domain) : glue_of_attributes($t, $knot, $x, $y, $domain);
	$publisher->stop;
});
