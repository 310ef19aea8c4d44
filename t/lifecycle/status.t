#!/usr/bin/perl

# What each status forbids, and who may set it, for the three kinds of object.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my %name = (domain => 'a.example', host => 'ns.example.net', contact => 'owner');
my %verbs = (domain => [qw(Update Renew Transfer Delete)], host => [qw(Update Delete)],
	contact => [qw(Update Transfer Delete)]);

$x->host(create => $_)->expect(1000) for $name{host}, 'ns.example.org';
$x->contact(create => $name{contact}, contact_data())->expect(1000);

my $expiry = $x->domain(create => $name{domain}, name_servers('ns.example.org'), auth_info('domain'))
	->text('domain:exDate');

sub update {
	my ($kind, %parts) = @_;

	return $x->object($kind, update => $name{$kind},
		map { element("$kind:$_", statuses($kind => split ' ', $parts{$_})) } sort keys %parts)->code;
}

sub shown { my ($kind) = @_; return $x->object($kind, info => $name{$kind})->statuses }

my %attempt = (
	Update => sub { update(shift, add => 'clientDeleteProhibited') },
	Renew  => sub { $x->domain(renew => $name{domain}, element('domain:curExpDate', substr $expiry, 0, 10))->code },
	Delete => sub { $x->object($_[0], delete => $name{ $_[0] })->code },
	Transfer => sub { $y->object($_[0], transfer => $name{ $_[0] }, auth_info($_[0]), { op => 'request' })->code },
);

for my $kind (sort keys %name) {
	for my $verb (@{ $verbs{$kind} }) {
		my ($client, $server) = map {"$_${verb}Prohibited"} qw(client server);

		is(update($kind, add => $client), 1000, "$kind: $client");
		is(shown($kind), $client, 'takes the place of ok');
		is($attempt{$verb}->($kind), 2304, 'forbids');
		is(update($kind, rem => $client), 1000, 'and can be removed');

		is(update($kind, add => $server), 2306, "$kind: $server is not the client's");
		$t->ctl(qw(status add), $kind, $name{$kind}, $server);
		is($attempt{$verb}->($kind), 2304, 'forbids');
		is(update($kind, rem => $server), $verb eq 'Update' ? 2304 : 2306, 'and stays');
		$t->ctl(qw(status remove), $kind, $name{$kind}, $server);
	}

	is(update($kind, add => $_), 2306, "$kind: $_ is the server's") for qw(ok pendingDelete);
	is(update($kind, rem => 'clientDeleteProhibited'), 2306, 'removing what is not there');
	is(update($kind, add => 'clientDeleteProhibited clientDeleteProhibited'), 2306, 'adding twice');

	update($kind, add => 'clientDeleteProhibited clientUpdateProhibited');
	is(update($kind, rem => 'clientDeleteProhibited'), 2304, 'a lock holds other statuses');
	is(update($kind, rem => 'clientDeleteProhibited clientUpdateProhibited'), 1000, 'they go with it');
	is(shown($kind), 'ok', 'ok again');
}

update(domain => add => 'clientUpdateProhibited');
is($x->domain(update => 'a.example', element('domain:rem', statuses(domain => 'clientUpdateProhibited')),
	element('domain:chg', auth_info('domain')))->code, 2304, 'an unlock with a change');
is($attempt{Renew}->(), 1000, 'a lock forbids only updates');
$t->ctl(qw(status add domain a.example serverUpdateProhibited));
is(update(domain => rem => 'clientUpdateProhibited'), 2304, 'the server\'s lock holds the client\'s');
$t->ctl(qw(status remove domain a.example serverUpdateProhibited));
update(domain => rem => 'clientUpdateProhibited');

$x->domain(update => 'a.example',
	element('domain:add', element('domain:status', { s => 'clientHold', lang => 'de' }, 'Zahlung &lt; Preis')),
	element('domain:rem', name_servers('ns.example.org')))->expect(1000);

my $info = $x->domain(info => 'a.example');

is($info->statuses, 'clientHold inactive', 'inactive without name servers');
is($info->text('domain:status[@lang = "de"]'), 'Zahlung < Preis', 'text and language are kept');
is(update(domain => rem => 'clientHold'), 1000, 'and need not be repeated to remove it');

is($x->domain(update => 'a.example',
	element('domain:add', element('domain:status', { s => 'clientHold' }, 'x' x 256)))->code, 2306, 'a long text');

$attempt{Transfer}->('domain');
like($t->try_ctl(qw(status add domain a.example serverTransferProhibited))->{stderr},
	qr/cannot be combined/, 'not even the operator makes a forbidden pair');
is($t->try_ctl(qw(status add host ns.example.net serverHold))->{status}, 1, 'or a status of another kind');

$t->finish;
