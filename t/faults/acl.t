#!/usr/bin/perl

# The checks of an ACL: that Redis's log can be replayed under it, and that any Redis can be asked.

use strict;
use warnings;

use IO::Socket::UNIX;
use JSON::PP qw(decode_json);
use Test::More;

use Faults qw(background);
use Test::Nginx::EPP::Frame qw(auth_info);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

# As release 1.0.0 documents it. It must keep serving, so this line never changes.
my $FIRST_ACL = 'user epp on >PASSWORD ~{EXAMPLE}* +eval +evalsha +info +wait +time +scan +get +mget +set +del +unlink +expire +hget +hgetall +hkeys +hset +hdel +hincrby +zadd +zrem +zcard +zscore +zlexcount +zrange +zrangebylex +zrevrangebylex +zscan +xadd +xdel +xtrim +xlen +xrange +xrevrange';

my %documented = map { (split)[1] => $_ } read_file(Harness->root . '/docs/operators/high-availability.md') =~ /^(user .*)/mg;
my @durable = qw(--appendonly yes --appendfsync always);
my $redis = Test::Nginx::EPP::Redis->new(args => [@durable]);
my $t = Faults->new(redis => $redis, id => 'EXAMPLE', workers => 1);

sub finding {
	my ($check, @options) = @_;
	my $done = $t->try_ctl(qw(doctor --json), @options);
	my ($row) = grep { $_->{check} eq $check } @{ decode_json($done->{stdout} || '[]') };

	return $row ? "$done->{status} $row->{status}: $row->{detail}" : $done->{stderr};
}

# Gives a user the rights of a line of redis.conf, and no others.
sub grant {
	my ($line) = @_;
	my (undef, $user, @rules) = split ' ', $line;

	$redis->command(qw(ACL SETUSER), $user, 'reset', @rules);

	return $redis->command(qw(CLIENT KILL TYPE normal));
}

sub create {
	my ($name) = @_;

	return $t->session('ClientX')->domain(create => $name, auth_info('domain'))->code;
}

# Stands before Redis, and gives scripts the acl_check_cmd of redis/redis#14847.
sub strict_about_arity {
	my ($path) = @_;
	my $listener = IO::Socket::UNIX->new(Local => $path, Listen => 1, Timeout => 1);
	my $arities = join ',', map {"['$_->[0]']=$_->[1]"} @{ $redis->command('COMMAND') };
	my $prelude = <<"END";
local real = redis
local redis = setmetatable({acl_check_cmd = function(name, ...)
    local arity, words = ({$arities})[name:lower()], 1 + select('#', ...)
    assert(arity == words or arity < 0 and words >= -arity, 'Wrong number of args')
    return real.acl_check_cmd(name, ...)
end}, {__index = real})
END

	return background(sub {
		my $client = $listener->accept or return 1;
		my $server = IO::Socket::UNIX->new(Peer => $redis->path);
		my $replies = background(sub { sysread($server, my $bytes, 65_536) or return 0; syswrite $client, $bytes });

		while (my ($count) = (readline($client) // '') =~ /^\*(\d+)/) {
			my @words;

			for (1 .. $count) {
				read $client, my $word, 2 + (readline($client) =~ /(\d+)/)[0];
				push @words, substr($word, 0, -2) =~ s/\A(#!lua.*\n)/$1$prelude/r;
			}

			print {$server} "*$count\r\n", map { '$' . length() . "\r\n$_\r\n" } @words;
		}

		$replies->stop;

		return 1;
	});
}

my $relay = strict_about_arity($t->path('strict.sock'));

like(finding(acl => '--redis', 'unix:' . $t->path('strict.sock')), qr/^0 ok/, 'a Redis that minds the arity');
$relay->stop;

$redis->command(qw(ACL SETUSER tester on >tester ~* &* +@all));
$redis->command(qw(AUTH tester tester));
$t->reach([ $redis->address ], user => 'epp', password_file => write_file($t->path('password'), 'PASSWORD'));

grant($FIRST_ACL);
$t->run;
$t->survives('the first ACL', sub { $redis->command(qw(CLIENT KILL USER epp)) });
is($t->try_ctl(@$_)->{status}, 0, "it is enough for @$_") for [qw(message send ClientX hello)],
	[qw(clock advance 10d)], ['log'], ['dump'], [qw(registrar statement ClientX)], [qw(zone export example)];
ok($t->session('ClientX')->messages, 'and for queues');
like(finding('replay'), qr/^0 unknown: ACL DRYRUN is denied; .*"default" has ~\* &\* \+\@all/,
	'it cannot ask about the log, which the doctor says');

unlike($documented{epp}, qr/sync|\+\@/, 'the least ACL cannot copy other repositories');
grant($documented{epp});

for (
	[ 'off',                       'set' ],
	[ 'off +@all',                 'set' ],
	[ 'off ~* +@all -pexpireat',   'pexpireat' ],
	[ 'on nopass ~* +@all -xtrim', 'xtrim' ],
) {
	my ($rules, $lacking) = @$_;

	grant("user default $rules");
	like(finding('replay'), qr/^1 error: the user "default" may not run "$lacking",/, "user default $rules");
}

grant('user default off');
is($t->client('ClientX')->login(ClientX => $t->registry->password('ClientX'))->code, 2400,
	'nginx promises nothing that a restart would drop');
like($t->error_log, qr/\[error\].*"default" may not run "set"/, 'and says why');
like($t->try_ctl(qw(zone add test))->{stderr}, qr/"default" may not run "set"/, 'nor does eppctl');
is($t->try_ctl('dump')->{status}, 0, 'which can still save what is there');

grant($documented{default} // 'user default off');
like(finding('replay'), qr/^0 ok/, 'the documented users');
like(finding('access'), qr/^0 ok/, 'keep strangers out');
is(create('kept.example'), 1000, 'and serve');

my @domains = sort map { $_->{name} } @{ $t->ctl_json(qw(domain list)) };

$redis->stop;

my $users = write_file($t->path('redis.conf'), join "\n", values %documented, '');
my $restarted = Test::Nginx::EPP::Process->start(
	[ 'redis-server', $users, @durable, qw(--port 0 --dir), $redis->dir, '--unixsocket', $redis->path ]);

wait_until('Redis', sub { !$t->try_ctl('show')->{status} });
is_deeply([ sort map { $_->{name} } @{ $t->ctl_json(qw(domain list)) } ], \@domains, 'a restart keeps every domain');

$t->finish;
