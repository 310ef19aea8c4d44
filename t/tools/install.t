#!/usr/bin/perl

# The commands of docs/operators/install.md with the package's files, in a folder and on ports of the test's own.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until write_file);

my $t = Harness->new(empty => 1);
my ($root, $etc, $port) = (Harness->root, $t->path('etc'), free_port());

sub moved {
	my ($file) = @_;

	return read_file("$root/$file") =~ s{/etc/nginx/epp\b|/var/log/nginx}{$etc}gr =~ s/:6379/:$port/gr
		=~ s/listen +700/listen 127.0.0.1:%%PORT_0%%/r =~ s{/usr/share/ngx_stream_epp_module}{$root/docs}gr;
}

sub shell {
	my (@lines) = @_;

	return capture([ qw(bash -e -o pipefail -c), join "\n", 'sudo() { "$@"; }',
		qq(redis-cli() { command redis-cli -p $port "\$@"; }), @lines ],
		env => { PATH => Harness->build . ":$ENV{PATH}", EPPCTL_CONFIG => "$etc/eppctl.conf",
			EPPCTL_SERVER => 'localhost:' . $t->port });
}

sub configure { return capture([ qw(sh -c), moved('debian/postinst'), qw(postinst configure) ])->{status} }

sub start_redis {
	my $redis = Test::Nginx::EPP::Process->start([ 'redis-server', "$etc/redis.conf" ]);

	wait_until('Redis', sub { shell('redis-cli ping')->{stdout} =~ /PONG|NOAUTH/ });

	return $redis;
}

mkdir $etc;
write_file("$etc/redis.conf", "bind 127.0.0.1\nport $port\ndir $etc\n");
write_file("$etc/eppctl.conf", moved('conf/eppctl.conf'));

my $redis = start_redis();
my @commands = split /\n/, (moved('docs/operators/install.md') =~ /^```sh\n(.*?)```/ms)[0];
my @ours = grep {/^sudo eppctl|redis-cli/} @commands;
my $send = pop @ours;

cmp_ok(scalar @commands, '<=', 10, 'ten commands are enough');
is(configure(), 0, 'the package is configured');

my $password = read_file("$etc/redis.password");

like($password, qr/\A[0-9a-f]{64}\z/, 'it makes a password');
is((stat "$etc/redis.password")[2] & oct 77, 0, 'which is private');
configure();
is(read_file("$etc/redis.password"), $password, 'and outlives an upgrade');
is(shell("eppctl init --repository OLD --secret-file $etc/old.secret")->{status}, 0,
	'the files also fit a Redis that asks for none');

my $done = shell(@ours);

is($done->{status}, 0, 'the commands succeed') or diag($done->{stderr});
$t->run("%%GLOBALS%% events {}\n" . moved('conf/epp.conf'));
like(shell($send)->{stdout}, qr/code="1000"/, 'the last one creates a domain');
like(shell('redis-cli dbsize')->{stdout}, qr/NOAUTH/, 'another user cannot read Redis');

wait_until('the log', sub { shell('eppctl doctor')->{stdout} =~ /^aof +ok/m });
$redis->stop('KILL');
$redis = start_redis();
like(shell('redis-cli set a b')->{stdout}, qr/NOAUTH/, 'nor write to it, also after a crash');
wait_until('the data', sub { !shell('eppctl show')->{status} });
is(shell('eppctl domain show first.example')->{status}, 0, 'which the domain outlives');
is_deeply([ map { $_->{check} } grep { $_->{status} ne 'ok' } @{ decode_json(shell('eppctl doctor --json')->{stdout}) } ],
	['zones'], "the doctor misses only the zone's name servers");

$t->finish;
