#!/usr/bin/perl

# The helpers under openresty/test-nginx, which runs nginx as one process, anew for each block.

use strict;
use warnings;

use Test::Nginx::Socket;

use Test::Nginx::EPP::Blocks;
use Test::Nginx::EPP::Process qw(free_port);
use Test::Nginx::EPP::Registry;

my $registry = Test::Nginx::EPP::Registry->new(zones => [ 'example', [qw(test price-create=5.00)] ]);

# Its HTTP server would otherwise listen on every address.
server_port('127.0.0.1:' . server_port_for_client(free_port()));

epp_blocks($registry);
plan tests => 19;
no_shuffle();
run_tests();

__DATA__

=== TEST 1: the greeting follows the configuration
--- epp_config
epp_server_name "Block one";
--- epp_xpath
epp:svID => Block one
epp:version => 1.0

=== TEST 2: a registration
--- epp_request
<create><domain:create>
  <domain:name>a.example</domain:name>
  <domain:authInfo><domain:pw>2-secret</domain:pw></domain:authInfo>
</domain:create></create>

<check><domain:check>
  <domain:name>a.example</domain:name>
  <domain:name>b.example</domain:name>
</domain:check></check>
--- epp_xpath
domain:name/@avail => 0 1
--- no_error_log
[alert]

=== TEST 3: it outlives nginx, and is not another's to delete
--- epp_as: ClientY
--- epp_request
<delete><domain:delete><domain:name>a.example</domain:name></domain:delete></delete>

<info><domain:info><domain:name>a.example</domain:name></domain:info></info>
--- epp_code: 2201 1000
--- epp_xpath
domain:clID => ClientX
domain:authInfo =>

=== TEST 4: no money
--- epp_request
<create><domain:create>
  <domain:name>a.test</domain:name>
  <domain:authInfo><domain:pw>2-secret</domain:pw></domain:authInfo>
</domain:create></create>
--- epp_code: 2104

=== TEST 5: a status
--- epp_request
<update><domain:update>
  <domain:name>a.example</domain:name>
  <domain:add><domain:status s="clientHold"/></domain:add>
</domain:update></update>

<info><domain:info><domain:name>a.example</domain:name></domain:info></info>
--- epp_xpath
domain:status/@s => clientHold inactive

=== TEST 6: a strict server, beside an HTTP request of the block's own
--- epp_config
epp_strict on;
--- config
location = /t { return 200 "beside EPP\n"; }
--- request
GET /t
--- response_body
beside EPP
--- epp_request
<renew><domain:renew>
  <domain:name>a.example</domain:name>
  <domain:curExpDate>2001-01-01</domain:curExpDate>
  <domain:period unit="y">0</domain:period>
</domain:renew></renew>
--- epp_code: 2004
