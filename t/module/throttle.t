#!/usr/bin/perl

# Nobody can starve a registrar or lock it out: delays, turns at hashing, and allow-lists.

use strict;
use warnings;

use IO::Select;
use Test::More;
use Time::HiRes qw(time);

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)], connections => 1024)->run(<<'EOF');
server {
    %%SERVER_0%%
    epp_login_delay 600ms;
}

server {
    %%SERVER_1%%
    epp_login_delay        0;
    epp_login_timeout      10m;
    epp_max_pending_logins 300;
}

server {
    %%SERVER_2%%
    epp_max_pending_logins 2;
}
EOF

sub delays { return join ' ', $t->error_log =~ /delaying a login by (\d+) ms/g }

sub login_frame {
	my ($id, $password) = @_;

	return command(element(login => element(clID => $id), element(pw => $password),
		element(options => element(version => '1.0'), element(lang => 'en')),
		element(svcs => element(objURI => 'urn:ietf:params:xml:ns:domain-1.0'))));
}

subtest 'failed logins' => sub {
	my $guess = sub { $t->client('ClientY', from => '127.0.0.2')->login('ClientX', 'a-guess')->expect(2200) };

	$guess->() for 1 .. 3;
	is(delays(), '', 'three failures are free');

	my $started = time;

	$guess->() for 1 .. 3;
	is(delays(), '250 500 600', 'then the delay doubles, up to the limit, over all connections');
	cmp_ok(time - $started, '>=', 1.3, 'and is waited out');

	$t->session('ClientX', from => '127.0.0.2');
	$t->session('ClientY', from => '127.0.0.3');
	is(delays(), '250 500 600', 'the victim is not delayed, nor a neighbour or another address');

	$t->session('ClientY', from => '127.0.0.2');
	$guess->();
	is(delays(), '250 500 600 600 600', 'the right password still works, but does not clear the count');
};

subtest 'connections that have not logged in' => sub {
	my %at = (port => $t->port(2), from => '127.0.0.4');
	my @waiting = map { $t->client('ClientY', %at) } 1 .. 2;
	my $extra = $t->client('ClientY', %at);

	is($extra->greeting->code, 2502, 'one too many is refused');
	like($extra->greeting->reason, qr/not logged in are limited to 2/, 'with the reason');
	ok($extra->is_closed, 'and closed');
	ok($t->session('ClientX', %at), 'another certificate at that address gets in');

	$waiting[0]->login('ClientY', $t->registry->password('ClientY'))->expect(1000);
	is($t->client('ClientY', %at)->greeting->count('epp:greeting'), 1, 'a login frees a place');
};

subtest 'a flood of logins' => sub {
	my %at = (port => $t->port(1), from => '127.0.0.5');

	$t->ctl(qw(set password-cost=12));

	my @flood = map { $t->client('ClientZ', %at) } 1 .. 290;
	my $x = $t->client('ClientX', %at);
	my ($worker) = $t->error_log =~ /start worker process (\d+)/;

	# All of them reach the worker in one turn of its loop.
	kill STOP => $worker;
	$_->send_frame(login_frame('Nobody', 'a-guess')) for @flood;
	kill CONT => $worker;
	wait_until('the queue to fill', sub { $t->error_log =~ /too many logins are waiting/ });

	is($x->login('ClientX', $t->registry->password('ClientX'))->code, 1000, 'a registrar logs in');

	my $answered = () = IO::Select->new(map { $_->handle } @flood)->can_read(0);

	cmp_ok($answered, '<', 290, 'ahead of those who came before it');

	my %codes = map { $_->receive->code => 1 } @flood;

	is(join(' ', sort keys %codes), '2200 2400', 'the queue is bounded');
	$t->ctl(qw(set password-cost=10));
};

subtest 'a rate of commands' => sub {
	$t->ctl(qw(registrar set ClientX max-rate=20));

	my ($y, @x) = map { $t->session($_) } qw(ClientY ClientX ClientX);
	my $delayed = sub { scalar(() = $t->error_log =~ /delaying a command/g) };
	my $check = command(element(check => element('domain:check', name_of(domain => 'a.example'))));

	$x[0]->hello for 1 .. 50;
	$y->request($check)->expect(1000) for 1 .. 50;
	is($delayed->(), 0, 'hellos and other registrars are not counted');

	my $started = time;

	for my $session (@x) { $session->send_frame($check) for 1 .. 20 }

	is(scalar(grep { $_->receive->code == 1000 } (@x) x 20), 40, 'no command is refused');
	cmp_ok(time - $started, '>=', 0.95, 'but its sessions share one rate, after a burst');

	$t->ctl(qw(registrar set ClientX max-rate=));
};

subtest 'allow-lists' => sub {
	my $login = sub { $t->client('ClientX', from => shift)->login('ClientX', $t->registry->password('ClientX')) };
	my $open = $t->session('ClientX', from => '127.0.0.9');

	$t->ctl(qw(registrar set ClientX), 'allow=2001:db8::/32,127.0.1.0/24,127.0.0.7');

	is($login->('127.0.1.200')->code, 1000, 'from a prefix');
	is($login->('127.0.0.7')->code, 1000, 'from an address');
	is($login->('127.0.0.8')->code, 2200, 'from elsewhere');
	like($t->error_log, qr/"ClientX" failed: its address is not on the registrar's list/, 'the log says why');
	is($open->poll->code, 2501, 'an open session from elsewhere is ended');
	like($t->try_ctl(qw(registrar set ClientX allow=10.0.0.0/33))->{stderr}, qr/a list such as/, 'a bad list');
};

subtest 'when nginx runs out of connections' => sub {
	my $small = Harness->new(registry => $t->registry, workers => 1, connections => 32)->run;
	my $early = $small->session('ClientY');
	my @silent = map { $small->client('ClientZ') } 1 .. 60;

	ok($silent[0]->is_closed, 'the oldest that has not logged in makes room');
	is($small->session('ClientY')->poll->code, 1300, 'so a registrar gets in');
	is($early->poll->code, 1300, 'and sessions stay');
};

$t->finish;
