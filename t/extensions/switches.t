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

sub refusal {
	my ($session, $uri) = @_;

	return $session->domain(check => 'a.example', { extension => qq{<check xmlns="urn:ietf:params:xml:ns:$uri"/>} })
		->expect(2103)->reason;
}

my ($plain, $full) = ($t->session('ClientX', extensions => []), $t->session('ClientX'));

$t->ctl(qw(set ttl=off));
$plain->domain(check => 'a.example');
like(refusal($plain, 'price-1.2'), qr/unknown/, '2103 says that an extension is unknown');
like(refusal($plain, 'epp:ttl-1.0'), qr/switched off/, 'or switched off');
like($full->domain(info => 'a.example', { extension => '<ttl:info/>' })->reason, qr/switched off/, 'also since the login');
like(refusal($plain, 'epp:fee-1.0'), qr/not named at login/, 'or was not named');
like(refusal($full, 'fee-0.11'), qr/name urn:ietf:params:xml:ns:epp:fee-1.0 at login/, 'or which version is served');

$t->finish;
