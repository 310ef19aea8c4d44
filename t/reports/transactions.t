#!/usr/bin/perl

# ICANN's transactions report: which column and month each event goes to. lifecycle/model.t counts it again too.

use strict;
use warnings;

use POSIX qw(strftime);
use Test::More;

use Backup qw(vacant_twin);
use Harness;
use Lifecycle;
use Reports;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)], zones => [ 'example', 'moving', 'gone', [qw(short period-min=1m)],
	[ 'held', 'review=create,delete' ] ])->run;
my ($x, $y, $z) = map { $t->session($_) } qw(ClientX ClientY ClientZ);
my @months = go_to_next_month($t, 10);

# In the n-th month of the test.
sub of { my ($zone, $n, $name) = @_; return figures($t, $zone, $months[$n], $name // 'ClientX') }
sub go { my ($day) = @_; return push @months, go_to_next_month($t, $day) }

$t->ctl(qw(registrar set ClientX iana-id=9994));
$t->ctl(qw(registrar set ClientY iana-id=9995));
$x->host(create => "ns$_.example.net")->expect(1000) for 1 .. 3;

create($x, 'one.example', name_servers(qw(ns1.example.net ns2.example.net)))->expect(1000);
create($x, 'ten.example', period(10), name_servers('ns1.example.net'))->expect(1000);
create($y, 'other.example', name_servers('ns1.example.net'))->expect(1000);
is_deeply($t->redis->command(KEYS => '{TEST}tally:*'), [], 'a create writes no counter');

create($x, 'tasted.example')->expect(1000);
renew($x, 'tasted.example')->expect(1000);
$x->domain(delete => 'tasted.example')->expect(1000);
renew($x, 'one.example', period(2))->expect(1000);
create($x, "$_.short", period($_, 'm'))->expect(1000) for 6, 18;
create($x, "$_.moving")->expect(1000) for qw(approved rejected cancelled silent);
create($x, "$_.gone")->expect(1000) for qw(purged restored unreported);
create($x, "$_.held", period(3))->expect(1001) for qw(approved rejected tasted);
$t->ctl(qw(review approve domain tasted.held));
$x->domain(delete => 'tasted.held')->expect(1001);

advance_to($t, "$months[0]-28T12:00:00Z");
create($x, 'late.example', period(2))->expect(1000);
create($x, 'undone.example')->expect(1000);
transfer($y, "$_.moving", 'request')->expect(1001) for qw(approved rejected cancelled silent);
transfer($x, 'approved.moving', 'approve')->expect(1000);
transfer($x, 'rejected.moving', 'reject')->expect(1000);
transfer($y, 'cancelled.moving', 'cancel')->expect(1000);
$x->domain(delete => "$_.gone")->expect(1001) for qw(purged restored unreported);

go(1);
$x->domain(delete => 'undone.example')->expect(1000);
$t->ctl(qw(review approve domain), "$_.held") for qw(approved tasted);
$t->ctl(qw(review reject domain rejected.held));
restore_request($x, "$_.gone")->expect(1000) for qw(restored unreported);
restore_report($x, 'restored.gone')->expect(1000) for 1, 2;
go(10);

is(of(example => 0), 'deleted-domains-grace 1, net-adds-1-yr 1, net-adds-10-yr 1, net-renews-2-yr 1, '
	. 'total-domains 4, total-nameservers 2', 'by term, less what was deleted in its grace period');
is(of(example => 1), 'deleted-domains-grace 1, net-adds-2-yr 1, total-domains 3, total-nameservers 2',
	'a create counts in the month in which its grace period ends');
is(of(example => 0, 'Totals') =~ s/.*total-d/total-d/r, 'total-domains 5, total-nameservers 3', 'the totals are sums');
is(of(short => 0), 'net-adds-1-yr 1, net-adds-2-yr 1, total-domains 2', 'a year that is begun counts');

is(of(moving => 0), 'net-adds-1-yr 4, total-domains 3, transfer-losing-nacked 1', 'a transfer moves the domain at once');
is(of(moving => 0, 'ClientY'), 'total-domains 1, transfer-gaining-nacked 1', 'on both sides');
is(of(moving => 1), 'total-domains 2, transfer-losing-successful 2', 'and counts after its grace period, also by time-out');
is(of(moving => 1, 'ClientY'), 'total-domains 2, transfer-gaining-successful 2', 'with no renewal');

is(of(gone => 0), 'net-adds-1-yr 3, total-domains 3', 'a deleted domain is there until it is purged');
is(of(gone => 1), 'restored-domains 1, restored-noreport 1, total-domains 3', 'restores, with and without a report');
is(of(gone => 2), 'deleted-domains-nograce 2, total-domains 1', 'a delete counts with its purge');

is(of(held => 0), 'total-domains 1', 'a create that waits is not counted');
is(of(held => 1), 'deleted-domains-grace 1, net-adds-3-yr 1, total-domains 1', 'until it is approved; a delete as of its request');

subtest 'orders' => sub {
	$t->ctl(qw(zone add ordered));
	create($x, "$_.ordered")->expect(1000) for qw(moved purged deleted asked);
	$t->ctl(qw(domain transfer moved.ordered ClientY));
	$t->ctl(qw(domain delete --purge purged.ordered));
	advance($t, '6d');
	$t->ctl(qw(domain delete --purge deleted.ordered));
	transfer($y, 'asked.ordered', 'request')->expect(1001);
	$t->ctl(qw(domain transfer asked.ordered ClientY));

	is(of(ordered => 2), 'deleted-domains-grace 1, deleted-domains-nograce 1, net-adds-1-yr 3', 'a purge is a delete');
	is(of(ordered => 2, 'ClientY'), 'total-domains 2', 'and a transfer only moves the domain');
};

subtest 'time, in one jump' => sub {
	my @before = map { of(example => $_) } 0, 1;
	my ($year, $rest) = $months[0] =~ /(\d+)(.*)/;

	advance($t, '4y');
	is_deeply([ map { of(example => $_) } 0, 1 ], \@before, 'past months stay as they were');

	for my $n (1 .. 3) {
		my $ends = seconds($year + $n . "$rest-10T12:00:00Z") + 45 * 86_400;

		like(figures($t, 'example', strftime('%Y-%m', gmtime $ends), 'ClientY'), qr/^net-renews-1-yr 1,/,
			"automatic renewal $n counts 45 days later");
	}
};

subtest 'the file' => sub {
	$t->ctl(qw(registrar set ClientX), 'name=X, "the" registrar');
	$t->ctl(qw(registrar set ClientZ iana-id=9995));
	create($z, 'twin.example')->expect(1000);
	create($x, 'twin.example')->expect(2302);

	my $month = substr now($t), 0, 7;
	my $done = $t->try_ctl(qw(report transactions example), $months[0], 'ClientX:transfer-disputed-won=2');
	my @lines = split /\r\n/, $done->{stdout}, -1;

	is($lines[0], join(',', qw(registrar-name iana-id total-domains total-nameservers),
		(map {"net-adds-$_-yr"} 1 .. 10), (map {"net-renews-$_-yr"} 1 .. 10),
		(map {"transfer-$_"} qw(gaining-successful gaining-nacked losing-successful losing-nacked disputed-won disputed-lost
			disputed-nodecision)), qw(deleted-domains-grace deleted-domains-nograce restored-domains restored-noreport
			agp-exemption-requests agp-exemptions-granted agp-exempted-domains attempted-adds)), '39 columns');
	like($lines[1], qr/^"X, ""the"" registrar",9994,4,2,(?:\d+,){24}2,/, 'a name in quotes, and a figure that was given');
	like($lines[3], qr/^Totals,,5,3,(?:\d+,){24}2(?:,\d+){10}$/, 'the totals');
	is(@lines . $done->{stderr}, 5, 'a row for each IANA id, and no warning');
	like(figures($t, 'example', $month, 'ClientY'), qr/total-domains 2/, 'accounts with one IANA id share it');

	$t->ctl(qw(report transactions example), $months[0], 'ClientX:transfer-disputed-won=2', '-o', $t->path('out.csv'));
	is(read_file($t->path('out.csv')) =~ s/\d+\r//gr, $done->{stdout} =~ s/\d+\r//gr, 'to a file');

	$t->ctl(qw(registrar set ClientZ iana-id=));
	like($t->try_ctl(qw(report transactions example), $month)->{stderr}, qr/is not over.*ClientZ has no iana-id/s, 'warnings');

	$t->stop;
	is(join(' ', map { $_->{'attempted-adds'} } @{ $t->ctl_json(qw(report transactions example), $month) }), '1 0 1 2',
		'creates that failed are attempts too');
};

for my $case (
	[ 'example 2001-01',                   qr/Counting began on/ ],
	[ 'example 2999-01',                   qr/has not begun/ ],
	[ "nowhere $months[0]",                qr/nowhere/ ],
	(map { [ "example $_", qr/is not a month such as/ ] } qw(2030-13 2030-1 203001 2030-01-01 x)),
	(map { [ "example $months[0] $_", qr/is not REGISTRAR:COLUMN=NUMBER/ ] } qw(ClientX:total-domains=1 transfer-disputed-won=1 ClientX:)),
	[ "example $months[0] Nobody:transfer-disputed-won=1",   qr/no registrar Nobody/ ],
	[ "example $months[0] ClientX:transfer-disputed-won=-1", qr/must be a number/ ],
) {
	my $done = $t->try_ctl(qw(report transactions), split / /, $case->[0]);

	like("$done->{status} [$done->{stdout}] $done->{stderr}", qr/^1 \[\] .*$case->[1]/, "refused: $case->[0]");
}

subtest 'archives and dumps' => sub {
	my $all = sub {
		my ($registry) = @_;

		return [ map { $registry->ctl(qw(report transactions), @$_) }
			map { ([ $_, $months[0] ], [ $_, $months[1] ], [ $_, $months[2] ]) } qw(example moving gone held) ];
	};
	my ($before, $copy) = ($all->($t), vacant_twin($t));
	my $dump = $t->ctl('dump');

	$t->ctl(qw(log archive), $t->path('old.jsonl'), qw(--until 0));
	is_deeply($all->($t), $before, 'the counters outlive the journal');
	$copy->ctl(load => write_file($t->path('dump'), $dump));
	is_deeply($all->($copy), $before, 'and a dump and a load');

	for my $case ([ '"month":"' => qr/"month" must be like/ ], [ '"zone":"' => qr/"zone" must name a zone/ ]) {
		write_file($t->path('dump'), $dump =~ s/^(\{"tally":.*?$case->[0])/$1:/mr);
		like($t->try_ctl(qw(load --check), $t->path('dump'))->{stderr}, $case->[1], 'a bad line is refused');
	}

	$copy->redis->command(HSET => "{TEST}tally:$months[0]:example:ClientX", 'restored-domains', 'many');
	like($copy->try_ctl('verify')->{stdout}, qr/restored-domains.*is no number/, 'verify finds a damaged counter');
	like($copy->try_ctl(qw(report transactions example), $months[0])->{stderr}, qr/is no number/, 'and so does a report');
};

subtest 'an older repository' => sub {
	my $old = Harness->new->run;
	my $session = $old->session('ClientX');

	$old->redis->command(APPEND => '{TEST}config', "\x08\x01");
	$old->redis->command(SET => '{TEST}version', 'format 1');

	my $before = go_to_next_month($old, 28);

	create($session, "$_.example")->expect(1000) for qw(kept tasted early);
	$session->domain(delete => 'early.example')->expect(1000);
	like($old->try_ctl(qw(report transactions example), $before)->{stderr}, qr/eppctl migrate/, 'has no report');
	is_deeply($old->redis->command(KEYS => '{TEST}tally:*'), [], 'and no counter');

	my $month = go_to_next_month($old, 1);

	$old->ctl('migrate');
	$session->domain(delete => 'tasted.example')->expect(1000);
	is(figures($old, 'example', $month, 'ClientX'), 'deleted-domains-grace 1, net-adds-1-yr 1, total-domains 1',
		'grace periods from before the migration count, and nothing goes below 0');
	like($old->try_ctl(qw(report transactions example), $month)->{stderr}, qr/is not whole/, 'its month gets a warning');
	like($old->try_ctl(qw(report transactions example), $before)->{stderr}, qr/Counting began on $month-01/, 'the one before is refused');

	$old->stop;

	# As if the time had passed with no worker to notice it.
	my $copy = vacant_twin($old);

	$copy->ctl(load => write_file($old->path('dump'), $old->ctl('dump') =~ s/("clock_offset":)(\d+)/$1 . ($2 + 500 * 86_400)/er));
	is(join('', map { $_->{renewals} } grep { $_->{renewals} } @{ $copy->ctl_json(qw(report summary))->{months} }), 1,
		'what is overdue counts');
};

$t->finish;
