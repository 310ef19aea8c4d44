#!/usr/bin/perl

# Holding each success until a replica has it.

use strict;
use warnings;

use Test::More;

use Faults qw(create_frame info replica_of tcp_redis);
use Test::Nginx::EPP::Process qw(wait_until);

my $primary = tcp_redis();
my $replica = replica_of($primary);
my $t = Faults->new(redis => $primary, workers => 1, addresses => [ map { $_->address } $replica, $primary ],
	parameters => { replicas => 1 })->run;

sub waits { return ($primary->command(qw(INFO commandstats)) =~ /cmdstat_wait:calls=(\d+)/)[0] }

my @sessions = map { $t->session('ClientX') } 1 .. 20;

$sessions[0]->request(create_frame('first.example'))->expect(1000);
ok($replica->command(EXISTS => '{TEST}domain:first.example'), 'the replica has what was answered');

my $before = waits();

kill STOP => $t->workers;
$sessions[$_]->send_frame(create_frame("batch$_.example")) for 0 .. $#sessions;
kill CONT => $t->workers;
$_->receive->expect(1000) for @sessions;
cmp_ok(waits() - $before, '<=', 5, 'a few WAITs serve 20 commits');

$replica->process->signal('STOP');
$sessions[0]->send_frame(create_frame('held.example'));
wait_until('the commit', sub { $primary->command(EXISTS => '{TEST}domain:held.example') });
is($sessions[1]->domain(check => 'a.example')->code, 1000, 'a read while a commit waits');
is(info($primary, 'blocked_clients'), 1, 'did not queue behind it');
ok($sessions[0]->is_closed, 'a commit that no replica confirms gets no response');
is($t->session('ClientX')->poll->code, 1300, 'a login waits for no replica');
like($t->try_ctl(qw(zone add test))->{stderr}, qr/too few replicas.*may or may not/, 'eppctl waits too');
$replica->process->signal('CONT');

# The replica misses the last commits, so the primary takes them to its grave.
my $given = $t->survives('a replica that was cut off is promoted', sub {
	$replica->command(qw(REPLICAOF NO ONE));
	$t->await('closed|2400');
	$primary->stop('KILL');
	replica_of($replica, $primary->start);
});

cmp_ok($given->{closed}, '>', 0, 'those were never answered');

$t->finish;
