#!/usr/bin/perl

# What time does happens exactly once: with several nodes, with none, and behind a backlog.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Harness->new(zones => [ priced('example'), [qw(free period-min=1m)] ])->run;
my $other = Harness->new(registry => $t->registry)->run;

$t->ctl(qw(registrar deposit ClientX 3030));
$t->ctl(qw(registrar deposit ClientY 5));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub waiting { my ($id) = @_; return $t->ctl_json(qw(registrar show), $id)->{messages} }
sub due     { return $t->redis->command(ZCOUNT => '{TEST}due', 0, seconds(now($t))) }

# Moves the clock as real time would: nobody does what falls due. A later field overrides an earlier.
sub let_pass {
	my ($days) = @_;
	my $offset = seconds(now($t)) - time + $days * 86_400;

	$t->redis->command(APPEND => '{TEST}config', "\x20" . pack 'C*',
		map { $offset >> 7 * $_ & 127 | ($_ < 5) << 7 } 0 .. 5);

	return $t->redis->command(SETRANGE => '{TEST}version', 0, pack 'Q', $offset);
}

my $leap = 4 * (1 + int(substr(now($t), 0, 4) / 4));

advance_to($t, "$leap-02-29T12:00:00Z");
create($x, 'leap.free')->expect(1000);
create($x, 'four.free', period(4))->expect(1000);
like(expiry($x, 'leap.free'), qr/^@{[ $leap + 1 ]}-02-28T12/, '29 February plus a year');
like(expiry($x, 'four.free'), qr/^@{[ $leap + 4 ]}-02-29T12/, 'plus four');
advance($t, '6d');
renew($x, 'four.free')->expect(1000);
$x->domain(delete => $_)->expect(1001) for qw(leap.free four.free);
like(expiry($x, 'four.free'), qr/^@{[ $leap + 4 ]}-02-29T12/, 'a renewal that is taken back returns to the 29th');
advance($t, '35d');

my @names = map {"n$_.example"} 1 .. 300;

create_many($x, [ @names, qw(moving.example deleted.example read.example) ]);
$x->messages;

my $first = expiry($x, 'n1.example');

advance_to($t, $first =~ s/T.*/T00:00:00Z/r);
is(expiry($x, 'n1.example'), $first, 'nothing happens before the expiry');

advance($t, '1d');
is(due(), 0, 'clock advance returns when all is done');
is(expiry($x, 'n1.example'), plus_years($first, 1), 'a domain renews itself');
is(balance($t, 'ClientX'), sprintf('%.2f', -7 * 303), 'each is charged once, whatever the balance');
is(waiting('ClientX'), 303, 'and announced once');
is($x->poll->text('epp:qDate'), $first, 'as of its expiry');

advance($t, '45d');
transfer($y, 'moving.example', 'request')->expect(1001);
$x->domain(delete => 'deleted.example')->expect(1001);
$_->stop for $t, $other;

let_pass(3 * 365);
is(due(), 303, 'three years with every node off');
is($t->ctl_json(qw(domain show read.example))->{expires_at} =~ s/T.*//r, plus_years($first, 4) =~ s/T.*//r,
	'a reader sees the present');
is(due(), 303, 'and writes nothing');

$_->run for $t, $other;
($x, $y) = ($t->session('ClientX'), $other->session('ClientY'));

# These meet the workers, which are draining the same domains.
add($x, $_, statuses(domain => 'clientHold'))->expect(1000) for @names[ 0 .. 49 ], @names[ 250 .. 299 ];
wait_until('the backlog', sub { due() == 0 });

is(balance($t, 'ClientX'), sprintf('%.2f', -7 * (303 + 3 * 301)), 'each missed year is charged once');
is(waiting('ClientX'), 303 + 3 * 301 + 3, 'and announced once, as are the transfer and the purge');
is(bookings($t, ClientY => 'moving.example'), 'transfer -5.00' . ', autoRenew -7.00' x 2,
	'the transfer came first, so the new sponsor pays');
is(join(' ', map { $_->text('domain:trStatus') // 'renewed' } $y->messages), 'serverApproved renewed renewed',
	'and hears of it in order');
is(join(' ', map { $_->{action} } @{ $t->ctl_json(qw(log --object deleted.example)) }),
	'create autoRenew delete purge', 'a deleted domain never renews');
is(scalar(grep { $_->{due_at} } @{ $t->ctl_json(qw(log --registrar ClientX --kind domain)) }),
	303 + 3 * 301 + 1 + 3, 'the journal has each renewal, the transfer and the three purges once');

my $record = $t->redis->command(GET => '{TEST}domain:n1.example');

$t->redis->command(SET => '{TEST}domain:n1.example', 'damaged!!');
advance($t, '1y');
is(expiry($x, 'n2.example') =~ s/-.*//r, $leap + 6, 'a damaged record');
is(due(), 0, 'does not hold up the others');
$t->redis->command(SET => '{TEST}domain:n1.example', $record);
advance($t, '1h');
is(bookings($t, ClientX => 'n1.example'), 'create -10.00' . ', autoRenew -7.00' x 5, 'and catches up once it is mended');

$other->stop;
unlike($t->error_log . $other->error_log, qr/gave up/, 'no worker was starved');

like(Harness->new(sandbox => 0, registrars => [])->try_ctl(qw(clock advance 1d))->{stderr}, qr/init --sandbox/,
	"only a sandbox's clock moves");

$t->finish;
