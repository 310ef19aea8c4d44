#!/usr/bin/perl

# The members of a group that does not go through each keep their own deadline.

use strict;
use warnings;

use Test::More;
use Time::HiRes qw(sleep);

use Faults qw(create_frame);
use Test::Nginx::EPP::Process qw(free_port);

my $t = Faults->new(workers => 1, directives => 'epp_redis_timeout 3s;')->run;
my $redis = $t->redis;
my ($old, $young) = map { $t->session('ClientX') } 1, 2;

$old->request(create_frame('first.example'))->expect(1000);

# Their fetches are answered at once, so their commits make a group, which is then turned away.
$t->hold_commit(sub {
	$redis->process->signal('STOP');
	$old->send_frame(create_frame('old.example'));
	sleep 1.5;
	$young->send_frame(create_frame('young.example'));
	sleep 0.1;
	$redis->process->signal('CONT');
}, sub { $redis->command(qw(REPLICAOF 127.0.0.1), free_port()) });

is($old->receive->code, 2400, 'the older member runs out of time');
$redis->command(qw(REPLICAOF NO ONE));
is($young->receive->code, 1000, 'the younger one does not');

$t->finish;
