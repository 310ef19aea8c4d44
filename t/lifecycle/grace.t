#!/usr/bin/perl

# The four grace periods of RFC 3915, and what a delete or a transfer within them gives back.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced('example'),
	priced(qw(brief add-grace=0 renew-grace=1d transfer-grace=2d auto-renew-grace=3d transfer-timeout=1h)) ])->run;

$t->ctl(qw(registrar deposit), $_, 1000) for qw(ClientX ClientY);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

create($x, 'new.example', period(2))->expect(1000);
is(info($x, 'new.example')->grace, 'addPeriod', 'add grace');
is(info($t->session('ClientX', extensions => []), 'new.example')->count('epp:extension'), 0,
	'shown only to sessions that asked for the extension');
renew($x, 'new.example')->expect(1000) for 1, 2;
is(info($x, 'new.example')->grace, 'addPeriod renewPeriod', 'periods overlap, and each is listed once');
is($x->domain(delete => 'new.example')->code, 1000, 'a delete in add grace');
is(info($x, 'new.example')->code, 2303, 'is final at once');
is(bookings($t, ClientX => 'new.example'), 'create -20.00, renew -7.00, renew -7.00, '
	. 'addPeriod-credit 20.00, renewPeriod-credit 7.00, renewPeriod-credit 7.00', 'and credits everything');

create($x, "$_.example")->expect(1000) for qw(renewed moved young auto both lost late);

my %first = map { $_ => expiry($x, "$_.example") } qw(renewed moved auto both lost late);

transfer($y, 'young.example', 'request')->expect(1001);
transfer($x, 'young.example', 'approve')->expect(1000);
is(info($y, 'young.example')->grace, 'transferPeriod', 'a transfer ends add grace');
is($y->domain(delete => 'young.example')->code, 1001, 'so a delete leads to redemption');
is(bookings($t, ClientX => 'young.example'), 'create -10.00', 'and the create is not credited');

advance($t, '119h');
is(info($x, 'renewed.example')->grace, 'addPeriod', 'add grace lasts five days');
renew($x, 'renewed.example', period(3))->expect(1000);
$_->messages for $x, $y;
advance($t, '1h');
is(info($x, 'moved.example')->count('rgp:infData'), 0, 'and no longer');
is($x->poll->code, 1300, 'its end sends no message');

is($x->domain(delete => 'renewed.example')->code, 1001, 'a delete in renew grace');
is(expiry($x, 'renewed.example'), $first{renewed}, 'takes the years back');
is(bookings($t, ClientX => 'renewed.example'), 'create -10.00, renew -21.00, renewPeriod-credit 21.00',
	'and credits only them');

transfer($y, 'moved.example', 'request')->expect(1001);
transfer($x, 'moved.example', 'approve')->expect(1000);
is(expiry($y, 'moved.example'), plus_years($first{moved}, 1), 'a transfer adds a year');
$y->domain(delete => 'moved.example')->expect(1001);
is(expiry($y, 'moved.example'), $first{moved}, 'a delete in transfer grace takes it back');
is(bookings($t, ClientY => 'moved.example'), 'transfer -5.00, transferPeriod-credit 5.00', 'and credits it');

advance($t, '362d');
is(info($x, 'auto.example')->grace, 'autoRenewPeriod', 'auto-renew grace');
$x->domain(delete => 'auto.example')->expect(1001);
is(expiry($x, 'auto.example'), $first{auto}, 'a delete takes the automatic year back');
is(bookings($t, ClientX => 'auto.example'), 'create -10.00, autoRenew -7.00, autoRenewPeriod-credit 7.00',
	'and credits it');

renew($x, 'both.example', period(2))->expect(1000);
is(info($x, 'both.example')->grace, 'autoRenewPeriod renewPeriod', 'a renew in auto-renew grace');

transfer($y, 'lost.example', 'request')->expect(1001);
advance($t, '5d');
is(expiry($y, 'lost.example'), plus_years($first{lost}, 1), "a transfer's year replaces the automatic one");
is(info($y, 'lost.example')->grace, 'transferPeriod', 'and its grace');
is(bookings($t, ClientX => 'lost.example'), 'create -10.00, autoRenew -7.00, autoRenewPeriod-credit 7.00',
	'the losing registrar is credited');

$x->domain(delete => 'both.example')->expect(1001);
is(expiry($x, 'both.example'), plus_years($first{both}, 2), 'years whose grace is over stay');

advance($t, '35d');
transfer($y, 'late.example', 'request')->expect(1001);
advance($t, '5d');
is(expiry($y, 'late.example'), plus_years($first{late}, 1), 'a transfer that was requested in the grace replaces its year too');
is(bookings($t, ClientX => 'late.example'), 'create -10.00, autoRenew -7.00, autoRenewPeriod-credit 7.00',
	'with the same credit');

create($x, "$_.brief")->expect(1000) for qw(a b c);
is(info($x, 'a.brief')->grace, '', 'a zone without add grace');
renew($x, 'a.brief')->expect(1000);
transfer($y, 'b.brief', 'request')->expect(1001);

my $graces = sub { join '|', map { info($x, "$_.brief")->grace } qw(a b c) };

advance($t, '23h');
is($graces->(), 'renewPeriod|transferPeriod|', 'its own transfer time-out');
advance($t, '1h');
is($graces->(), '|transferPeriod|', 'renew grace');
advance($t, '25h');
is($graces->(), '||', 'transfer grace');
advance_to($t, expiry($x, 'c.brief'));
advance($t, '71h');
is($graces->(), '||autoRenewPeriod', 'and auto-renew grace,');
advance($t, '1h');
is($graces->(), '||', 'which ends after three days');

$t->finish;
