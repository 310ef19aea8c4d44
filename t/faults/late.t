#!/usr/bin/perl

# Commits that are held up on their way to Redis. One that was given up never runs afterwards.

use strict;
use warnings;

use Test::More;
use Time::HiRes qw(sleep);

use Faults qw(create_frame info);
use Relay qw($COMMIT);

my $t = Faults->new(workers => 1, settings => ['login-security=on'],
	directives => 'epp_login_delay 0;');
my $redis = $t->redis;
my $relay = Relay->new($redis);

$t->reach([ $relay->address ])->run;
$t->session('ClientX')->request(create_frame('first.example'))->expect(1000);

for my $fault (qw(delay sever)) {
	my $x = $t->session('ClientX');

	$relay->arm($fault => $COMMIT);
	$x->send_frame(create_frame("$fault.example"));
	ok($x->is_closed, "$fault: a create gets no response");
	$relay->release;
	is($t->session('ClientX')->domain(info => "$fault.example")->code, 2303, "$fault: and never happens");
}

is($t->ctl_json(qw(registrar show ClientX))->{balance}, '999999.00', 'neither was charged');

$relay->arm(sever => $COMMIT);
like($t->try_ctl(qw(zone add test))->{stderr}, qr/may or may not have been made/, 'eppctl gives one up');
$relay->release;
unlike($t->ctl(qw(zone list)), qr/test/, 'which never happens either');

# Redis's clock has to pass the deadline, which is half the timeout.
my $x = $t->session('ClientX');

$redis->command(qw(CONFIG RESETSTAT));
$t->hold_commit(sub { $x->send_frame(create_frame('slow.example')) }, sub { sleep 1 });
is($x->receive->code, 1000, 'a late commit that is still waited for succeeds');
like(info($redis, 'errorstat_TRYAGAIN'), qr/count=[1-9]/, 'by being sent again');

sub failed_logins {
	my ($key) = @{ $redis->command(KEYS => '{TEST}failed-logins:*') };

	return $redis->command(HGET => $key, 'ClientX');
}

$t->client('ClientX')->login(ClientX => 'wrong-password')->expect(2200);
$relay->arm(cut => 'EXPIRE\r\n');
is($t->client('ClientX')->login(ClientX => 'wrong-password')->code, 2200, 'a failed login whose tally is cut off');
ok($relay->has_struck, 'after Redis has run it');
is(failed_logins(), 2, 'is counted once');

$t->finish;
