#!/usr/bin/perl

# Commits of one turn of the loop share a request, and each still gets its own true answer.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ 'free', [qw(paid price-create=10.00)] ], workers => 1)->run;

my @sessions = map { $t->session('ClientX') } 1 .. 8;
my ($worker) = $t->error_log =~ /start worker process (\d+)/;
my $x = $sessions[0];

sub frame {
	my ($kind, $verb, $name, @rest) = @_;

	return command(element($verb => element("$kind:$verb", name_of($kind, $name), @rest)));
}

sub create { my ($name, @rest) = @_; return frame(domain => create => $name, @rest, auth_info('domain')) }

# The worker finds them all waiting.
sub at_once {
	my (@frames) = @_;

	kill STOP => $worker;
	$sessions[$_]->send_frame($frames[$_]) for 0 .. $#frames;
	kill CONT => $worker;

	return map { $sessions[$_]->receive } 0 .. $#frames;
}

sub codes    { my (@responses) = @_; return join ' ', sort map { $_->code } @responses }
sub balances { my (@responses) = @_; return join ' ', sort { $a <=> $b } map { $_->texts('fee:balance') } @responses }

sub increments {
	my ($calls) = $t->redis->command(qw(INFO commandstats)) =~ /^cmdstat_hincrby:calls=(\d+)/m;

	return $calls;
}

$t->ctl(qw(registrar deposit ClientX 115.00));
$x->host(create => 'ns.example.net')->expect(1000);

my $before = increments();
my @paid = at_once(map { create("a$_.paid", name_servers('ns.example.net')) } 1 .. 8);

is(codes(@paid), join(' ', (1000) x 8), 'eight creates');
cmp_ok(increments() - $before, '<', 16, 'share the changes of a link count and a balance');
is(balances(@paid), '35.00 45.00 55.00 65.00 75.00 85.00 95.00 105.00', 'and each shows its own balance');
is(scalar(grep { $_->{action} eq 'create' && $_->{kind} eq 'domain' } @{ $t->ctl_json('log') }), 8, 'and is in the journal');

@paid = at_once(map { create("b$_.paid") } 1 .. 8);

is(codes(@paid), '1000 1000 1000 2104 2104 2104 2104 2104', 'as many pass as the money covers');
is(balances(@paid), '5.00 15.00 25.00', 'down to the last of it');

is(codes(at_once(create('c.paid'), create('c.free'))), '1000 2104', 'a refusal holds up no other');
is(codes(at_once((create('d.free')) x 4, (create('e.free')) x 4)), '1000 1000' . ' 2302' x 6, 'one winner for each name');

my $lock = element('host:add', statuses(host => 'clientDeleteProhibited'));

$x->host(create => 'old.example.net')->expect(1000);
like(codes(at_once(create('f.free', name_servers('old.example.net')), frame(host => delete => 'old.example.net'))),
	qr/^1000 230[35]$/, 'a link and a delete do not both pass');
is(codes(at_once((frame(host => update => 'ns.example.net', $lock)) x 2, create('g.free', name_servers('ns.example.net')))),
	'1000 1000 2306', 'nor the same change twice');

my @mixed = at_once((map { frame(domain => delete => "a$_.paid") } 1 .. 3), map { create("h$_.paid") } 1 .. 5);
my $bought = grep { $_->code == 1000 } @mixed[ 3 .. 7 ];

is($t->ctl_json(qw(registrar show ClientX))->{balance}, sprintf('%.2f', 35 - 10 * $bought), 'credits and charges add up');
unlike(balances(@mixed), qr/-/, 'and the balance is never overdrawn on the way');

$t->finish;
