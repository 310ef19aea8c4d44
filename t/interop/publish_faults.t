#!/usr/bin/perl

# eppctl zone publish: refusals, outages, and the guard against emptying a zone.

use strict;
use warnings;

use HTTP::Tiny;
use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Lifecycle;
use NameServer;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);
use Test::Nginx::EPP::Redis;

my $t = Harness->new(zones => [ [qw(example name-servers=ns.example.net)], 'other' ], workers => 1,
	redis => Test::Nginx::EPP::Redis->new(args => [qw(--appendonly yes)]),
	http => 'server { listen 127.0.0.1:%%PORT_1%%; location / { epp_metrics; } }')->run;
my $x = $t->session('ClientX');
my $knot = NameServer->new($t, 'example');
my $n = 0;

sub register { return create($x, 'd' . ++$n . '.example', name_servers('ns.example.net'))->expect(1000) }
sub told     { my ($pattern, $name) = @_; return ok(wait_until($name, sub { $knot->told =~ $pattern }), $name) }

sub lag {
	my $text = HTTP::Tiny->new(proxy => undef, http_proxy => undef)->get('http://127.0.0.1:' . $t->port(1))->{content};
	my $server = $knot->address;

	return $text =~ /^epp_publish_lag_seconds\{repository="TEST",zone="example",server="\Q$server\E"\} (\d+)$/m ? $1 : -1;
}

sub with_key {
	my ($text, $zone) = @_;
	my $done = $t->try_ctl(qw(zone publish), $zone // 'example', '--to', $knot->address, '--once',
		'--tsig-file', write_file($t->path('key'), $text));

	return "$done->{status} $done->{stderr}";
}

$x->host(create => 'ns.example.net')->expect(1000);
register();
is_deeply(decode_json($knot->once('--json')->{stdout}), { zone => 'example', delegations => 1, updates => 1 }, '--once');
is($knot->served, $knot->exported, 'ends in step');
like($knot->once->{stdout}, qr/updates\W+0/, 'and then has nothing to send');

my ($secret) = read_file($knot->key) =~ /secret: (\S+)/;

is(with_key($_), '0 ', 'a key file: ' . s/\Q$secret\E/SECRET/r =~ s/\s+/ /gr) for "hmac-sha256:registry:$secret\r\n", "registry.:$secret",
	qq(// ours\nkey "registry" {\n\talgorithm HMAC-SHA256;\n\tsecret "$secret";\n};\n);
like(with_key('registry:' . 'A' x 44), qr/^1 .*another secret for the key "registry"/, 'a wrong secret');
like(with_key("stranger:$secret"), qr/^1 .*does not take the key "stranger"/, 'a wrong name');
like(with_key("registry:$secret", 'other'), qr/^1 .*the zone other|ACL of other/, 'a zone that the server lacks');
like(with_key("registry:$secret", 'nowhere'), qr/^1 .*There is no zone nowhere/, 'a zone that the registry lacks');

for my $bind (0, 1) {
	like(NameServer->new($t, 'example', bind => $bind, allow => 'transfer')->once->{stderr}, qr/(?=.*ACL).*update/,
		'an ACL without updates');
}

{
	local $t->registry->{env} = { LD_PRELOAD => (glob '/usr/lib/*/faketime/libfaketime.so.1')[0], FAKETIME => '+1h',
		ASAN_OPTIONS => ($ENV{ASAN_OPTIONS} // '') . ':verify_asan_link_order=0' };

	like($knot->once->{stderr}, qr/has a clock that is more than 300 s from this one/, 'a wrong clock');
}

is(lag(), -1, 'no lag is reported for --once');

$knot->stop;
$t->redis->stop;

my $publisher = $knot->publisher;

told(qr/cannot reach Redis/, 'it waits for Redis');
$t->redis->start;
told(qr/waiting: the name server at \S+ cannot be reached: Connection refused/, 'and for the name server');
wait_until('nginx', sub { $x->domain(check => 'a.example')->code == 1000 });
register();
$knot->start->follows('and then catches up');
ok(wait_until('the lag', sub { lag() >= 0 }), 'its lag is a metric');

$knot->stop('KILL');
register();
ok(wait_until('the lag', sub { lag() >= 2 }), 'which grows while the server is away');
unlink glob $knot->path('journal/*');
$knot->start->follows('a server that comes back with an old zone');
ok(wait_until('the lag', sub { lag() < 2 }), 'the lag falls');

$publisher->signal('STOP');
register();
$t->ctl(qw(log archive), $t->path('archive'), qw(--until 0s));
$publisher->signal('CONT');
told(qr/starting over: the journal was trimmed/, 'a journal that was trimmed past it');
$knot->follows('loses nothing');

# As a fail-over to a replica that was behind.
$t->redis->command('SAVE');
register();
$knot->follows('a change');
$t->redis->stop('KILL');
$t->redis->{args} = [];
$t->redis->start;
unlike($knot->exported, qr/^d$n\./m, 'that Redis then loses');
$knot->follows('goes from the name server too');

wait_until('nginx', sub { $x->domain(check => 'a.example')->code == 1000 });

my $few = write_file($t->path('few'), $t->ctl('dump'));

create_many($x, [ map {"many$_.example"} 1 .. 101 ], name_servers('ns.example.net'));
$knot->follows('101 more domains');

my $before = $knot->served;

$t->stop;
$t->ctl(qw(load --replace), $few);
wait_until('the publisher to stop', sub { !$publisher->is_running });
is($publisher->finish, 1, 'an old dump stops it');
told(qr/would remove 101 of the 105 delegations of example.*--force/, 'and it says why');
is($knot->once->{status}, 1, 'also when it starts again');
is($knot->served, $before, 'the zone is untouched');

sub strays { return $knot->edit(map {"add stray$_.example. 60 NS ns.example.net."} 1 .. 101) }

for my $options ('--force', '--max-removed 101', '--max-removed-percent 97') {
	is($knot->once(split ' ', $options)->{status} . $knot->served, '0' . $knot->exported, "$options lets it go on");
	strays();
}

is($knot->once(qw(--max-removed-percent 96))->{status}, 1, 'but not a share just below');

$t->finish;
