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
plan tests => 31;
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

=== TEST 7: a name in Unicode, from EPP to RDAP and WHOIS
--- epp_request
<create><contact:create>
  <contact:id>owner</contact:id>
  <contact:postalInfo type="loc">
    <contact:name>Zoë</contact:name>
    <contact:addr><contact:city>Köln</contact:city><contact:cc>DE</contact:cc></contact:addr>
  </contact:postalInfo>
  <contact:email>z@example.net</contact:email>
  <contact:authInfo><contact:pw>2-secret</contact:pw></contact:authInfo>
</contact:create></create>

<create><domain:create>
  <domain:name>xn--kln-sna.example</domain:name>
  <domain:authInfo><domain:pw>2-secret</domain:pw></domain:authInfo>
</domain:create></create>

<info><contact:info><contact:id>owner</contact:id></contact:info></info>
--- epp_xpath
contact:addr[contact:city = "Köln"]/../contact:name => Zoë
--- rdap_request: domain/köln.example
--- rdap_json
unicodeName => köln.example
entities.roles => registrar
--- whois_request: köln.example
--- whois_fields
Domain Name: xn--kln-sna.example

=== TEST 8: a map for the stream block
--- stream_config
map $remote_addr $site { default here; }
log_format brief "$site";
--- epp_config
access_log /dev/null brief;
--- rdap_request: domain/absent.example
--- rdap_code: 404

=== TEST 9: commands are sent although the HTTP response is ignored
--- ignore_response
--- epp_request
<info><domain:info><domain:name>absent.example</domain:name></domain:info></info>
--- epp_code: 2303
--- epp_xpath
epp:value/domain:name => absent.example
--- no_error_log
[alert]
