#!/usr/bin/perl

# What nginx and "eppctl doctor" say of a Redis that is unfit, and of the wrong repository.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use Test::More;

use Faults qw(info);
use Test::Nginx::EPP::Process qw(wait_until write_file);

my $redis = Test::Nginx::EPP::Redis->new(args => [qw(--appendonly yes --appendfsync always)]);
my $t = Faults->new(redis => $redis, workers => 1, directives => 'epp_redis_timeout 1s;');

# The exit status, and the findings that are not "ok", but for those of t/doctor.t.
sub doctor {
	my (@options) = @_;
	my $done = $t->try_ctl(qw(doctor --json), @options);

	return join "\n", $done->{status},
		map {"$_->{status} $_->{check}: $_->{detail}"}
		grep { $_->{status} ne 'ok' && $_->{check} !~ /access|zones|certificates/ } @{ decode_json($done->{stdout}) };
}

sub configure {
	my (@settings) = @_;

	$redis->command(qw(CONFIG SET), @settings);

	return $redis->command(qw(CLIENT KILL TYPE normal));
}

sub login { return $t->client('ClientX')->login(ClientX => $t->registry->password('ClientX'))->code }

is(doctor(), 0, 'a Redis that is fit');

$redis->stop;
$t->run;
is(login(), 2400, 'nginx starts while Redis is down');
like($t->try_ctl('doctor')->{stderr}, qr/cannot reach Redis at unix:/, 'the doctor says so');
$redis->start;
is(login(), 1000, 'and serves when it is back');
unlike($t->error_log, qr/\[warn\]/, 'without a warning');

configure(qw(appendfsync everysec));
like(doctor(), qr/^0\nwarning fsync: appendfsync is everysec[^\n]*\z/, 'a lax fsync');
ok($t->logged(qr/\[warn\].*appendfsync is everysec/), 'nginx warns of it after a reconnect');

configure(qw(appendfsync always no-appendfsync-on-rewrite yes));
like(doctor(), qr/^0\nwarning fsync: no-appendfsync-on-rewrite is yes[^\n]*\z/, 'an fsync that pauses');

configure(qw(no-appendfsync-on-rewrite no min-replicas-to-write 1));
like(doctor(), qr/^1\nerror writes: .*NOREPLICAS[^\n]*\z/, 'a Redis that waits for replicas');

# A folder has the snapshot's name, so saving fails.
mkdir $redis->dir . '/dump.rdb';
configure(qw(min-replicas-to-write 0 save), '3600 1');
$redis->command('BGSAVE');
wait_until('a failed snapshot', sub { info($redis, 'rdb_last_bgsave_status') eq 'err' });
like(doctor(), qr/^1\nerror writes: .*MISCONF[^\n]*\z/, 'one that cannot save');
like($t->ctl(qw(zone list)), qr/example/, 'can still be read');
configure(save => '');

my $late = Harness->new(redis => Test::Nginx::EPP::Redis->new(args => [qw(--appendfsync always)]));

$late->redis->command(qw(CONFIG SET rdb-key-save-delay 60000000 appendonly yes));
like($late->ctl('doctor'), qr/^aof +warning +the log is still being written/m, 'a first AOF that is not whole');
$late->redis->command(qw(CONFIG SET appendonly no rdb-key-save-delay 0));
$late->redis->command(qw(CONFIG SET appendonly yes));
ok(wait_until('the AOF', sub { $late->ctl('doctor') =~ /^aof +ok/m }), 'until it is');
$late->redis->command(qw(CONFIG SET appendonly no rdb-key-save-delay 60000000));
$late->redis->command(qw(CONFIG SET appendonly yes));
like($late->ctl('doctor'), qr/^aof +unknown/m, 'a later one may be a mere rewrite');
$late->redis->command(qw(CONFIG SET appendonly no));

configure(qw(appendonly no));
like(doctor(), qr/^0\nwarning aof: appendonly is off[^\n]*\z/, 'no AOF');
ok($t->logged(qr/\[warn\].*appendonly is off/), 'nginx warns of it');
is(login(), 1000, 'and serves');

configure(qw(maxmemory-policy volatile-lru));
like(doctor(), qr/^1\nerror eviction: maxmemory-policy is volatile-lru/, 'eviction');
is(login(), 2400, 'nginx refuses it');
like($t->error_log, qr/\[error\].*maxmemory-policy is volatile-lru, and must be noeviction/, 'and says why');
like($t->try_ctl(qw(zone add test))->{stderr}, qr/must be noeviction/, 'eppctl does not write to it');
like($t->ctl(qw(zone list)), qr/example/, 'but reads it');

configure(qw(maxmemory-policy noeviction maxmemory 1));
like(doctor(), qr/^1\nwarning memory.*error writes: .*OOM/s, 'a Redis that is full');
configure(qw(maxmemory 0));
is(login(), 1000, 'mended without a reload');
like(doctor(qw(--redis-replicas 1)), qr/warning role: it has 0 of the 1 replicas/, 'too few replicas');

my $other = $t->path('other.secret');

$t->ctl(qw(init --repository OTHER --secret-file), $other);
like(doctor('--secret-file', $other), qr/^1\n.*error repository: wrong key file/s, 'a wrong key file');
like(doctor(qw(--repository NONE)), qr/^1\n.*error repository: Redis holds no repository "NONE"/s,
	'an unknown repository');

my $conf = <<"END";
epp_redis        %%REDIS%%;
epp_secret_file  $other;

server { listen 127.0.0.1:%%PORT_0%% ssl; epp TEST; }
server { listen 127.0.0.1:%%PORT_1%% ssl; epp NONE; }
END

$t->stop;
$t->run($conf);
ok($t->logged(qr/epp TEST: wrong key file/), 'nginx names the first at start');
ok($t->logged(qr/epp NONE: Redis holds no repository "NONE"/), 'and the second');

my $empty = write_file($t->path('empty'), "\n");

for (
	[ 'replicas=1',                                qr/there is no address/ ],
	[ '127.0.0.1 replicas=many',                   qr/"replicas" takes a number from 0 to 16/ ],
	[ '127.0.0.1 cluster=yes',                     qr/"cluster" takes on or off/ ],
	[ '127.0.0.1 cluster=on sentinel=a',           qr/exclude each other/ ],
	[ '127.0.0.1 user=epp',                        qr/a user needs a password file/ ],
	[ '127.0.0.1 password=hunter2',                qr/no parameter "password" in "epp_redis password"/ ],
	[ '127.0.0.1 password_file=missing',           qr{cannot read /\S+/missing} ],
	[ "127.0.0.1 password_file=$empty",            qr/empty, line 1: it is empty/ ],
	[ "127.0.0.1 sentinel_password_file=$other",   qr/not the name of its primary/ ],
	[ '127.0.0.1:99999',                           qr/invalid port/ ],
) {
	my ($words, $complaint) = @$_;

	like($t->conf_error($conf =~ s/%%REDIS%%/$words/r), $complaint, 'epp_redis ' . $words =~ s{/\S+/}{}r);
}

is($t->try_ctl(qw(show --redis-replicas many))->{status}, 2, 'eppctl judges its options alike');

$t->finish;
