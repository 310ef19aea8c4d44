#!/usr/bin/perl

# Each fuzz target on its corpus: the seeds, and every input that once found a fault.

use strict;
use warnings;

use File::Basename qw(basename);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture);

chdir Harness->root or die "cannot go to the project's root: $!\n";

for my $target (map { basename($_, '.c') } glob 't/fuzz/targets/*.c') {
	my @inputs = glob "t/fuzz/corpus/$target/*";
	my $done = capture([ 't/fuzz/run', Harness->build . "/replay/$target", @inputs ]);

	ok(@inputs, "$target has a corpus");
	is_deeply([ split /\n/, $done->{stdout} ], \@inputs, 'and passes all of it');
	is($done->{status}, 0, 'to the end') or diag $done->{stderr};
}

done_testing;
