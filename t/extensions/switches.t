#!/usr/bin/perl

# Each extension has a setting, and is in the greeting only while that is on.

use strict;
use warnings;

use Test::More;

use Harness;

my $t = Harness->new->run;

my %uris = (
	'change-poll'          => 'changePoll-1.0',
	'login-security'       => 'epp:loginSec-1.0',
	'secdns'               => 'secDNS-1.1',
	'secure-authinfo'      => 'epp:secure-authinfo-transfer-1.0',
	'ttl'                  => 'epp:ttl-1.0',
	'unhandled-namespaces' => 'epp:unhandled-namespaces-1.0',
);

sub missing {
	my %offered = map { $_ => 1 } $t->client('ClientX')->greeting->texts('epp:extURI');

	return join ' ', grep { !$offered{"urn:ietf:params:xml:ns:$uris{$_}"} } sort keys %uris;
}

is(missing(), 'secure-authinfo', 'at first');

for my $setting (sort keys %uris) {
	$t->ctl('set', map { $_ eq $setting ? "$_=off" : "$_=on" } keys %uris);
	is(missing(), $setting, "$setting=off");
}

$t->finish;
