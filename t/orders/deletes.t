#!/usr/bin/perl

# Orders that delete and restore domains, and that take a host from the domains that use it.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Orders qw(:all);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process;

my $t = Harness->new(zones => [ priced('example'), 'free' ])->run;

$t->ctl(qw(registrar deposit), $_, 1000) for qw(ClientX ClientY);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

subtest 'delete and restore' => sub {
	create($x, $_)->expect(1000) for qw(a.example b.example c.example);
	add($x, 'a.example', statuses(domain => 'clientDeleteProhibited'))->expect(1000);
	$t->ctl(qw(domain lock a.example));
	told($x);
	changes_nothing($t, [ 'domain delete a.example --dry-run', qr/^would delete domain a.example/ ],
		[ 'domain restore a.example', qr/is not deleted/ ]);

	$t->ctl(qw(domain delete), $_) for qw(a.example c.example);
	is(info($x, 'a.example')->grace, 'redemptionPeriod', 'into redemption, even in the add grace period');
	unlike(info($x, 'a.example')->statuses, qr/DeleteProhibited/, 'the delete prohibitions are gone');
	is(restore_request($x, 'a.example')->code, 2304, 'the lock that is left stops its sponsor from restoring it');
	changes_nothing($t, [ 'domain delete a.example', qr/--purge/ ]);

	$t->ctl(qw(domain delete b.example --purge));
	is(info($x, 'b.example')->code, 2303, 'purged');

	my @messages = $x->messages;

	is(join(' ', map { $_->texts('changePoll:changeData/@state | //changePoll:operation/@op') } @messages),
		'after after before purge', 'of a purged domain its sponsor sees the state before');

	advance($t, '32d');
	is(info($x, 'a.example')->grace, 'pendingDelete', 'too late for a registrar');
	$t->ctl(qw(domain restore a.example));
	advance($t, '10d');
	is(info($x, 'a.example')->code . ' ' . info($x, 'c.example')->code, '1000 2303', 'but not for the operator');
	is(told($x), 'restore:report, panData', 'messages');
	unlike(bookings($t, ClientX => 'a.example'), qr/restore/, 'at no charge');

	create($x, 'd.example')->expect(1000);
	advance($t, '6d');
	$x->domain(delete => 'd.example')->expect(1001);
	$t->ctl(qw(domain delete d.example --purge));
	is(told($x), 'panData, delete:purge', "an early purge ends the sponsor's own delete");
};

subtest 'a domain whose hosts others use' => sub {
	create($x, 'bad.example')->expect(1000);
	$x->host(create => "ns$_.bad.example", addresses("192.0.2.$_"))->expect(1000) for 1, 2;
	$y->host(create => 'ns.example.net')->expect(1000);
	add($x, 'bad.example', name_servers('ns1.bad.example'))->expect(1000);
	create($y, $_, name_servers(qw(ns1.bad.example ns2.bad.example ns.example.net)))->expect(1000)
		for qw(locked.example leaving.example);
	$t->ctl(qw(domain lock), $_) for qw(locked.example bad.example);
	transfer($x, 'leaving.example', 'request')->expect(1001);
	told($_) for $x, $y;

	changes_nothing($t, [ 'domain delete bad.example', qr/ns1.bad.example; --unlink/ ],
		[ 'host delete ns1.bad.example', qr/--unlink/ ],
		[ 'domain delete bad.example --unlink --dry-run', qr/(?=.*would update domain locked.example).*would delete host ns2/s ]);

	$t->ctl(qw(domain delete bad.example --unlink --reason Phishing));
	is(published($t, example => $_), "$_ NS ns.example.net", "$_ keeps its other name server") for qw(locked.example leaving.example);
	like(info($y, 'leaving.example')->statuses, qr/pendingTransfer/, 'and what is pending');
	is(told($y), 'update, update', 'one message for each domain');
	$t->ctl(qw(domain restore bad.example));
	is($x->host(info => 'ns1.bad.example')->code, 2303, 'the hosts are gone for good');
};

subtest 'killed and repeated, while others link' => sub {
	$x->host(create => 'ns.abuse.net')->expect(1000);
	create_many($y, [ map {"d$_.free"} 1 .. 1500 ], name_servers('ns.abuse.net'));

	my $order = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(host delete ns.abuse.net --unlink) ],
		env => $t->registry->environment);

	1 while $x->host(info => 'ns.abuse.net')->statuses !~ /pendingDelete/ && $order->is_running;
	$order->stop('KILL');
	is(create($x, 'late.free', name_servers('ns.abuse.net'))->code, 2304, 'it takes no new links');
	$t->ctl('verify');

	is(meanwhile($t, sub { $t->ctl(qw(host delete ns.abuse.net --unlink)) },
		sub { create($_[0], "n$_[1].free", name_servers('ns.abuse.net'))->expect(2303, 2304) }), 0, 'nor during the second run');
	is($x->host(info => 'ns.abuse.net')->code, 2303, 'it is gone');
	is($y->poll->text('epp:msgQ/@count'), 1500, 'each domain was changed once');
};

$t->finish;
