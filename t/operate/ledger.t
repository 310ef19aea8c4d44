#!/usr/bin/perl

# Archived ledgers: statements, reports, verify and dumps say what they said before.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use Test::More;

use Backup qw(contents vacant_twin);
use Harness;
use Lifecycle;
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(zones => [ priced('example') ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $count = 0;

sub statement { my ($of, @options) = @_; return $of->ctl_json(qw(registrar statement ClientX), @options) }
sub stored { my ($id) = @_; return $t->redis->command(XLEN => "{TEST}ledger:$id") }
sub summary { my ($of) = @_; return $of->ctl(qw(report summary --json)) =~ s/\d{4}-\d\d-\d\dT[\d:]+Z//gr }

sub archive {
	my ($of, $until) = @_;
	my $file = $t->registry->path('ledger-' . ++$count);

	$of->ctl(qw(ledger archive), $file, '--until', $until);

	return map { decode_json($_) } split /\n/, read_file($file);
}

$t->ctl(qw(registrar deposit), $_, 100_000) for qw(ClientX ClientY);
create($x, "old$_.example")->expect(1000) for 1 .. 1100;    # more than one batch
create($y, 'other.example')->expect(1000);
$x->domain(delete => 'old1.example')->expect(1000);
advance($t, '40d');
create($x, 'new.example')->expect(1000);

my ($whole, $summary) = (statement($t), summary($t));
my @recent = @{ statement($t, qw(--since 10d)) }[ 1, 2 ];
my $entries = $t->redis->command(DUMP => '{TEST}ledger:ClientX');

is($t->try_ctl(qw(ledger archive), $t->registry->path('none'))->{status}, 2, 'it needs --until');
is($t->try_ctl(qw(ledger archive /nonexistent/file --until 1d))->{status}, 1, 'and a file');
is(stored('ClientX'), 1103, 'or nothing goes');

my @lines = archive($t, '20d');

is_deeply([ map { +{ %$_{ keys %{ $whole->[1] } } } } grep { $_->{registrar} eq 'ClientX' } @lines ],
	[ @$whole[ 1 .. 1102 ] ], 'the archive has the old lines of the statement');
is(scalar(grep { $_->{registrar} eq 'ClientY' } @lines), 2, 'of every registrar');
is(stored('ClientX') . ' ' . stored('ClientY'), '1 0', 'and Redis no longer has them');
like($t->ctl(qw(log --kind ledger --registrar ClientX)), qr/archive +ledger +ClientX +1102 .*ledger-1/, 'the journal says so');

sub holds {
	my ($of, $name) = @_;
	my $now = statement($of);

	is("$now->[0]{operation} $now->[0]{balance}", "opening-balance $whole->[1102]{balance}", "$name: the opening balance");
	is_deeply($now->[1], $whole->[1103], "$name: the rest");
	is($now->[2]{balance}, balance($of, 'ClientX'), "$name: the closing balance");
	is_deeply(statement($of, qw(--since 10d))->[1], $recent[0], "$name: a later statement");
	like($of->try_ctl(qw(registrar statement ClientX), $_, '50d')->{stderr}, qr/is archived up to/, "$name: no guess at $_")
		for qw(--since --until);
	is(summary($of), $summary, "$name: the revenue");

	return is($of->try_ctl('verify')->{status}, 0, "$name: verified");
}

holds($t, 'archived');

my $twin = vacant_twin($t);

$twin->ctl(load => write_file($t->registry->path('dump'), $t->ctl('dump')));
is_deeply(contents($twin->ctl('dump')), contents($t->ctl('dump')), 'a dump comes back the same');
holds($twin, 'loaded');

# As if it had been killed before the first entry went.
$t->redis->command(RESTORE => '{TEST}ledger:ClientX', 0, $entries, 'REPLACE');
holds($t, 'half trimmed');
is(scalar(() = archive($t, '20d')), 0, 'the next archive has no entry twice');
is(stored('ClientX'), 1, 'and finishes the trim');

for my $of ($t, $twin) {
	is_deeply([ map { $_->{object} } archive($of, '0d') ], ['new.example'], 'a second archive');
	is(statement($of)->[0]{balance}, balance($of, 'ClientX'), 'adds to the first');
	is(summary($of), $summary, 'keeps the revenue');
	like($of->try_ctl(qw(set currency=EUR))->{stderr}, qr/once money has been booked/, 'and the currency');
}

$t->redis->command(HINCRBY => '{TEST}balances', 'ClientY', 1);
like($t->try_ctl('verify')->{stdout}, qr/the ledger of ClientY sums to/, 'verify still compares a ledger that is all archived');
$t->redis->command(HINCRBY => '{TEST}balances', 'ClientY', -1);

$t->finish;
