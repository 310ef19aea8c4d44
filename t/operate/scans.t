#!/usr/bin/perl

# A tool asks for the next step of a scan early. If it then asked in other words, Redis would do each step twice.

use strict;
use warnings;

use List::Util qw(uniq);
use Test::More;

use Harness;
use Lifecycle;

my $t = Harness->new->run;
my $x = $t->session('ClientX');

create($x, "d$_.example")->expect(1000) for 1 .. 2500;

$t->redis->command(qw(CONFIG SET slowlog-max-len 100000 slowlog-log-slower-than 0));

# Each step as its key, if it has one, and its cursor. A first step is never asked for early.
sub steps {
	my ($command, @verb) = @_;
	my $cursor = $command eq 'SCAN' ? 1 : 2;

	$t->redis->command(qw(SLOWLOG RESET));
	$t->ctl(@verb);

	return map {"@$_[1 .. $cursor]"} grep { $_->[0] eq $command && $_->[$cursor] ne '0' }
		map { $_->[3] } @{ $t->redis->command(qw(SLOWLOG GET -1)) };
}

for ([qw(SCAN domain list)], [qw(ZSCAN verify)]) {
	my @steps = steps(@$_);

	cmp_ok(scalar @steps, '>', 1, "$_->[0] takes several steps");
	is_deeply(\@steps, [ uniq @steps ], 'and each of them once');
}

$t->finish;
