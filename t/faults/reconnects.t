#!/usr/bin/perl

# Reconnecting leaks no descriptor, connection or memory.

use strict;
use warnings;

use Test::More;

use Faults qw(info);
use Test::Nginx::EPP::Process qw(read_file wait_until);

my $t = Faults->new(workers => 1)->run;
my $x = $t->session('ClientX', schema => undef);
my ($worker) = $t->workers;

sub check       { return $x->domain(check => 'a.example')->code }
sub descriptors { return scalar(my @open = glob "/proc/$worker/fd/*") }
sub kilobytes   { return (read_file("/proc/$worker/status") =~ /^RssAnon:\s*(\d+)/m)[0] }

# Returns how many of the checks after them succeeded.
sub reconnects {
	my ($n) = @_;

	return scalar grep { $t->redis->command(qw(CLIENT KILL TYPE normal)) && check() == 1000 } 1 .. $n;
}

reconnects(100);

my ($descriptors, $kilobytes) = (descriptors(), kilobytes());

# The worker has 64 connections, so it could not afford to leak those either.
is(reconnects(1000), 1000, 'a thousand reconnects, and no command fails');
is(descriptors(), $descriptors, 'no descriptor is leaked');
is(info($t->redis, 'connected_clients'), 2, 'no connection is left at Redis');

SKIP: {
	skip 'the sanitizer keeps freed memory, and looks for leaks itself', 1 if $ENV{EPP_SANITIZE};
	cmp_ok(kilobytes() - $kilobytes, '<=', 24, 'no memory is leaked');
}

$t->redis->command(qw(CONFIG SET maxmemory-policy allkeys-lru));
$t->redis->command(qw(CLIENT KILL TYPE normal));
is(check(), 2400, 'attempts that the worker gives up');
$t->redis->stop;
is(scalar(grep { check() == 2400 } 1 .. 10), 10, 'attempts that find nobody');
$t->redis->start;
$t->logged(qr/Redis holds no repository "TEST"/);
is(descriptors(), $descriptors, 'those leak no descriptor either');

$t->finish(verify => 0); # Redis has come back empty
