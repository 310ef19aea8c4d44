#!/usr/bin/perl

# What commands cost in trips to Redis, and that shared objects never make them conflict.

use strict;
use warnings;

use IO::Socket::UNIX;
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ [qw(example price-create=1.00)] ], workers => 1)->run;

$t->ctl(qw(registrar deposit ClientX 1000));

my $x = $t->session('ClientX');

$x->host(create => $_)->expect(1000) for qw(a.example.net b.example.net);
$x->contact(create => 'owner', contact_data())->expect(1000);

my @links = (name_servers(qw(a.example.net b.example.net)), element('domain:registrant', 'owner'),
	element('domain:contact', { type => 'tech' }, 'owner'), auth_info('domain'));

# The requests that Redis gets meanwhile, without the workers' upkeep, the scripts' own calls, and
# the checks that go in the same write.
sub trips {
	my ($action, $counts_version) = @_;
	my $monitor = IO::Socket::UNIX->new(Peer => $t->redis->path);
	my @requests;

	print {$monitor} "MONITOR\r\n";
	readline $monitor;
	$action->();
	$t->redis->command(ECHO => 'the end');

	while ((my $line = readline $monitor) !~ /the end/) {
		next if $line =~ /\[0 lua\]|\}(?:sessions|activity):|"ZRANGE" "3"|\] "(?:WAIT|TIME|EXISTS)"/;
		next if !$counts_version && $line =~ /"MGET" "\{TEST\}version"\s*$/;    # before a worker writes its counts
		push @requests, $line =~ /\] "(\w+)"/;
	}

	return "@requests";
}

is(trips(sub { $x->hello }, 1), '', 'hello');
is(trips(sub { $x->domain(check => 'a.example')->expect(1000) }), 'MGET', 'check');
is(trips(sub { $x->domain(check => [ map {"n$_.example"} 1 .. 50 ])->expect(1000) }), 'MGET',
	'check of 50');
is(trips(sub { $x->domain(create => 'a.example', @links)->expect(1000) }), 'MGET EVALSHA', 'create');
is(trips(sub { $x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000) }),
	'MGET EVALSHA', 'create of a subordinate host');
is(trips(sub { $x->domain(info => 'a.example')->expect(1000) }), 'MGET MGET', 'info');
is(trips(sub { $x->domain(info => 'a.example')->expect(1000) }), 'MGET', 'info with hosts that the worker knows');

$x->host(update => 'b.example.net', element('host:chg', name_of(host => 'c.example.net')))->expect(1000);
is(join(' ', $x->domain(info => 'a.example')->texts('domain:hostObj')), 'a.example.net c.example.net',
	'whose names are never stale');
$x->host(update => 'c.example.net', element('host:chg', name_of(host => 'b.example.net')))->expect(1000);

my @sessions = map { $t->session('ClientX') } 1 .. 20;

my $requests = trips(sub {
	$sessions[$_]->send_frame(command(element(create =>
		element('domain:create', name_of(domain => "shared$_.example"), @links)))) for 0 .. $#sessions;
	$_->receive->expect(1000) for @sessions;
});

# A conflict would mean another fetch.
is(scalar(() = $requests =~ /MGET/g), 20,
	'creates that share hosts, a contact and a balance all pass at the first try');

$t->finish;
