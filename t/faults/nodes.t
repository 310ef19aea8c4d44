#!/usr/bin/perl

# Two nodes on one repository: the same answers at once, and one count of sessions.

use strict;
use warnings;

use Test::More;

use Faults qw(create_frame);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Faults->new(registrars => [qw(ClientX ClientY)])->run;
my $u = Faults->new(registry => $t->registry, workers => 1)->run;
my @sessions = map { $_->session('ClientX') } $t, $u;

for my $n (1 .. 20) {
	$_->send_frame(create_frame("race$n.example")) for @sessions;
	is(join(' ', sort map { $_->receive->code } @sessions), '1000 2302', "one node wins name $n");
}

$sessions[0]->domain(update => 'race1.example', element('domain:add', statuses(domain => 'clientHold')))->expect(1000);
is($sessions[1]->domain(info => 'race1.example')->statuses, 'clientHold inactive', 'the other sees a change at once');

$t->ctl(qw(zone add test));
is($_->domain(check => 'a.test')->text('domain:name/@avail'), 1, 'a node serves a new zone at once') for @sessions;

sub login {
	my ($node, $kept) = @_;
	my $client = $node->client('ClientY');

	push @$kept, $client;

	return $client->login(ClientY => $t->registry->password('ClientY'))->code;
}

my (@here, @there);

$t->ctl(qw(registrar set ClientY max-sessions=2));
is(login($t, \@here), 1000, 'a session on one node');
is(login($u, \@there), 1000, 'one on the other');
is(login($_, []), 2502, 'a third on neither') for $t, $u;

$t->survives('kill -9 of a node\'s worker', sub { kill KILL => $u->workers }, ports => [ $t->port, $u->port ]);

ok(wait_until('the lease to run out', sub { login($t, \@here) == 1000 || !sleep 1 }), 'its session frees itself');
is(login($u, []), 2502, 'and those that live still count');

$u->stop;
$t->finish;
