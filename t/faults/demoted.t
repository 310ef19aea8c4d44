#!/usr/bin/perl

# A primary that is made a replica keeps its connections. Nothing more is read from it or written to it.

use strict;
use warnings;

use Test::More;

use Faults qw(create_frame replica_of tcp_redis);
use Test::Nginx::EPP::Process qw(free_port read_file wait_until);

my @nodes = map { tcp_redis(qw(--replica-read-only no)) } 1, 2;

replica_of(@nodes);

my $t = Faults->new(redis => $nodes[0], workers => 1, addresses => [ map { $_->address } @nodes ])->run;
my $x = $t->session('ClientX');
my $follower = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(log --follow) ],
	env => $t->registry->environment, stdout => $t->path('followed'));

# It follows nobody, so it never learns what the new primary does.
sub demote { my ($redis) = @_; return $redis->command(qw(REPLICAOF 127.0.0.1), free_port()) }

sub has { my ($redis, $name) = @_; return $redis->command(EXISTS => "{TEST}domain:$name") }

sub followed { my ($text) = @_; return eval { wait_until($text, sub { read_file($t->path('followed')) =~ $text }, 10) } }

$t->ctl(qw(zone add before));
ok(followed('before'), 'eppctl follows the journal');
is($x->domain(check => 'a.after')->text('domain:name/@avail'), 0, 'a zone that is not served');
wait_until('the replica', sub {
	($nodes[1]->command(GET => '{TEST}version') // '') eq $nodes[0]->command(GET => '{TEST}version');
});
$nodes[1]->command(qw(REPLICAOF NO ONE));
demote($nodes[0]);
$t->ctl(qw(zone add after));
is($x->domain(check => 'a.after')->text('domain:name/@avail'), 1, 'a read sees what the new primary has answered');
like($t->error_log, qr/it has been made a replica/, 'the log says why it moved');
ok(followed('after'), 'eppctl moves too');
$follower->stop;

# A commit whose fetch was answered by a primary, and which meets a writable replica.
$nodes[0]->command(qw(CLIENT KILL TYPE normal));
$x->domain(check => 'b.example')->expect(1000);
$nodes[0]->command(qw(REPLICAOF NO ONE));
$t->hold_commit(sub { $x->send_frame(create_frame('b.example')) }, sub { demote($nodes[1]) }, $nodes[1]);
is($x->receive->code, 1000, 'a create during a switch-over');
is(join(' ', map { has($_, 'b.example') } @nodes), '1 0', 'is on the primary, and not on the writable replica');

$t->finish;
