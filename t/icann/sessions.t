#!/usr/bin/perl

# ICANN's cases epp-01 to epp-06 and epp-17: connecting, logging in and checking.

use strict;
use warnings;

use Test::More;
use Time::Piece;

use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

# Those of IANA's EPP Extension Registry that this server has.
my %registered = map { ("urn:ietf:params:xml:ns:$_" => 1) } qw(domain-1.0 host-1.0 contact-1.0 secDNS-1.1
	rgp-1.0 changePoll-1.0 allocationToken-1.0 epp:fee-1.0 epp:ttl-1.0 epp:loginSec-1.0
	epp:secure-authinfo-transfer-1.0 epp:unhandled-namespaces-1.0 launch-1.0);

# The addresses in the DNS, port 700 and a public CA are the operator's part.
sub connectivity {
	my ($t) = @_;
	my $connects = sub {
		my ($version, $ciphers) = @_;

		my %ssl = (SSL_version => $version, SSL_cipher_list => $ciphers);

		return eval { $t->client('ClientX', ssl => \%ssl)->handle->get_cipher } // $@;
	};

	like($connects->('TLSv1_2', 'ALL'), qr/^ECDHE-.*-GCM-/, 'TLS 1.2, and the name matches');
	like($connects->('TLSv1_2', 'ALL:!ECDHE+AESGCM'), qr/alert handshake failure/, 'no other cipher');
	like($connects->($_, 'ALL:@SECLEVEL=0'), qr/alert protocol version/, "no $_") for qw(TLSv1 TLSv1_1);

	return;
}

sub greeting {
	my ($t) = @_;
	my $greeting = $t->client('ClientX')->greeting;
	my $date = Time::Piece->strptime($greeting->text('epp:svDate'), '%Y-%m-%dT%H:%M:%SZ');
	my %extensions = map { s/.*://r => 1 } $greeting->texts('epp:extURI');

	ok(length $greeting->text('epp:svID'), 'svID');
	cmp_ok(abs($date->epoch - time), '<=', 30, 'svDate');
	is(join(' ', $greeting->texts('epp:version | //epp:lang')), '1.0 en', 'version and language');
	is_deeply([ sort map { s/.*://r } $greeting->texts('epp:objURI') ],
		[ $t->has_contacts ? 'contact-1.0' : (), 'domain-1.0', $t->has_hosts ? 'host-1.0' : () ], 'objects');
	is_deeply([ grep { !$registered{$_} } $greeting->texts('epp:objURI | //epp:extURI') ], [], 'all registered');
	ok($extensions{$_}, $_) for qw(secDNS-1.1 rgp-1.0 secure-authinfo-transfer-1.0 unhandled-namespaces-1.0
		loginSec-1.0 changePoll-1.0 launch-1.0);

	return;
}

sub login {
	my ($t) = @_;
	my $login = sub {
		my ($certificate, $id, $password) = @_;

		return $t->client($certificate)->login($id, '[LOGIN-SECURITY]',
			extension => element('loginSec:loginSec', element('loginSec:pw', $password)));
	};

	$t->registry->certificate('Stranger');

	refused($login->(qw(ClientX Nobody pw-ClientX)), 'an unknown id');
	refused($login->(qw(ClientX ClientX pw-ClientY)), 'a wrong password');
	refused($login->(qw(Stranger ClientX pw-ClientX)), 'a wrong certificate');
	refused($login->(qw(ClientY ClientX pw-ClientX)), "another registrar's certificate");
	ok(!eval { $t->client(undef) }, 'refuses to greet without a certificate');
	accepted($login->(qw(ClientX ClientX pw-ClientX)), 'all three match');

	return;
}

sub check {
	my ($client, $kind, $used, $free, @malformed) = @_;
	my $avail = sub { $client->object($kind, check => @_)->text("$kind:cd/*/\@avail") };

	is($avail->($used), 0, 'in use');
	is($avail->($free), 1, 'free');
	like($avail->($_) // $client->object($kind, check => $_)->code, qr/^(?:0|200[145])$/, "malformed: '$_'")
		for @malformed;

	return;
}

# A second nginx stands for the second address.
sub same_everywhere {
	my ($t, $x) = @_;
	my $node = Harness->new(registry => $t->registry)->run;
	my $there = $node->session('ClientX');
	my %objects = (domain => $t->new_domain($x), $t->has_hosts ? (host => $t->new_server($x)) : (),
		$t->has_contacts ? (contact => $t->new_contact($x)) : ());

	for my $kind (sort keys %objects) {
		my @data = map { $_->object($kind, info => $objects{$kind})->expect(1000)->nodes("$kind:infData") }
			$there, $x;

		is($data[0]->toString, $data[1]->toString, $kind);
	}

	return;
}

each_form({}, sub {
	my ($t, $x) = @_;
	my @malformed = map { "$_." . $t->tld } '!', '-a', 'a-', 'a b', 'a' x 64, '';

	subtest 'epp-01 connectivity' => \&connectivity, $t;
	subtest 'epp-02 greeting' => \&greeting, $t;
	subtest 'epp-03 login' => \&login, $t;
	subtest 'epp-04 domain check' => \&check, $x, domain => $t->new_domain($x), 'Free.' . $t->tld, @malformed;
	subtest 'epp-05 host check' => \&check, $x, host => $t->new_server($x), 'ns.Free.icann', @malformed
		if $t->has_hosts;
	subtest 'epp-06 contact check' => \&check, $x, contact => $t->new_contact($x), 'Free', '', 'ab', 'a' x 17
		if $t->has_contacts;
	subtest 'epp-17 the same on every address' => \&same_everywhere, $t, $x;
});
