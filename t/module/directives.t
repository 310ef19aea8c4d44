#!/usr/bin/perl

# docs/reference/directives.md has a row for every directive and variable of the module, and for no other.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(read_file);

my $root = Harness->root;
my $source = join '', map { read_file($_) } glob "$root/ngx_stream_epp_module/{.,*}/*.c";
my $page = read_file("$root/docs/reference/directives.md");

sub names {
	my (@names) = @_;
	my %seen = map { $_ => 1 } @names;

	return [ sort keys %seen ];
}

my $directives = names($source =~ /ngx_string\("(epp\w*)"\),\s*NGX_(?:STREAM|HTTP)_\w+_CONF/g);
my $variables = names($source =~ /ngx_string\("(epp\w*)"\),\s*NULL/g);

ok(scalar(grep { $_ eq 'epp_redis' } @$directives), 'the tables are found in the source');
is_deeply(names($page =~ /^\| `(epp\w*)/mg), $directives, 'directives');
is_deeply(names($page =~ /^\| `\$(epp\w*)/mg), $variables, 'variables');

done_testing();
