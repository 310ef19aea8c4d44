#!/usr/bin/perl

# An application is nothing to the reports until it is allocated, and then it is a create.

use strict;
use warnings;

use Test::More;

use Harness;
use Launch qw(launch);
use Reports;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(settings => ['launch=on'], zones => [ [qw(example phases=landrush applications=landrush)] ])->run;
my $first = go_to_next_month($t, 10);
my ($id) = map {
	$t->session($_)->domain(create => 'wanted.example', period(3), auth_info('domain'), { extension => launch(create => 'landrush') })
		->expect(1001)->text('launch:applicationID')
} qw(ClientX ClientY);
my $second = go_to_next_month($t, 10);

$t->ctl(qw(application allocate), $id);
go_to_next_month($t, 10);

is(figures($t, 'example', $first, 'Totals'), '', 'the month of the applications');
is(figures($t, 'example', $second, $_), 'net-adds-3-yr 1, total-domains 1', "that of the allocation: $_") for qw(ClientX Totals);

$t->finish;
