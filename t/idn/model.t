#!/usr/bin/perl

# Random commands, time and changes of tables, against a model of which names block which.

use strict;
use warnings;
use utf8;

use List::Util qw(any);
use Test::More;

use Harness;
use IDN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my ($seed, $steps) = ($ENV{SEED} // 1, $ENV{STEPS} // 400);
my $t = Harness->new(zones => [ [qw(example add-grace=0 redemption=1d pending-delete=1d)] ])->run;
my @sessions = map { $t->session($_) } qw(ClientX ClientY);

srand $seed;
note "SEED=$seed";

# A table as text, the labels that it takes, and what variants have in common.
my %tables = (
	sharp => [ "0061\n0073\n00E4\n00DF|0073-0073\n", qr/^[asäß]+$/, sub { $_[0] =~ s/ß/ss/gr } ],
	dots  => [ "0061\n0073\n00E4|0061\n00E5|00E4\n", qr/^[asäå]+$/, sub { $_[0] =~ tr/äå/a/r } ],
	ring  => [ "0073\n00E5\n00DF\n", qr/^[såß]+$/ ],
);
my (%in_force, %domains, %seen, @wrong);
my $day = 0;

sub pick { my (@items) = @_; return $items[ rand @items ] }

sub indexes {
	my ($label) = @_;

	return map { $_->[2] && $label =~ $_->[1] ? $_->[2]->($label) : () } @tables{ keys %in_force };
}

sub obstacle {
	my ($label) = @_;
	my %own = map { $_ => 1 } indexes($label);

	return 'misfit' if %in_force && $label =~ /[^as]/ && !any { $label =~ $tables{$_}[1] } keys %in_force;
	return (any { $own{$_} } map { ($_, indexes($_)) } grep { $_ ne $label } keys %domains) ? 'variant' : '';
}

sub agree {
	my ($what, $got, $expected) = @_;

	push @wrong, "$what: $got, not $expected" if $got ne $expected;

	return;
}

sub try_create {
	my $label = join '', map { pick(qw(a ä å ss ß s)) } 1, 2;
	my $outcome = $domains{$label} ? 'taken' : obstacle($label);
	my $sponsor = pick(@sessions);

	$seen{ $outcome || 'made' }++;
	agree('check ' . a_name($label), !reason($sponsor, $label), !$outcome);
	agree('create ' . a_name($label), create($sponsor, $label)->code, $outcome eq 'taken' ? 2302 : $outcome ? 2306 : 1000);
	$domains{$label} = { sponsor => $sponsor } if !$outcome;

	return;
}

sub try_delete {
	my $label = pick(grep { !$domains{$_}{purge} } sort keys %domains) // return;

	$domains{$label}{sponsor}->domain(delete => a_name($label))->expect(1001);
	$domains{$label}{purge} = $day + 2;

	return;
}

sub pass_day {
	$t->ctl(qw(clock advance 25h));
	$day++;
	delete @domains{ grep { ($domains{$_}{purge} // $day + 1) <= $day } keys %domains };

	return;
}

sub change_table {
	my $tag = pick(sort keys %tables);
	my @words = delete $in_force{$tag} ? (remove => 'example', $tag)
		: (add => 'example', $in_force{$tag} = $tag, table_file($t, $tables{$tag}[0]));

	agree("report of idn @words[0, 2]", join(' ', sort map { $_->{domain} } @{ $t->ctl_json(idn => @words)->{problems} }),
		join ' ', sort map { a_name($_) } grep { obstacle($_) } keys %domains);
	agree('verify', $t->try_ctl('verify')->{status}, 0);

	return;
}

pick((\&try_create) x 14, (\&try_delete) x 4, \&pass_day, \&change_table)->() for 1 .. $steps;

is_deeply(\@wrong, [], 'the registry agrees with the model');
is(join(' ', sort keys %seen), 'made misfit taken variant', 'on every outcome');

$t->finish;
