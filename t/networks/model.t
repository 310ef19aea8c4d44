#!/usr/bin/perl

# Random creates and deletes in a small pool, against the rules applied to a plain list.

use strict;
use warnings;

use List::Util qw(any);
use Test::More;

use Harness;
use Networks qw(:all);

my $t = Harness->new->run;

$t->ctl(qw(pool add 10.0.0.1-10.0.0.22));

my $x = $t->session('ClientX');
my @organizations = map { organization($x, $_) } qw(ISP SHOP);
my (@networks, %seen, @wrong);

sub holds { my ($outer, $inner) = @_; return $outer->{from} <= $inner->{from} && $inner->{to} <= $outer->{to} }
sub meets { my ($one, $other) = @_; return $one->{from} <= $other->{to} && $other->{from} <= $one->{to} }

sub verdict {
	my ($new) = @_;
	my @met = grep { meets($_, $new) } @networks; # a parent is older than its children

	return 2302 if any { holds($_, $new) && holds($new, $_) && "@$_{qw(holder type)}" eq "@$new{qw(holder type)}" } @met;
	return 2306 if any { !holds($_, $new) } @met;
	return 2306 if @met ? $met[-1]{type} ne 'allocation' : !holds({ from => 1, to => 22 }, $new);
	return 1000;
}

sub try_create {
	my $from = int rand 23;
	my $new = { from => $from, to => $from + int(rand(4)**2), holder => $organizations[ rand 2 ],
		type => rand() < 0.8 ? 'allocation' : 'assignment' };
	my $expected = verdict($new);
	my $response = create($x, "10.0.0.$new->{from}-10.0.0.$new->{to}", @$new{qw(holder type)});

	push @networks, { %$new, roid => $response->text('ipnetwork:roid') } if $response->code == 1000;

	return $expected, $response;
}

sub try_delete {
	my $i = int rand @networks;
	my $expected = (any { holds($networks[$i], $_) } @networks[ $i + 1 .. $#networks ]) ? 2305 : 1000;
	my $response = by_roid($x, delete => $networks[$i]{roid});

	splice @networks, $i, 1 if $response->code == 1000;

	return $expected, $response;
}

srand 4;

for (1 .. 1500) {
	my ($expected, $response) = @networks && rand() < 0.2 ? try_delete() : try_create();

	$seen{$expected}++;
	push @wrong, "step $_, not $expected: " . $response->xml if $response->code != $expected;
}

is($wrong[0], undef, 'every code is as the rules say');
is(join(' ', sort keys %seen), '1000 2302 2305 2306', 'and each outcome came up');

$t->finish;
