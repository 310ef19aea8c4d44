#!/usr/bin/perl

# The sandbox of "make run", as a user who is not root.

use strict;
use warnings;

use File::Temp;
use IO::Socket::IP;
use Test::More;

use Harness;
use Test::Nginx::EPP;
use Test::Nginx::EPP::Lookup qw(rdap whois);
use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until);

plan skip_all => 'the sandbox runs the system\'s nginx' if $ENV{TEST_NGINX_BINARY} && !$ENV{EPP_SANITIZE};

# Root gives a copy to nobody, who may not be able to read the checkout.
my $dir = File::Temp->newdir('epp-sandbox-XXXXXX', TMPDIR => 1);
my @as_user = $> == 0 ? qw(setpriv --reuid=65534 --regid=65534 --clear-groups) : ();
my $run = "$dir/my run";

mkdir "$dir/build";
capture([ qw(cp -r), map({ Harness->root . "/$_" } qw(tools docs backend www)), "$dir" ]);
capture([ 'cp', map({ Harness->build . "/$_" } qw(eppctl ngx_stream_epp_module.so)), "$dir/build" ]);
capture([ qw(chown -R 65534), "$dir" ]) if @as_user;

# It takes the next three ports too.
my @ports = map { free_port() } 1 .. 4;

@ports = (@ports[ 1 .. 3 ], free_port()) while $ports[3] != $ports[0] + 3;

my $port = $ports[0];
my @sandbox = (@as_user, qw(env -C), "$dir", qw(tools/sandbox build), $run, $port);

sub start {
	unlink "$dir/output";

	my $sandbox = Test::Nginx::EPP::Process->start(\@sandbox, stdout => "$dir/output");

	wait_until('the sandbox', sub { read_file("$dir/output") =~ /^try:.*\n/m || !$sandbox->is_running });
	like(read_file("$dir/output"), qr/^ready: .*127\.0\.0\.1:$port\b/m, 'ready') or die "no sandbox\n";

	return $sandbox;
}

sub stops {
	my ($sandbox, $signal) = @_;
	my @pids = map { read_file("$run/$_.pid") =~ /(\d+)/ } qw(nginx redis);

	is(kill(0, @pids), 2, 'nginx.pid and redis.pid');
	is($sandbox->stop($signal), 0, "SIG$signal");

	return is(kill(0, @pids), 0, 'stops both');
}

sub session {
	my ($id) = @_;
	my $client = Test::Nginx::EPP->new(port => $port, ca => "$run/ca.pem", cert => "$run/$id.pem");

	$client->login($id, read_file("$run/$id.password") =~ s/\n//r)->expect(1000);

	return $client;
}

my $sandbox = start();
my ($hint) = read_file("$dir/output") =~ /^try: +(.*)/m;

ok(-e "$run/$_", $_) for qw(nginx.conf redis.sock error.log);
is((stat "$run/$_")[2] & oct 77, 0, "$_ is private") for qw(ClientX.pem ClientX.password epp.secret ca.key redis redis.sock);
like(capture([ @as_user, qw(env -C), "$dir", qw(sh -c), $hint ])->{stdout}, qr/code="1000"/, 'the command to try');
is(join(' ', session('ClientY')->domain(check => [qw(first.example first.test)])->texts('domain:name/@avail')),
	'0 1', 'both registrars, both zones');
like(capture([ @as_user, "$run/eppctl", qw(registrar show ClientY) ])->{stdout}, qr/max-sessions +200/, 'eppctl');

my ($base) = read_file("$dir/output") =~ m{^RDAP: +(https://\S+/rdap/)}m;

is(rdap('domain/first.example', base => $base, ca => "$run/ca.pem")->{status}, 200, 'RDAP, at the address that it prints');
like(rdap('', base => $base =~ s{rdap/$}{}r, ca => "$run/ca.pem")->{body}, qr/<html/, 'the look-up page');
like(whois('first.example', port => read_file("$dir/output") =~ /^WHOIS: .* -p (\d+)/m), qr/^Registrar: ClientX/m, 'WHOIS');

my $second = capture(\@sandbox);

like("$second->{status} $second->{stderr}", qr/^1 .*running .* already/, 'a second run is refused');

# Its listeners have "reuseport", so nginx itself would not notice.
$second = capture([ @sandbox[ 0 .. $#sandbox - 2 ], "$dir/other", $port ]);
like("$second->{status} $second->{stderr}", qr/^1 .*port $port is in use/s, 'and so is another sandbox on its port');
stops($sandbox, 'INT');

my @squatters = map { IO::Socket::IP->new(LocalHost => '127.0.0.1', LocalPort => $_, Listen => 1, ReuseAddr => 1) } @ports[ 2, 3 ];

$sandbox = start();
like(read_file("$dir/output"), qr/$ports[2] is taken.*\n.*$ports[3] is taken/, 'it runs without the ports that are taken');
is(session('ClientX')->domain(info => 'first.example')->code, 1000, 'the next run finds the data');
stops($sandbox, 'TERM');

done_testing();
