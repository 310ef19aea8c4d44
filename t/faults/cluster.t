#!/usr/bin/perl

# Redis Cluster: redirections, a slot that migrates, and fail-over.

use strict;
use warnings;

use List::Util qw(all);
use Test::More;

use Faults qw(info tcp_redis);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(free_port wait_until);

my @bus = map { free_port() } 1 .. 5;
my @nodes = map {
	tcp_redis('--cluster-port', $_, qw(--cluster-enabled yes --cluster-node-timeout 2000),
		qw(--cluster-allow-replica-migration no --cluster-replica-validity-factor 0))
} @bus;
my ($source, $target, $bystander, @replicas) = @nodes;
my $slot = $source->command(qw(CLUSTER KEYSLOT {TEST}));

sub id_of { my ($node) = @_; return $node->command(qw(CLUSTER MYID)) }

$source->command(qw(CLUSTER ADDSLOTSRANGE 2 16383));
$target->command(qw(CLUSTER ADDSLOTS 0));
$bystander->command(qw(CLUSTER ADDSLOTS 1));

for my $i (0 .. $#nodes) {
	$nodes[$i]->command(qw(CLUSTER SET-CONFIG-EPOCH), $i + 1);
	$nodes[$i]->command(qw(CLUSTER MEET 127.0.0.1), $nodes[$_]{port}, $bus[$_]) for 0 .. $i - 1;
}

for my $replica (@replicas) {
	wait_until('a replica', sub { eval { $replica->command(qw(CLUSTER REPLICATE), id_of($target)) } });
}

wait_until('the cluster', sub { all { $_->command(qw(CLUSTER INFO)) =~ /cluster_state:ok/ } @nodes });

my $t = Faults->new(redis => $source, directives => 'epp_redis_timeout 1s;');
my @seeds = map { $_->address } $target, $bystander; # neither has the slot

$t->reach([ $bystander->address ]);
like($t->try_ctl('show')->{stderr}, qr/a node of a cluster, and "cluster" is not on/, 'a cluster must be declared');

$t->reach(\@seeds, cluster => 'on')->run;
is($t->ctl_json('doctor')->[0]{detail}, $source->address, 'eppctl follows MOVED');

sub move_keys {
	my ($count) = @_;
	my $keys = $source->command(qw(CLUSTER GETKEYSINSLOT), $slot, $count);

	return $source->command(qw(MIGRATE 127.0.0.1), $target->{port}, '', 0, 60_000, KEYS => @$keys);
}

$t->survives('the slot migrates', sub {
	my $x = $t->session('ClientX');

	$x->host(create => 'old.example.net')->expect(1000);
	$target->command(qw(CLUSTER SETSLOT), $slot, IMPORTING => id_of($source));
	$source->command(qw(CLUSTER SETSLOT), $slot, MIGRATING => id_of($target));
	is($x->host(check => 'old.example.net')->code, 1000, 'what is still there can be read');
	is($x->host(update => 'old.example.net', element('host:add', statuses(host => 'clientDeleteProhibited')))->code,
		2400, 'but no commit runs, though all its keys are there');

	move_keys(int $source->command('DBSIZE') / 2);

	my $list = $t->try_ctl(qw(domain list));

	like("$list->{status} $list->{stdout}$list->{stderr}", qr/^1 eppctl: Redis answered: (?:ASK|TRYAGAIN)/,
		'half a list is not given');

	move_keys(100_000);
	$t->await(2400);
	$_->command(qw(CLUSTER SETSLOT), $slot, NODE => id_of($target)) for $target, $source, $bystander;
});

is($source->command('DBSIZE'), 0, 'nothing was left behind');

wait_until('the replicas', sub { all { info($_, 'master_link_status') eq 'up' } @replicas });
$t->stop;
$t->reach(\@seeds, cluster => 'on', replicas => 1)->run;

$t->survives('kill -9 of the primary', sub {
	$target->stop('KILL');
	wait_until('a new primary', sub { grep { info($_, 'role') eq 'master' } @replicas }, 120);
});

my ($heir) = grep { info($_, 'role') ne 'master' } @replicas;

$t->survives('CLUSTER FAILOVER', sub {
	wait_until('the hand-over', sub {
		eval { $heir->command(qw(CLUSTER FAILOVER)); sleep 1 }; # it is given up if it takes long
		return info($heir, 'role') eq 'master';
	}, 120);
});

is($t->ctl_json('doctor')->[0]{detail}, $heir->address, 'eppctl finds the new primary');

$t->finish;
