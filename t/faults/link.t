#!/usr/bin/perl

# The link to Redis is cut between a request and its reply.

use strict;
use warnings;

use Test::More;

use Faults;
use Relay qw($COMMIT);
use Test::Nginx::EPP::Frame qw(auth_info);

my $t = Faults->new(directives => 'epp_redis_timeout 1s;');
my $relay = Relay->new($t->redis);

$t->reach([ $relay->address ])->run;

my $given = $t->survives('commits cut off', sub {
	$relay->arm(cut => $COMMIT)->await;
}, times => 8);

cmp_ok($given->{unanswered}, '>', 0, 'those happened, and got no answer');

my $x = $t->session('ClientX');

$relay->arm(cut => 'MGET.*a\.example');
is($x->domain(check => 'a.example')->code, 1000, 'a read is sent again');
ok($relay->has_struck, 'after its reply was cut off');

$relay->arm(cut => $COMMIT);
ok(!eval { $x->domain(create => 'a.example', auth_info('domain')) }, 'a commit gets no response');
is($t->session('ClientX')->domain(info => 'a.example')->code, 1000, 'since it may have happened');
like($t->error_log, qr/the fate of a commit is unknown/, 'the log says so');

$relay->arm(cut => $COMMIT);
like($t->try_ctl(qw(zone add test))->{stderr}, qr/may or may not have been made/, 'and so does eppctl');

$t->finish;
