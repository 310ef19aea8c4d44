#!/usr/bin/perl

# The Debian package keeps up with the project, and the references and the completion with --help.

use strict;
use warnings;

use File::Temp;
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture read_file write_file);

my ($root, $build, $dir) = (Harness->root, Harness->build, File::Temp->newdir);

sub output { my (@command) = @_; return capture(\@command)->{stdout} }

sub completions {
	my ($program, @words) = @_;
	my $script = write_file("$dir/$program", output("$root/make/manual", 'bash', "$build/$program"));

	return output('bash', '-c', '. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); "_$1"; printf %s "${COMPREPLY[*]}"',
		$script, $program, @words);
}

# debhelper brings these, or nginx-dev does.
my %implied = map { $_ => 1 } qw(gcc libc6-dev nginx-dev libpcre2-dev zlib1g-dev);
my $control = read_file("$root/debian/control");
my @needed = map {split} read_file("$root/tools/packages") =~ /^build:(.*)/mg;

is_deeply([ grep { !$implied{$_} && $control !~ /^ +\Q$_\E,?$/m } @needed ], [], 'Build-Depends');

my ($version) = read_file("$root/debian/changelog") =~ /\((.*?)\)/;

is(output("$build/eppctl", '--version'), "eppctl $version\n", 'version');

ok(output("$root/make/manual", 'markdown', "$build/eppctl") eq read_file("$root/docs/reference/eppctl.md"),
	'docs/reference/eppctl.md is what --help says') or diag('"make docs" writes it anew');

like(output("$root/make/manual", 'man', "$build/eppctl"), qr/^\.SS eppctl zone add NAME.*^\.B price\\-create=0$(?:.*)^\.SH FILES$(?:.*)^\.SH EXAMPLES$/ms,
	'man page of eppctl');
like(output("$root/make/manual", 'man', "$build/eppbench"), qr/^\.B \\-\\-sessions N$/m, 'man page of eppbench');

is(completions(qw(eppctl registrar cert), ''), 'add remove', 'completion of verbs');
is(completions(qw(eppctl --json zone set example price-cr)), 'price-create=', 'of keys');
is(completions(qw(eppctl send --ca)), '--ca-file', 'of options');
is(completions(qw(eppctl send --cert), ''), '', 'files are left to bash');
is(completions(qw(eppbench cr)), 'create', 'of workloads');

done_testing();
