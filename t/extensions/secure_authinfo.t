#!/usr/bin/perl

# Secure authInfo (RFC 9154), and turning it on and off.

use strict;
use warnings;

use Digest::SHA qw(sha256);
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $strong = 'LuQ7Bu@w9?%+_HK3cayg';

sub change {
	my ($kind, $name, $password) = @_;

	return $x->object($kind, update => $name, element("$kind:chg", auth_info($kind, $password)));
}

sub opens {
	my ($kind, $name, $password) = @_;

	return $y->object($kind, info => $name, auth_info($kind, $password))->code;
}

sub shown { my ($name) = @_; return [ $x->domain(info => $name)->texts('domain:pw') ] }

$x->domain(create => 'old.example', auth_info(domain => 'weak'))->expect(1000);
$t->ctl(qw(set secure-authinfo=on));

is(opens(domain => 'old.example', 'weak'), 1000, 'a value from before still works');
is_deeply(shown('old.example'), [''], 'but is no longer shown');

is($x->domain(create => 'a.example', auth_info(domain => 'weak'))->code, 2202, 'weak on create');
is($x->domain(create => 'a.example', auth_info(domain => ''))->code, 1000, 'empty on create');
is_deeply(shown('a.example'), [], 'is unset');
is(opens(domain => 'a.example', $_), 2202, "and '$_' does not match it") for '', $strong;

for my $shortest ($strong, 'k3Zp8QwX1nVb7RtYc5LmH2', 'k3zp8qwx1nvb7rtyc5lmh2d9f', '9f86d081884c7d659a2feaa0c55ad015',
	'314159265358979323846264338327950288419')
{
	is(change(domain => 'a.example', $shortest)->code, 1000, "128 bits: $shortest");
	is(change(domain => 'a.example', substr $shortest, 1)->code, 2202, 'one character fewer');
}

is(change(domain => 'a.example', $_)->code, 2202, "monotonous: $_") for 'Password1!' x 3, 'Aa1!' . 'a' x 30;
unlike(change(domain => 'a.example', 'hunter2')->xml, qr/hunter2/, 'a refusal does not echo it');

change(domain => $_, $strong)->expect(1000) for qw(a.example old.example);
is_deeply(shown('a.example'), [''], 'the sponsor learns that it is set');
is($y->domain(info => 'a.example', auth_info(domain => $strong))->expect(1000)->count('domain:authInfo'), 0,
	'others do not');
is(opens(domain => 'a.example', $_), 2202, "'$_' does not match") for '', lc $strong;

# A SaltedHash, as protobuf packs it.
my @stored = map { [ $t->redis->command(GET => "{TEST}domain:$_") =~ /\x0a\x10(.{16})\x12\x20(.{32})/s ] }
	qw(a.example old.example);

is($stored[0][1], sha256($stored[0][0] . $strong), 'stored as a salted SHA-256');
isnt($stored[0][0], $stored[1][0], 'with a salt of its own');
is_deeply([ map { "$_" } grep { defined } @{ $t->ctl_json(qw(domain show old.example)) }{qw(auth auth_hash)} ], [1],
	'the sealed value is gone, and eppctl shows no hash');

$x->contact(create => 'owner', contact_data(password => ''))->expect(1000);
is(change(contact => 'owner', 'weak')->code, 2202, 'contacts: weak');
change(contact => 'owner', reverse($strong) . '')->expect(1000);
is(opens(contact => 'owner', scalar reverse $strong), 1000, 'contacts: strong');

$x->domain(update => 'a.example', element('domain:chg', element('domain:registrant', 'owner')))->expect(1000);
is($y->domain(info => 'a.example', auth_info(domain => scalar reverse($strong),
	roid => $x->contact(info => 'owner')->text('contact:roid')))->code, 1000, "a contact's opens its domain");

is(join(' ', map { $x->domain(info => 'a.example', auth_info(domain => $_))->code } $strong, "$strong-"), '1000 2202',
	'the sponsor can test it');

$y->domain(transfer => 'a.example', auth_info(domain => $strong), { op => 'request' })->expect(1001);
$x->domain(transfer => 'a.example', { op => 'approve' })->expect(1000);
is($x->domain(info => 'a.example', auth_info(domain => $strong))->code, 2202, 'a transfer unsets it');

$x->domain(create => 'b.example', auth_info(domain => $strong))->expect(1000);
$x->domain(update => 'b.example', element('domain:chg', element('domain:authInfo', '<domain:null/>')))
	->expect(1000);
is(opens(domain => 'b.example', $strong), 2202, 'so does <null>');

$t->ctl(qw(set secure-authinfo=off));
is(opens(domain => 'old.example', $strong), 1000, 'off: a hash still works');
is_deeply(shown('old.example'), [''], 'and cannot be shown');
change(domain => 'old.example', 'plain')->expect(1000);
is_deeply(shown('old.example'), ['plain'], 'a new value can');
is(opens(domain => 'old.example', $strong), 2202, 'and replaces the hash');

$t->finish;
