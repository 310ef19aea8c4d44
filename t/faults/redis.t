#!/usr/bin/perl

# One Redis that dies, stalls, fills up, loads, refuses writes and forgets its scripts.

use strict;
use warnings;

use Test::More;

use Faults qw(info);
use Test::Nginx::EPP::Process qw(free_port);

my $redis = Test::Nginx::EPP::Redis->new(args => [
	qw(--appendonly yes --appendfsync always --enable-debug-command yes),
	qw(--loading-process-events-interval-bytes 1024) ]);
my $t = Faults->new(redis => $redis, directives => 'epp_login_delay 0;')->run;
my $x = $t->session('ClientX');
my $given;

sub check { return $x->domain(check => 'a.example')->code }

$t->survives('kill -9', sub {
	$redis->stop('KILL');
	$redis->start;
}, times => 5);

$t->survives('down for long', sub {
	$redis->stop('KILL');
	is(check(), 2400, 'a command fails while Redis is down');
	ok($t->client('ClientX')->greeting->text('epp:svID'), 'a new client is greeted');
	$redis->start;
});

is(check(), 1000, 'the session outlives the outage');

$t->survives('stalled', sub {
	$redis->process->signal('STOP');
	is(check(), 2400, 'a command fails while Redis is stalled');
	$redis->process->signal('CONT');
});

$given = $t->survives('full', sub {
	$redis->command(qw(CONFIG SET maxmemory 1));
	$t->await(2400, 10);
	is($t->session('ClientX')->domain(check => 'a.example')->code, 1000, 'login and check while it is full');
	is($t->client('ClientX')->login(ClientX => 'wrong-password')->code, 2200, 'a wrong password counts as one');
	is($x->poll->code, 1300, 'poll too');
	like($t->try_ctl(qw(zone add test))->{stderr}, qr/OOM/, 'eppctl says why it cannot write');
	$redis->command(qw(CONFIG SET maxmemory 0));
});

is($given->{closed}, 0, 'a full Redis costs no session');

$t->survives('loading', sub {
	$redis->command(qw(CONFIG SET key-load-delay), int 1_000_000 / $redis->command('DBSIZE'));
	$redis->command(qw(DEBUG RELOAD));
});

like(info($redis, 'errorstat_LOADING'), qr/count=[1-9]/, 'it was asked while it loaded');

$t->survives('read-only', sub {
	$redis->command(qw(REPLICAOF 127.0.0.1), free_port());
	$t->await(2400);
	$t->logged(qr/it is a replica, not the primary/);
	like($t->ctl(qw(zone list)), qr/example/, 'eppctl can read a replica');
	like($t->try_ctl(qw(zone add test))->{stderr}, qr/it is a replica/, 'but not write to it');
	$redis->command(qw(REPLICAOF NO ONE));
});

$given = $t->survives('min-replicas-to-write', sub {
	$redis->command(qw(CONFIG SET min-replicas-to-write 1));
	$t->await(2400, 10);
	is(check(), 1000, 'reads go on while writes are refused');
	$redis->command(qw(CONFIG SET min-replicas-to-write 0));
});

is($given->{closed}, 0, 'a refused commit costs no session');

$given = $t->survives('scripts flushed', sub {
	$redis->command(qw(SCRIPT FLUSH));
}, times => 20);

is($given->{2400} + $given->{closed}, 0, 'nobody notices a flush');

$t->finish;
