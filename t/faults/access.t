#!/usr/bin/perl

# The least ACL and the recipe for TLS, both as docs/operators/high-availability.md has them.

use strict;
use warnings;

use Test::More;

use Faults;
use Test::Nginx::EPP::Process qw(free_port read_file write_file);

my $page = read_file(Harness->root . '/docs/operators/high-availability.md');
my ($acl) = $page =~ /^user epp (.*)/m;
my ($recipe) = $page =~ /^```nginx\n([^`]*proxy_ssl[^`]*)```/m;

# The commands that the backend names after a call, and that a list lacks.
sub missing {
	my ($call, $list) = @_;
	my $code = join '', map { read_file($_) } glob Harness->root . '/backend/{*,*/*,*/*/*}/*.c';
	my @commands = $code =~ /$call\s*"([A-Z]+)\b/g or return 'no call was found';

	return join ' ', grep { $list !~ /["+]$_\b/i && !/^(?:ENQUEUE|OVERLAP)$/ } @commands; # commit.lua's own
}

is(missing(qr/EPP_ARGS\(|epp_admin_command\([^"]*/, $acl), '', 'the ACL has every command');
is(missing(qr/epp_txn_write\w*\(\s*txn,\s*EPP_ARGS\(/, read_file(Harness->root . '/backend/store/probe.c')), '',
	'every write of a commit is checked beforehand');

my $t = Faults->new;
my $redis = $t->redis;
my $password = write_file($t->path('redis.password'), "PASSWORD\r\n");

$redis->command(qw(ACL SETUSER epp), split ' ', $acl =~ s/EXAMPLE/TEST/r);
$redis->command(qw(CONFIG SET requirepass default-password));

like($t->try_ctl('show')->{stderr}, qr/NOAUTH/, 'no password');

$t->reach([ $redis->address ], password_file => $password);
like($t->try_ctl('show')->{stderr}, qr/it refused the user or the password$/, 'a wrong one');

$t->reach([ $redis->address ], password_file => write_file($t->path('default'), 'default-password'));
is($t->try_ctl('show')->{status}, 0, 'requirepass');

$t->reach([ $redis->address ], user => 'epp', password_file => $password)->run;

$t->survives('a user with the least ACL, whose connections are killed', sub {
	$redis->command(qw(CLIENT KILL USER epp));
});

$t->ctl(@$_) for [qw(message send ClientX hello)], [qw(clock advance 10d)], ['log'], ['dump'],
	[qw(registrar statement ClientX)], [qw(review list)];
ok($t->session('ClientX')->messages, 'it is enough for queues, time and reports');
is_deeply([ grep { $_ ne 'config|get' } map { +{@$_}->{object} } grep { +{@$_}->{reason} ne 'auth' }
	@{ $redis->command(qw(ACL LOG 100)) } ], [], 'nothing but CONFIG was denied');
like($t->ctl('doctor'), qr/fsync +unknown +CONFIG GET is denied/, 'which the doctor does without');

$redis->command(qw(ACL SETUSER epp -xadd));
$redis->command(qw(CLIENT KILL USER epp));
ok($t->logged(qr/the user's ACL lacks XADD/), 'an ACL that would tear a commit is refused');
like($t->try_ctl(qw(zone add test))->{stderr}, qr/the user's ACL lacks XADD/, 'by eppctl too');
unlike($t->error_log, qr/PASSWORD/, 'the log holds no password');
$redis->command(qw(ACL SETUSER epp +xadd));
$t->stop;

my $port = free_port();
my ($ca, $server, $client) = map { $t->registry->path("$_.pem") } qw(ca server ClientX);
my %ours = ('/run/epp-redis/tls.sock' => $t->path('tls.sock'), 'redis.example.net:6379' => "127.0.0.1:$port",
	'redis.example.net' => 'localhost', 'redis-ca.pem' => $ca, 'redis-client.pem' => $client,
	'redis-client.key' => $client);

$recipe =~ s/\Q$_/$ours{$_}/g for sort { length $b <=> length $a } keys %ours;
$redis->command(qw(CONFIG SET), 'tls-cert-file', $server, 'tls-key-file', $server, 'tls-ca-cert-file', $ca,
	'tls-port', $port);

# nginx never frees the TLS session that it keeps for an upstream.
sub proxy {
	local $ENV{ASAN_OPTIONS} = 'detect_leaks=0';

	return Harness->new(registry => $t->registry)->run("%%GLOBALS%% events {} stream { $recipe }");
}

my $proxy = proxy();

$t->reach([ 'unix:' . $t->path('tls.sock') ], user => 'epp', password_file => $password)->run;

is($t->session('ClientX')->host(create => 'tls.example.net')->code, 1000, 'a create over TLS');
like($redis->command(qw(CLIENT LIST)), qr/laddr=127.0.0.1:$port .*user=epp/, 'on the TLS port');
like($t->ctl(qw(host show tls.example.net)), qr/ClientX/, 'eppctl takes the same way');

$t->survives('the proxy restarts', sub {
	$proxy->nginx->stop;
	$proxy = proxy();
});

$t->finish;
