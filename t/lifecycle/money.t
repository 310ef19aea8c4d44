#!/usr/bin/perl

# Prices, balances, credit limits and statements.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced(qw(example period-min=1m)), 'free' ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

is(create($x, 'a.free')->code, 1000, 'prices are 0 until they are set');
is(create($x, 'a.example')->code, 2104, 'no credit by default');
is(info($x, 'a.example')->code, 2303, 'and nothing happened');

is($t->try_ctl(qw(registrar deposit ClientX), $_)->{status}, 1, "no deposit of '$_'") for qw(0 1.001 1e3 ten), '';
$t->ctl(qw(registrar deposit ClientX 25.50 --note), '=HYPERLINK("x"),1');
is(create($x, 'a.example', period(3))->code, 2104, 'a price is for each year');
is(create($x, 'a.example', period(13, 'm'))->code, 1000, 'a create');
is(balance($t, 'ClientX'), '14.67', 'months cost their share');

$t->ctl(qw(registrar set ClientX credit-limit=6.33));
is(renew($x, 'a.example', period(3))->code, 1000, 'down to the credit limit');
is(renew($x, 'a.example', period(1, 'm'))->code, 2104, 'and not past it');
is(create($x, 'b.free')->code, 1000, 'what is free still passes');

is(transfer($y, 'a.example', 'request')->code, 2104, 'a transfer is paid when it is requested');
$t->ctl(qw(registrar deposit ClientY 5));

for ([ $x, 'reject' ], [ $y, 'cancel' ]) {
	transfer($y, 'a.example', 'request')->expect(1001);
	transfer($_->[0], 'a.example', $_->[1])->expect(1000);
	is(balance($t, 'ClientY'), '5.00', "and refunded after a $_->[1]");
}

$t->ctl(qw(zone set example price-create=99 price-renew=99));
$x->domain(delete => 'a.example')->expect(1000);
is(balance($t, 'ClientX'), '25.50', 'a credit is what was paid, whatever the price is now');
$t->ctl(qw(zone set example price-create=1));

my @sessions = map { $t->session('ClientY') } 1 .. 12;

$sessions[$_]->send_frame(command(element(create =>
	element('domain:create', name_of(domain => "race$_.example"), auth_info('domain'))))) for 0 .. $#sessions;
is(join(' ', sort map { $_->receive->code } @sessions), join(' ', (1000) x 5, (2104) x 7),
	'sessions that race cannot spend the same money');

advance($t, '10d');
$y->domain(delete => $_->{name})->expect(1001) for @{ $t->ctl_json(qw(domain list --registrar ClientY)) };
is(restore_request($y, $t->ctl_json(qw(domain list --registrar ClientY))->[0]{name})->code, 2104, 'a restore has a price');

my $svtrid = create($x, 'later.example')->expect(1000)->text('epp:svTRID');

advance($t, '10d');
$t->ctl(qw(registrar deposit ClientX -4.50));

sub statement {
	my (@range) = @_;

	return join ', ', map { join ' ', grep {length} @$_{qw(operation amount balance)} }
		@{ $t->ctl_json(qw(registrar statement ClientX), @range) };
}

is(statement(), 'opening-balance 0.00, deposit 25.50 25.50, create -10.83 14.67, renew -21.00 -6.33, '
	. 'addPeriod-credit 10.83 4.50, renewPeriod-credit 21.00 25.50, create -1.00 24.50, '
	. 'withdrawal -4.50 20.00, closing-balance 20.00', 'a statement');

my ($line) = grep { $_->{svtrid} eq $svtrid } @{ $t->ctl_json(qw(registrar statement ClientX)) };
my $day = substr $line->{time}, 0, 10;

is(statement('--since', $day, '--until', $day), 'opening-balance 25.50, create -1.00 24.50, closing-balance 24.50',
	'of one day, with both ends included');
is(statement(qw(--since 5d --until 1d)), 'opening-balance 24.50, closing-balance 24.50', 'of a quiet time');
like($t->ctl(qw(registrar statement ClientX)), qr/^TIME +OPERATION.*^\S+ +create +later.example +-1.00 +24.50 +USD +$svtrid$/ms,
	'as a table');

my @csv = split /\r\n/, $t->ctl(qw(registrar statement ClientX --csv));

is($csv[0], 'time,operation,object,amount,balance,currency,svtrid', 'as CSV');
like($csv[2], qr/Z,"deposit","'=HYPERLINK\(""x""\),1",25.50,25.50,USD,/, 'in which text is never a formula');
like($csv[3], qr/,-10.83,14.67,/, 'and amounts are numbers');

is($t->try_ctl(qw(registrar statement), @$_[ 1 .. $#$_ ])->{status}, $_->[0], "refused: @$_[ 1 .. $#$_ ]")
	for [qw(1 Nobody)], [qw(1 ClientX --since 2030-02-30)], [qw(2 ClientX --since 1d --until 2d)], [qw(2 ClientX --csv --json)];
like($t->try_ctl(qw(set currency=JPY))->{stderr}, qr/cannot change/, 'the currency is fixed once money is booked');

my $yen = Harness->new(settings => ['currency=JPY'], registrars => ['ClientX']);

$yen->ctl(qw(registrar deposit ClientX 1200));
is(balance($yen, 'ClientX'), '1200', 'a currency without minor units');

$t->finish;
