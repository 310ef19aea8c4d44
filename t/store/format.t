#!/usr/bin/perl

# Every release opens what earlier ones stored and dumped, and spares what later ones add.
# The files in fixtures/format-1 were made by release 1.0.0, and those in format-2 by 1.1.0.
# They are never to be made again.

use strict;
use warnings;

use File::Copy qw(copy);
use JSON::PP qw(decode_json);
use Test::More;

use Backup qw(contents redis_from vacant_twin);
use Harness;
use Networks qw(info);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

# A load makes a repository of today's format.
sub records { my ($dump) = @_; return [ map { decode_json(s/"format":\d+,|,"counted_from_at":"[^"]+"//gr) } @{ contents($dump) } ] }

sub has_format_1 {
	my ($old, $name, $fixture) = @_;

	# Before nginx starts, which brings the objects up to today.
	is_deeply(records($old->ctl('dump')), records(read_file("$fixture/dump.jsonl")), "$name: every record");
	is($old->try_ctl('verify')->{status}, 0, "$name: verified");
	$old->ctl(qw(registrar cert add ClientX), $old->registry->path('ClientX.pem'));

	my $x = $old->run->session('ClientX');
	my $domain = $x->domain(info => 'full.example');

	is_deeply([ map { $domain->texts($_) } qw(domain:pw domain:hostObj domain:host secDNS:keyTag) ],
		[ 'domain secret', qw(ns.example.net ns.full.example ns.full.example 12345) ], "$name: a domain");
	is(info($x, '10.1.0.0/16')->count('ipnetwork:ipRangeInfo'), 2, "$name: networks");
	is((map { $_->texts('domain:trnData/domain:name') } $x->messages)[0], 'moving.example', "$name: the queue");
	is(join('', $x->domain(check => [ 'gold.example', map {"r$_.example"} 1 .. 31 ])->texts('domain:name/@avail')),
		'0' x 31 . '1', "$name: lists");
	is($x->domain(check => 'nic.example',
		{ extension => element('allocationToken:allocationToken', read_file("$fixture/token")) })
		->text('domain:name/@avail'), 1, "$name: a token");
	$old->ctl(qw(review approve domain changing.held));
	is($x->domain(info => 'changing.held')->text('domain:pw'), 'held secret', "$name: a held request");

	return;
}

sub has_format_2 {
	my ($old, $name) = @_;

	is($old->session('ClientX')->domain(check => 'strasse.idn')->text('domain:reason'), 'Variant of a registered name',
		"$name: an IDN table");
	like($old->ctl(qw(application list dawn)), qr/other\.dawn .*validated/, "$name: an application");
	like($old->ctl(qw(tmch lordn dawn sunrise)), qr/,brand\.dawn,1-1,9994,/, "$name: an allocation");
	like($old->ctl(qw(contact history hashed)), qr/holder\@example\.net -> changed\@example\.net/, "$name: former data");
	is($old->ctl_json(qw(registrar statement ClientX))->[0]{balance}, '450.00', "$name: an archived ledger");

	return is($old->session('ClientX')->host(update => 'b.example.org', element('host:chg', name_of(host => 'c.example.org')))->code,
		2305, "$name: a lock");
}

my $t;

for my $format (2, 1) {
	my $fixture = Harness->root . "/t/fixtures/format-$format";

	$t = Harness->new(id => 'OLD', empty => 1, redis => redis_from("$fixture/dump.rdb"));

	my $loaded = vacant_twin($t);

	copy("$fixture/epp.secret", $t->registry->path('epp.secret'));
	write_file($t->registry->path('ClientX.password'), 'pw-ClientX');
	$t->registry->certificate('ClientX');
	$loaded->ctl(load => "$fixture/dump.jsonl");

	for my $case ([ $t, "the stored keys of format $format" ], [ $loaded, 'their dump' ]) {
		has_format_1(@$case, $fixture);
		has_format_2(@$case) if $format >= 2;
	}

	$loaded->stop;
}

my $x = $t->session('ClientX');

# Protocol buffers merge what is appended: here field 1000, and the same inside the contact's own part.
my ($outer, $inner) = map { "\xc2\x3e\x05$_" } qw(outer inner);

$t->redis->command(APPEND => '{OLD}contact:owner', $outer . "\x6a\x08$inner");
$t->redis->command(APPEND => '{OLD}config', $outer);
$x->contact(update => 'owner', element('contact:chg', element('contact:email', 'new@example.net')))->expect(1000);
$t->ctl(qw(zone add later));

my $contact = $t->redis->command(GET => '{OLD}contact:owner');

ok(index($contact, $_) > 0, 'a rewrite keeps an unknown field, and makes its change') for $outer, $inner, 'new@example.net';
ok(index($t->redis->command(GET => '{OLD}config'), $outer) > 0, 'in the configuration too');
like($t->try_ctl('dump')->{stderr}, qr/fields that this release does not know/, 'a dump does not drop them');

$t->redis->command(APPEND => '{OLD}config', "\x08\x63");
$t->redis->command(SET => '{OLD}version', 'upgraded');
like($t->try_ctl($_)->{stderr}, qr/has format 99, and this release knows only up to/, "a newer format: $_") for qw(show dump);
is($x->domain(check => 'a.example')->code, 2400, 'nginx does not serve it');
like($t->error_log, qr/has format 99/, 'and says why');

$t->finish;
