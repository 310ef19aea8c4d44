#!/usr/bin/perl

# A block of openresty/test-nginx fails if one of our sections in it is wrong or cannot be checked.

use strict;
use warnings;

use File::Temp;
use Test::More;

use Test::Nginx::EPP::Process qw(capture free_port write_file);

my $dir = File::Temp->newdir;
my $info = "--- epp_request\n<info><domain:info><domain:name>a.example</domain:name></domain:info></info>\n";
my @blocks = (
	[ 'epp_code needs epp_request', "--- epp_code: 2303\n" ],
	[ 'result codes', "--- ignore_response\n$info" ],
	[ 'there is no section epp_xpth', "--- epp_xpth\nepp:version => 2.0\n" ],
	[ 'epp_xpath is empty', "--- epp_xpath\n" ],
	[ 'a line of epp_xpath has no =>', "--- epp_xpath\nepp:version\n" ],
	[ 'whois_request needs whois_fields', "--- whois_request: a.example\n" ],
	[ 'RDAP status', "--- rdap_request: domain/a.example\n" ],
	[ 'nginx must die, so nothing can be asked', "--- epp_config\nnonsense;\n--- must_die\n$info" ],
);
my $port = free_port();
my $suite = write_file("$dir/suite.t", <<"END" . join '', map {"=== TEST $_: faulty\n$blocks[$_][1]\n"} 0 .. $#blocks);
use Test::Nginx::Socket 'no_plan';
use Test::Nginx::EPP::Blocks;
use Test::Nginx::EPP::Registry;

server_port('127.0.0.1:' . server_port_for_client($port));
epp_blocks(Test::Nginx::EPP::Registry->new);
run_tests();

__DATA__

END
my $report = capture([ $^X, (map {"-I$_"} @INC), $suite ])->{stdout};

like($report, qr/^not ok .*TEST $_: faulty - \Q$blocks[$_][0]\E$/m, $blocks[$_][0]) for 0 .. $#blocks;

done_testing();
