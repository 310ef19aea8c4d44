#!/usr/bin/perl

# No race breaks the tree, disjoint creates never conflict, and verify sees it if the tree is broken.

use strict;
use warnings;

use IO::Socket::UNIX;
use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(workers => 1)->run;

$t->ctl(qw(pool add 10.0.0.0/8));

my @sessions = map { $t->session('ClientX') } 1 .. 20;
my $x = $sessions[0];

organization($x, $_) for qw(ISP SHOP);

# nginx finds all the commands waiting, so that each is decided before any is committed.
sub race {
	my (@bodies) = @_;
	my ($worker) = $t->error_log =~ /start worker process (\d+)/;

	kill STOP => $worker;
	$sessions[$_]->send_frame(command($bodies[$_])) for 0 .. $#bodies;
	kill CONT => $worker;

	return join ' ', sort map { $sessions[$_]->receive->code } 0 .. $#bodies;
}

sub commits {
	my ($action) = @_;
	my $monitor = IO::Socket::UNIX->new(Peer => $t->redis->path);
	my $count = 0;

	print {$monitor} "MONITOR\r\n";
	readline $monitor;
	$action->();
	$t->redis->command(ECHO => 'the end');

	while ((my $line = readline $monitor) !~ /the end/) {
		$count++ if $line =~ /"OVERLAP"/;
	}

	return $count;
}

sub in_both_orders {
	my ($name, $bodies, @outcomes) = @_;

	for my $turn (0, 1) {
		my @bodies = $bodies->(fresh_net());
		my $codes = race($turn ? reverse @bodies : @bodies);

		ok(scalar(grep { $_ eq $codes } @outcomes), $name) or diag($codes);
	}

	return;
}

my $nets = 0;

sub fresh_net { return '10.' . ++$nets }

made($x, '10.0.0.0/16', ISP => 'allocation');

my $codes;

is(commits(sub { $codes = race(map { create_body("10.0.$_.0/24", 'SHOP') } 1 .. 20) }), 20,
	'neighbours under one parent all commit at the first try');
is($codes, join(' ', (1000) x 20), 'and succeed');
is(race(map { create_body("10.0.99.$_-10.0.99." . (100 + $_), 'SHOP') } 1 .. 20), join(' ', 1000, (2306) x 19),
	'of those that overlap, one succeeds');

for (
	[ 'the same network twice', '0.0/24',     '0.0/24',     '1000 2302' ],
	[ 'one inside the other',   '0.0/16',     '7.0/24',     '1000 2306' ],
	[ 'one address in common',  '0.0/24',     '0.255/32',   '1000 2306' ],
) {
	my ($name, $one, $other, $outcome) = @$_;

	in_both_orders($name, sub { my ($net) = @_; map { create_body("$net.$_", 'SHOP') } $one, $other }, $outcome);
}

in_both_orders('allocations of one range nest', sub {
	my ($net) = @_;

	return map { create_body("$net.0.0/16", $_, 'allocation') } qw(ISP SHOP);
}, '1000 1000');

for my $verb (qw(delete update)) {
	in_both_orders("a create and its parent's $verb", sub {
		my ($net) = @_;
		my $roid = made($x, "$net.0.0/16", ISP => 'allocation');
		my $change = $verb eq 'update' ? net(chg => net(allocType => 'assignment')) : '';

		return create_body("$net.1.0/24", 'SHOP'), element($verb, net($verb, net(roid => $roid), $change));
	}, '1000 2305', $verb eq 'update' ? '1000 2306' : '1000 1000');
}

in_both_orders("a create and its organization's delete", sub {
	my ($net) = @_;
	my $id = organization($x, "ORG$net");

	return create_body("$net.0.0/24", $id), element(delete => element('contact:delete', name_of(contact => $id)));
}, '1000 2305', '1000 2303');

is($t->try_ctl('verify')->{status}, 0, 'the tree is whole');

my $redis = $t->redis;
my ($parent, $child) = (made($x, '10.200.0.0/16', ISP => 'allocation'), made($x, '10.200.1.0/24', 'SHOP'));
my @entry = ('{TEST}tree:v4:1', "0ac80100 0ac801ff $child");

sub finds { my ($name, $pattern) = @_; return like($t->try_ctl('verify')->{stdout}, $pattern, "verify finds $name") }

$redis->command(ZREM => @entry);
finds('a network that the index lacks', qr/tree:v4:1.*\Q$child\E/);

my $intruder = made($x, '10.200.1.128/25', 'SHOP');

$redis->command(ZADD => $entry[0], 0, $entry[1]);
finds('networks that overlap', qr/\Q$child\E.*overlaps the network \Q$intruder\E/);

$redis->command(DEL => "{TEST}network:$parent");
finds('an orphan', qr/\Q$child\E.*its parent \Q$parent\E does not exist/);
finds('an entry without a network', qr/tree:v4:0.*\Q$parent\E/);

$redis->command(DEL => '{TEST}organization:SHOP');
finds('a lost organization', qr/its organization SHOP/);

$t->finish(verify => 0);
