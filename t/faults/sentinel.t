#!/usr/bin/perl

# Fail-over under Sentinel, which has a password of its own.

use strict;
use warnings;

use List::Util qw(all first);
use Test::More;

use Faults qw(replica_of tcp_redis);
use Test::Nginx::EPP::Process qw(free_port wait_until write_file);

my $primary = tcp_redis();
my @servers = ($primary, map { replica_of($primary) } 1, 2);
my @sentinels = map { Test::Nginx::EPP::Redis->new(port => free_port(), sentinel => <<"END") } 1 .. 3;
user finder on >finder-password +sentinel|get-master-addr-by-name
sentinel monitor registry 127.0.0.1 $primary->{port} 2
sentinel down-after-milliseconds registry 60000
sentinel failover-timeout registry 3000
END

my $t = Faults->new(redis => $primary);
my @addresses = ('127.0.0.1:' . free_port(), map { $_->address } @sentinels); # the first is dead
my %parameters = (sentinel => 'registry', replicas => 1, sentinel_user => 'finder',
	sentinel_password_file => write_file($t->path('sentinel.password'), "finder-password\n"));

sub primary {
	my $port = $sentinels[-1]->command(qw(SENTINEL GET-MASTER-ADDR-BY-NAME registry))->[1];

	return first { $_->{port} == $port } @servers;
}

# So that a busy machine brings no fail-over of its own.
sub down_after {
	my ($milliseconds) = @_;

	$_->command(qw(SENTINEL SET registry down-after-milliseconds), $milliseconds) for @sentinels;

	return;
}

$t->reach([ $addresses[1] ], %parameters, sentinel => 'other');
like($t->try_ctl('show')->{stderr}, qr/Sentinel at \S+ it knows no primary named other/, 'a wrong name');

$t->reach(\@addresses, %parameters)->run;

wait_until('the Sentinels to meet', sub {
	all { @{ $_->command(qw(SENTINEL SENTINELS registry)) } == 2 && @{ $_->command(qw(SENTINEL REPLICAS registry)) } == 2 }
		@sentinels;
});

my $given = $t->survives('kill -9 of the Sentinel in use', sub {
	$sentinels[0]->stop('KILL');
	$t->logged(qr/no connection to Sentinel at $addresses[1]/);
	$t->await(1000, 10);
	$sentinels[0]->start;
});

is($given->{2400} + $given->{closed}, 0, 'nobody notices the loss of a Sentinel');

$t->survives('kill -9 of the primary', sub {
	down_after(1500);
	$primary->stop('KILL');
	wait_until('a new primary', sub { primary() != $primary }, 120);
	down_after(60_000);
});

$primary = primary();

$t->survives('a primary that is deposed but alive', sub {
	my $old = $primary->address;

	wait_until('a fail-over', sub { eval { $sentinels[-1]->command(qw(SENTINEL FAILOVER registry)) } }, 120);
	wait_until('a new primary', sub { primary() != $primary });
	ok($t->logged(qr/Redis at $old: Sentinel has named another primary/), 'it is left on the word of Sentinel');
	replica_of(primary(), $primary);
});

is($t->ctl_json('doctor')->[0]{detail}, primary()->address, 'eppctl follows');

$t->finish;
