#!/usr/bin/perl

# A damaged key fails the commands that need it, whole, and no others.

use strict;
use warnings;

use Test::More;

use Faults qw(create_frame);
use Test::Nginx::EPP::Frame qw(auth_info);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Faults->new(workers => 1, registrars => [qw(ClientX ClientY)], settings => ['login-security=on'],
	directives => 'epp_login_delay 0;')->run;
my $redis = $t->redis;

$t->ctl(qw(registrar deposit ClientY 100));

my @x = map { $t->session('ClientX') } 1 .. 3;
my $y = $t->session('ClientY');

sub has     { my ($name) = @_; return $redis->command(EXISTS => "{TEST}domain:$name") }
sub balance { my ($id) = @_; return $redis->command(HGET => '{TEST}balances', $id) }
sub code    { my ($session) = @_; my $response = $session->receive; return $response ? $response->code : 'closed' }

# Runs the test while a list stands in the key's place.
sub with_damaged {
	my ($key, $test) = @_;
	my $existed = $redis->command(EXISTS => "{TEST}$key");

	$redis->command(RENAME => "{TEST}$key", 'aside') if $existed;
	$redis->command(RPUSH => "{TEST}$key", 'damage');
	$test->();
	$redis->command($existed ? (RENAME => 'aside') : 'DEL', "{TEST}$key");

	return;
}

$x[0]->request(create_frame('a.example'))->expect(1000);

with_damaged('domain:a.example', sub {
	is($x[0]->domain(check => [qw(b.example a.example)])->code, 2400, 'a record of the wrong type is not free');
	is($x[0]->domain(info => 'a.example')->code, 2400, 'nor missing');
	is($y->request(create_frame('a.example'))->code, 2400, 'nor can it be created');
	like($t->error_log, qr/"(?:domain:)?a.example" is damaged/, 'the log names it');
	like($t->try_ctl(qw(domain show a.example))->{stderr}, qr/is damaged/, 'and so does eppctl');

	$redis->command(qw(ACL SETUSER default -exists));
	is(join(' ', map { $x[0]->domain(info => "$_.example")->code } qw(b a b)), '2303 2400 2303', 'also without EXISTS');
	$redis->command(qw(ACL SETUSER default +exists));
});

my ($before_x, $before_y) = map { balance($_) } qw(ClientX ClientY);

with_damaged('ledger:ClientY', sub {
	kill STOP => $t->workers;
	$y->send_frame(create_frame('y.example'));
	$x[$_]->send_frame(create_frame("x$_.example")) for 0 .. 2;
	kill CONT => $t->workers;

	is(join(' ', map { code($_) } $y, @x), '2400 1000 1000 1000', 'in a group, only the one with the ledger fails');
	is(join(' ', map { has("$_.example") } qw(y x0 x1 x2)), '0 1 1 1', 'as the repository shows');
	is(join(' ', $before_y - balance('ClientY'), $before_x - balance('ClientX')), '0 300', 'and the balances');
	like($t->error_log, qr/"\{TEST\}ledger:ClientY" cannot be used: WRONGTYPE/, 'the log names the key');
});

sub is_refused_whole {
	my ($name) = @_;
	my $session = $t->session('ClientX');

	$session->send_frame(create_frame('whole.example'));

	return is(join(' ', code($session), has('whole.example')), '2400 0', $name);
}

$before_x = balance('ClientX');
with_damaged($_, sub { is_refused_whole("a create that needs \"$_\"") }) for qw(journal due balances);
is(balance('ClientX'), $before_x, 'none of them was charged');

for my $value ('1e9', '09', '9223372036854775808') {
	$redis->command(HSET => '{TEST}balances', ClientX => $value);
	is_refused_whole("a balance of $value");
}

$redis->command(HSET => '{TEST}balances', ClientX => $before_x);

for my $key (qw(queue:ClientX serial)) {
	with_damaged($key, sub {
		like($t->try_ctl(qw(message send ClientX hello))->{stderr}, qr/$key" cannot be used(?!.*may not)/, "a message and \"$key\"");
	});
}

$t->client('ClientX')->login(ClientX => 'wrong-password')->expect(2200);

with_damaged($redis->command(KEYS => '{TEST}failed-logins:*')->[0] =~ s/.*\}//r, sub {
	is($t->client('ClientX')->login(ClientX => 'wrong-password')->code, 2200, 'a wrong password without its tally');
});

with_damaged('sessions:ClientY', sub {
	$y->logout;
	$x[$_]->logout for 1, 2;
	ok(wait_until('the lease', sub { $redis->command(HVALS => '{TEST}sessions:ClientX')->[0] =~ /^1 / }, 10),
		'the sessions of others are still counted');
});

$t->session('ClientY')->request(create_frame('0.example'))->expect(1000);
$t->stop;

with_damaged('ledger:ClientY', sub {
	$before_x = balance('ClientX');
	$t->try_ctl(qw(clock advance 367d));
	is($before_x - balance('ClientX'), 400, 'what falls due for others is done');
});

$t->ctl(qw(clock advance 2h));
is($before_y - balance('ClientY'), 200, 'and the rest once the key is mended');

$t->finish;
