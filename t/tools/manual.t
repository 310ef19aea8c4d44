#!/usr/bin/perl

# The manual's links lead somewhere, and its commands are ones that eppctl has.

use strict;
use warnings;

use Cwd qw(abs_path);
use File::Basename qw(dirname);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(read_file);

my $root = abs_path(Harness->root);
my %text = map { $_ => read_file($_) } glob "$root/README.md $root/docs/*.md $root/docs/*/*.md";

sub prose { my ($page) = @_; return $text{$page} =~ s/^```.*?^```//gmsr }
sub anchors { my ($page) = @_; return map { lc($_) =~ s/[^\w -]//gr =~ tr/ /-/r } prose($page) =~ /^#+ (.*)/mg }

my (@broken, %linked);

for my $page (sort keys %text) {
	for my $link (grep { !m{://} } prose($page) =~ /\]\(([^)\s]+)\)/g) {
		my ($path, $anchor) = split /#/, $link;
		my $target = $path eq '' ? $page : abs_path(dirname($page) . "/$path") // '';

		$linked{$target} = 1 if $page eq "$root/docs/README.md";
		push @broken, "$page: $link" if !-e $target || $anchor && !grep { $_ eq $anchor } anchors($target);
	}
}

is_deeply(\@broken, [], 'every link leads to a file, and to a heading in it');
is_deeply([ grep { !$linked{$_} && !/README/ } sort keys %text ], [], 'the index has every page');

my ($common, %verbs) = split /^## (.*)/m, $text{"$root/docs/reference/eppctl.md"};
my (@unknown, $commands);

for my $page (grep { !/eppctl\.md/ } sort keys %text) {
	for my $line (map {s/\\\n//gr =~ /\beppctl ([a-z][^\n#|&>]*)/g} $text{$page} =~ /^```(?:sh|console)\n(.*?)^```/gms) {
		my ($verb) = sort { length $b <=> length $a } grep { $line =~ /^\Q$_\E(?!\S)/ } keys %verbs;

		$commands++;
		push @unknown, "$page: $line"
			if !$verb || grep { "$common$verbs{$verb}" !~ /\Q$_\E\b/ } $line =~ /(?<!\S)(--[a-z-]+)/g;
	}
}

cmp_ok($commands, '>', 100, 'it has commands');
is_deeply(\@unknown, [], 'whose verbs and options exist');

done_testing();
