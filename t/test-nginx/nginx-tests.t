#!/usr/bin/perl

# The helpers under nginx/nginx-tests: a registration and a transfer, through a reload.

use strict;
use warnings;

use Test::More;
use Test::Nginx;

use Test::Nginx::EPP::Frame qw(addresses auth_info element name_servers);
use Test::Nginx::EPP::Lookup qw(entity rdap whois);
use Test::Nginx::EPP::Registry;

my $registry = Test::Nginx::EPP::Registry->new;
my $t = Test::Nginx->new->has(qw(http stream stream_ssl))->plan(14);

# %%TEST_GLOBALS%% would load every module that nginx was built with, and Debian packs each apart.
my $globals = $t->test_globals =~ s/^(load_module (\S+);)$/-e $2 ? $1 : ''/gemr;

$t->write_file_expand('nginx.conf', $globals . $registry->expand(<<'EOF'));

%%EPP_MODULE%%

daemon off;

events {
}

stream {
    %%TEST_GLOBALS_STREAM%%

    server {
        listen  127.0.0.1:8700 ssl;

        %%EPP_TLS%%
        %%EPP%%

        epp_server_name  "Under nginx-tests";
    }

    server {
        listen     127.0.0.1:8043;
        epp_whois  TEST;
    }
}

http {
    %%TEST_GLOBALS_HTTP%%

    server {
        listen  127.0.0.1:8080;

        location /rdap/ {
            epp_rdap  TEST http://localhost/rdap/;
        }
    }
}

EOF

$t->run;

my ($x, $y) = map { $registry->session($_, port => port(8700)) } qw(ClientX ClientY);

is($x->greeting->text('epp:svID'), 'Under nginx-tests', 'greeting');
is($x->domain(check => 'a.example')->text('domain:name/@avail'), 1, 'free');
is($x->domain(create => 'a.example', auth_info('domain'))->code, 1000, 'create');
is($x->host(create => 'ns.a.example', addresses('192.0.2.1'))->code, 1000, 'host');
is($x->domain(update => 'a.example', element('domain:add', name_servers('ns.a.example')))->code,
	1000, 'delegation');
is($x->host(info => 'ns.a.example')->statuses, 'linked ok', 'linked');
is($y->domain(delete => 'a.example')->code, 2201, 'not the sponsor');
is($y->domain(transfer => 'a.example', auth_info('domain'), { op => 'request' })->code, 1001,
	'transfer');
is($x->poll->text('domain:trStatus'), 'pending', 'the sponsor is told');

$t->reload;
ok($y->is_closed, 'a reload ends the session');

$registry->ctl(qw(clock advance 6d));
$y = $registry->session('ClientY', port => port(8700));

is($y->domain(info => 'a.example')->text('domain:clID'), 'ClientY', 'approved by the server');
is(entity(rdap('domain/a.example', port => port(8080))->{json}, 'registrar')->{handle}, 'ClientY', 'RDAP');
like(whois('a.example', port => port(8043)), qr/^Name Server: ns.a.example/m, 'WHOIS');
is($y->logout->code, 1500, 'logout');
