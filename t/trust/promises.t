#!/usr/bin/perl

# What is quoted or announced is what happens, whatever falls due in between.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(zones => [ priced(qw(example period-min=1m)), priced(qw(lapsing at-expiry=redemption)),
	priced(qw(graceless auto-renew-grace=0)), priced('held') ])->run;

$t->ctl(qw(registrar deposit), $_, 10_000) for qw(ClientX ClientY);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

# Creates a domain, and moves the clock to so many days after its expiry, which it returns.
sub aged {
	my ($name, $days) = @_;
	my $expiry = create($x, $name)->expect(1000)->text('domain:exDate');

	advance($t, seconds($expiry) - seconds(now($t)) + $days * 86_400 . 's');

	return $expiry;
}

sub booked_since_create { my ($name) = @_; return bookings($t, 'ClientX', $name) =~ s/^create \S+ ?//r }

# The paResult of each message about that command.
sub outcomes {
	my ($response) = @_;
	my $id = $response->text('epp:trID/epp:svTRID');

	return join ' ', map { $_->text('//@paResult') } grep { ($_->text('domain:paTRID/epp:svTRID') // '') eq $id } $x->messages;
}

subtest 'a restore of an expired domain' => sub {
	my $expiry = aged('a.lapsing', 1);

	is(quote($x, 'a.lapsing', 'restore'), '47.00', 'is quoted with its year');
	is(restore_for($x, 'a.lapsing', '40.00')->code, 2004, 'which must be accepted too');
	restore_for($x, 'a.lapsing', '47.00')->expect(1000);
	$t->ctl(qw(zone set lapsing price-renew=99));
	is(restore_report($x, 'a.lapsing')->text('fee:fee'), '7.00', 'the report books the year at the price of the request');
	is(booked_since_create('a.lapsing'), 'restore -40.00, renew -7.00', 'and nothing more');
	is(expiry($x, 'a.lapsing'), plus_years($expiry, 1), 'for one year');
	$t->ctl(qw(zone set lapsing price-renew=7));
};

subtest 'one that expires before its report' => sub {
	my $expiry = aged('b.lapsing', -3);
	my $deleted = $x->domain(delete => 'b.lapsing')->expect(1001);

	is(quote($x, 'b.lapsing', 'restore'), '47.00', 'is quoted with its year too');
	restore_for($x, 'b.lapsing', '47.00')->expect(1000);
	advance($t, '5d');
	restore_report($x, 'b.lapsing')->expect(1000);
	is(booked_since_create('b.lapsing') . ' ' . expiry($x, 'b.lapsing'), 'restore -40.00, renew -7.00 ' . plus_years($expiry, 1),
		'and costs that');
	is(outcomes($deleted), '0', 'the delete is reported as not done');
};

subtest 'a restore and the balance' => sub {
	aged('c.lapsing', 1);

	my $all = balance($t, 'ClientX');

	$t->ctl(qw(registrar deposit ClientX --), 46 - $all);
	is(restore_request($x, 'c.lapsing')->code, 2104, 'the request needs cover for all of it');
	$t->ctl(qw(registrar deposit ClientX 1));
	restore_request($x, 'c.lapsing')->expect(1000);
	advance($t, '8d');
	is(booked_since_create('c.lapsing'), 'restore -40.00', 'without a report there is no year to pay for');

	$t->ctl(qw(registrar deposit ClientX 40));
	restore_request($x, 'c.lapsing')->expect(1000);
	$t->ctl(qw(registrar deposit ClientX -- -7));
	is(restore_report($x, 'c.lapsing')->code, 1000, 'a report is not refused for what was spent meanwhile');
	$t->ctl(qw(registrar deposit ClientX 10000));
};

subtest 'a restore of a premium name' => sub {
	aged('gold.lapsing', 1);
	$t->ctl(qw(premium load lapsing), write_file($t->path('premium'), "gold,500\n"));
	is(quote($x, 'gold.lapsing', 'restore'), '540.00', 'is quoted with its own renewal');
	is(restore_request($x, 'gold.lapsing')->code, 2003, 'which is never charged unasked');
};

for my $case ([ 'late.example', 43, 10, 'auto-renew grace ends' ], [ 'due.example', -2, 2, 'the domain expires' ],
	[ 'due.graceless', -2, 1, 'it expires with no grace' ], [ 'due.lapsing', -2, 1, 'it would lapse' ])
{
	my ($name, $days, $years, $event) = @$case;
	my $expiry = aged($name, $days);
	my $announced = transfer($y, $name, 'request', period($years))->expect(1001)->text('domain:exDate');

	advance($t, '6d');
	is("$announced " . expiry($y, $name), join(' ', (plus_years($expiry, $years)) x 2), "a transfer during which $event");
	is(booked_since_create($name), 'autoRenew -7.00, autoRenewPeriod-credit 7.00', 'the loser pays for no year');
}

subtest 'other transfers' => sub {
	aged('a.example', 43);
	is(transfer($y, 'a.example', 'request', period(1, 'm'))->code, 2306, 'a period that is over before the transfer is');
	transfer($y, 'a.example', 'request')->expect(1001);
	advance($t, '4d');
	transfer($x, 'a.example', 'reject')->expect(1000);
	$x->domain(delete => 'a.example')->expect(1001);
	is(booked_since_create('a.example'), 'autoRenew -7.00', 'a rejected one lengthens no grace period');

	create($x, 'b.example', period(10))->expect(1000);
	advance($t, '27d');

	my $announced = transfer($y, 'b.example', 'request')->text('domain:exDate');

	advance($t, '5d');
	is(expiry($y, 'b.example'), $announced, 'one at the horizon gets the announced date');
};

subtest 'a renewal under review' => sub {
	my $expiry = aged('a.held', -2);

	$t->ctl(qw(zone set held), 'review=renew,delete');

	my $renewed = renew($x, 'a.held')->expect(1001);

	$t->ctl(qw(zone set held period-default=3y));
	advance($t, '60d');
	$t->ctl(qw(review approve domain a.held));
	is(expiry($x, 'a.held'), plus_years($expiry, 1), 'gives the year that was paid for, though the domain has expired');
	is(booked_since_create('a.held'), 'renew -7.00, autoRenew -7.00, autoRenewPeriod-credit 7.00', 'and no other');
	is(outcomes($renewed), '1', 'it is reported once');

	my $deleted = $x->domain(delete => 'a.held')->expect(1001);

	$t->ctl(qw(review approve domain a.held));
	advance($t, '36d');
	is(info($x, 'a.held')->code . ' ' . outcomes($deleted), '2303 1', 'and so is a reviewed delete, with its purge');
};

$t->finish;
