#!/usr/bin/perl

# A public node: on a replica, without EPP or a key file; outages, clients that vanish, limits and metrics.

use strict;
use warnings;

use IO::Socket::IP;
use IO::Socket::UNIX;
use Socket qw(SOL_SOCKET SO_LINGER);
use Test::More;

use Faults qw(replica_of tcp_redis);
use Harness;
use Lifecycle qw(create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(entity rdap);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

my $t = Harness->new(redis => tcp_redis(), workers => 1)->run_public;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

$x->contact(create => 'owner', contact_data())->expect(1000);
$x->host(create => 'ns.example.net')->expect(1000);
create($x, 'a.example', name_servers('ns.example.net'), element('domain:registrant', 'owner'))->expect(1000);
$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
$y->domain(transfer => 'a.example', auth_info('domain'), { op => 'request' })->expect(1001);

# Who asks Redis for that key meanwhile, and how.
sub fetches {
	my ($key, $action) = @_;
	my $monitor = IO::Socket::UNIX->new(Peer => $t->redis->path);
	my @fetches;

	print {$monitor} "MONITOR\r\n";
	readline $monitor;
	$action->();
	$t->redis->command(ECHO => 'the end');

	while ((my $line = readline $monitor) !~ /the end/) {
		push @fetches, $line =~ /(\d+\] "(?:MGET|EVALSHA))".*\Q$key\E/;
	}

	return @fetches;
}

$t->rdap('help');

my @lookup = fetches('domain:a.example', sub { $t->rdap('domain/a.example') });

is(join(' ', map {/(\w+)$/} @lookup), 'MGET MGET', 'a domain takes two trips');
isnt($lookup[0], (fetches('domain:a.example', sub { $x->domain(check => 'a.example') }))[0], 'on a link of their own');
$t->stop;

my $replica = replica_of($t->redis);
my ($rights) = read_file(Harness->root . '/docs/operators/lookups.md') =~ /^user lookup (.*)/m;

$replica->command(qw(ACL SETUSER lookup), split ' ', $rights =~ s/EXAMPLE/TEST/r);

my $node = Harness->new(registry => $t->registry);
my $redis = 'epp_redis ' . $replica->address . ' user=lookup password_file=' . write_file($node->path('password'), 'PASSWORD')
	. '; epp_redis_timeout 1s;';
my $temp_paths = join ' ', map {"${_}_temp_path %%TESTDIR%%/temp;"} qw(client_body proxy fastcgi scgi uwsgi);

sub conf { my ($http, $stream) = @_; return "%%GLOBALS%% events {} http { access_log off; $temp_paths $http } " . ($stream // '') }

$node->run(conf(<<"HTTP", <<"STREAM"));
limit_req_zone \$binary_remote_addr zone=slow:1m rate=1r/m;
server {
    listen 127.0.0.1:%%PORT_0%%;
    listen 127.0.0.1:%%PORT_1%% http2;
    location /rdap/ { epp_rdap TEST http://localhost/rdap/; if (\$arg_if) { set \$a 1; } }
    location /slow/ { epp_rdap TEST http://localhost/slow/; limit_req zone=slow; limit_req_status 429; error_page 429 /slow/; }
    location = /rdap/metrics { epp_metrics; }
    location = /rdap/health { epp_health; }
}
HTTP
stream {
    $redis
    limit_conn_zone \$binary_remote_addr zone=one:1m;
    server { listen 127.0.0.1:%%PORT_2%%; epp_whois TEST; }
    server { listen 127.0.0.1:%%PORT_3%%; epp_whois TEST; limit_conn one 1; }
}
STREAM

sub ask  { my ($query, %options) = @_; return rdap($query, port => $node->port, %options) }
sub dial { my ($n) = @_; return IO::Socket::IP->new(PeerHost => '127.0.0.1', PeerPort => $node->port($n)) }

is(ask($_)->{status}, 200, "$_ from a replica") for qw(domain/a.example domain/a.example?if=1 nameserver/ns.a.example
	nameservers?ip=192.0.2.1 entity/clientx);
like($node->whois('a.example'), qr/^Registrar: ClientX/m, 'and WHOIS');
is(ask('health')->{status}, 200, 'it is healthy');
wait_until("the publishers' lags", sub { $replica->command(qw(INFO commandstats)) =~ /cmdstat_hgetall/ });
is_deeply($replica->command(qw(ACL LOG)), [], 'its user lacks no right');

# No worker that writes is running, and the clock is moved without touching an object.
$t->redis->command(APPEND => '{TEST}config', "\x20\x80\x80\x40");
$t->redis->command(SET => '{TEST}version', '12-days-');
$t->redis->command(qw(WAIT 1 0));
is(entity(ask('domain/a.example')->{json}, 'registrar')->{handle}, 'ClientY', 'time is applied, though nothing can be written');

my @slow = map { ask('help', base => 'http://127.0.0.1:' . $node->port . '/slow/') } 1, 2;

is("$slow[0]{status} $slow[1]{status} $slow[1]{json}{errorCode} $slow[1]{headers}{'access-control-allow-origin'}", '200 429 429 *',
	'limit_req, with an RDAP error');

my ($first, $second) = map { dial(3) } 1, 2;

is(readline $second, undef, 'limit_conn');
close $first;

like(ask('metrics')->{body}, $_, 'metrics') for qr/^epp_redis_up\{repository="TEST"\} 1$/m,
	qr/^epp_lookups_total\{repository="TEST",protocol="rdap",kind="domain",code="200"\} 3$/m,
	qr/^epp_lookup_duration_seconds_count\{repository="TEST",protocol="whois",kind=""\} 1$/m;

sub frame { my ($type, $flags, $stream, $body) = @_; return substr(pack('N', length $body), 1) . pack('CCN', $type, $flags, $stream) . $body }

my $get = "GET /rdap/domain/a.example HTTP/1.1\r\nHost: a\r\n";
my $h2 = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" . frame(4, 0, 0, '')
	. join '', map { frame(1, 5, $_, "\x82\x86\x01\x01a\x04" . pack 'C/a', '/rdap/domain/a.example') } 1, 3;

$replica->process->signal('STOP');

my @clients;

for my $case ([ 0, "$get\r\n" ], [ 0, "$get\r\n$get\r\n" ], [ 0, "${get}Content-Length: 9\r\n\r\nabc" ], [ 1, $h2 ],
	[ 1, $h2 . frame(3, 0, 1, pack 'N', 8) ], [ 1, $h2 . frame(8, 0, 0, 'bad') ], [ 2, "a.example\r\n" ]) {
	for my $resets (0, 1) {
		push @clients, dial($case->[0]);
		setsockopt $clients[-1], SOL_SOCKET, SO_LINGER, pack 'ii', $resets, 0;
		syswrite $clients[-1], $case->[1];
	}
}

# nginx has read them once it has answered a later client, and seen them go once it has answered another.
ask('metrics');
@clients = ();
ask('metrics');
$replica->process->signal('CONT');
is(ask('domain/a.example')->{status}, 200, 'clients may vanish while Redis works');

$replica->process->signal('STOP');
is(ask('domain/free.example')->{json}{errorCode}, 503, 'a Redis that hangs gives 503');
$replica->stop('KILL');
is(ask('domain/free.example')->{json}{errorCode}, 503, 'and so does one that is away');
like($node->whois('free.example'), qr/\A% Error: .*later/, 'WHOIS does not say "no match"');
ok(wait_until('health', sub { ask('health')->{status} == 503 }), 'it is not healthy');

unlink glob $replica->dir . '/*.rdb';
$replica->start;
$replica->command(qw(ACL SETUSER lookup), split ' ', $rights =~ s/EXAMPLE/TEST/r);
ask('domain/free.example');
is(ask('domain/free.example')->{status}, 503, 'nor is an empty Redis believed');
replica_of($t->redis, $replica);
ok(wait_until('the replica', sub { ask('domain/a.example')->{status} == 200 }), 'it recovers');
is($node->stop, 0, 'and ends');

sub location { my ($inside, $name) = @_; return 'server { listen 127.0.0.1:%%PORT_0%%; location ' . ($name // '/rdap/') . " { $inside } }" }

my $rdap = 'epp_rdap TEST http://localhost/rdap/;';

$node->run(conf(location("$rdap $redis")));
is(ask('domain/a.example')->{status}, 200, 'a node needs no stream block');

my @faults = (
	[ qr/no "epp_redis" is defined for "epp_rdap TEST"/, location($rdap) ],
	[ qr/no "epp_redis" is defined for "epp_whois TEST"/, '', 'stream { server { listen 127.0.0.1:%%PORT_2%%; epp_whois TEST; } }' ],
	[ qr/a server of its own/, '', 'stream { server { listen 127.0.0.1:%%PORT_2%%; %%EPP%% epp_whois TEST; } }' ],
	[ qr/repository id/, location('epp_rdap no-id http://localhost/;') ],
	[ qr/cannot be 0/, location("$rdap epp_redis %%REDIS%%; epp_redis_timeout 0;") ],
	(map { [ qr/takes a URL/, location("epp_rdap TEST $_;") ] } qw(/rdap/ http://localhost/rdap https://$host/)),
	(map { [ qr/a prefix/, location($rdap, $_) ] } '/rdap', '= /rdap/', '~ /rdap/', '@rdap/'),
);

like($node->conf_error(conf(@$_[ 1, 2 ])), $_->[0], 'a fault in the configuration') for @faults;

$node->finish;
