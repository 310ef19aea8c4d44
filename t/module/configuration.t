#!/usr/bin/perl

# The directives: mistakes, inheritance, and living with nginx's own.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until write_file);

my $t = Harness->new;
my $ssl = 'listen 127.0.0.1:%%PORT_0%% ssl; %%TLS%%';
my $optional = $t->registry->tls_directives =~ s/ on;/ optional;/r;
my $garbage = write_file($t->path('garbage'), "not a key\n");

sub mistake {
	my ($server) = @_;

	return $t->conf_error("%%GLOBALS%% events {} stream { server { $server } }");
}

is(mistake("$ssl %%EPP%%"), '', 'three directives suffice');

for (
	[ 'epp TEST; epp_secret_file %%SECRET%%;',                      qr/no "epp_redis"/ ],
	[ 'epp TEST; epp_redis %%REDIS%%;',                             qr/no "epp_secret_file"/ ],
	[ 'epp TEST; epp_redis %%REDIS%%; epp_secret_file missing;',    qr/missing.*No such file/ ],
	[ "epp TEST; epp_redis %%REDIS%%; epp_secret_file $garbage;",   qr/garbage/ ],
	[ 'epp TEST; epp_redis 127.0.0.1:x; epp_secret_file %%SECRET%%;', qr/invalid port/ ],
	[ 'epp NOT-AN-ID;',                                             qr/1 to 8 letters and digits/ ],
	[ '%%EPP%% epp OTHER;',                                         qr/is duplicate/ ],
	[ '%%EPP%% epp_strict maybe;',                                  qr/"on" or "off"/ ],
	[ '%%EPP%% epp_dialect klingon;',                               qr/no dialect/ ],
	[ '%%EPP%% epp_server_name ab;',                                qr/3 to 64 characters/ ],
	[ '%%EPP%% epp_login_attempts 0;',                              qr/from 1 to 100/ ],
	[ '%%EPP%% epp_max_frame_size 100;',                            qr/from 1k to 16m/ ],
	[ '%%EPP%% epp_login_frame_size 17m;',                          qr/from 1k to 16m/ ],
	[ '%%EPP%% epp_idle_timeout 0;',                                qr/cannot be 0/ ],
	[ '%%EPP%% epp_idle_timeout soon;',                             qr/invalid value/ ],
	[ '%%EPP%% epp_dcp purpose=fun;',                               qr/purpose= takes some of/ ],
	[ '%%EPP%% epp_dcp retention=legal,none;',                      qr/retention= takes one of/ ],
	[ '%%EPP%% epp_dcp expiry=tomorrow;',                           qr/such as P1Y/ ],
	[ '%%EPP%% epp_dcp expiry;',                                    qr/such as P1Y/ ],
	[ '%%EPP%% listen 127.0.0.1:%%PORT_1%%;',                       qr/epp_allow_unverified_clients/ ],
) {
	like(mistake("$ssl $_->[0]"), $_->[1], $_->[0] =~ s/%%EPP%% //r);
}

like(mistake("listen 127.0.0.1:%%PORT_0%% ssl; $optional %%EPP%%"), qr/"ssl_verify_client on"/,
	'optional certificates need the operator\'s word');
like(mistake('listen 127.0.0.1:%%PORT_0%% udp; %%EPP%% epp_allow_unverified_clients on;'), qr/udp/, 'UDP');

my $other = Test::Nginx::EPP::Registry->new(id => 'OTHER', redis => $t->redis,
	eppctl => Harness->build . '/eppctl', registrars => ['ClientX']);

$t->run(<<"EOF");
epp_redis           %%REDIS%%;
epp_secret_file     %%SECRET%%;
epp_server_name     inherited;
epp_dcp             access=none;
epp_login_attempts  1;
epp_max_frame_size  4k;

limit_conn_zone  \$binary_remote_addr  zone=addresses:1m;

server {
    listen  127.0.0.1:%%PORT_0%% ssl;
    epp     TEST;

    deny        127.0.0.2;
    limit_conn  addresses 1;
}

server {
    listen  127.0.0.1:%%PORT_1%% ssl proxy_protocol;
    epp     TEST;

    epp_server_name     own;
    epp_dcp             access=other;
    epp_login_attempts  2;
    epp_max_frame_size  8k;

    set_real_ip_from  127.0.0.1;
    deny              192.0.2.66;
}

server {
    listen  127.0.0.1:%%PORT_2%%;
    listen  127.0.0.1:%%PORT_3%% ssl;
    epp     TEST;

    ssl_verify_client             optional;
    epp_allow_unverified_clients  on;
    epp_login_attempts            3;
}

server {
    listen  127.0.0.1:%%PORT_4%% ssl;
    epp     OTHER;

    @{[ $other->tls_directives ]}
    epp_secret_file  @{[ $other->path('epp.secret') ]};
}
EOF

sub proxied {
	my ($address) = @_;

	return $t->client('ClientX', port => $t->port(1), preamble => "PROXY TCP4 $address 127.0.0.1 1 700\r\n");
}

sub settings {
	my ($client) = @_;

	return join ' ', $client->greeting->text('epp:svID'),
		map({ $_->localname } $client->greeting->nodes('epp:access/*')),
		$client->login(ClientX => 'not-the-one')->code;
}

is(settings($t->client('ClientX', from => '127.0.0.3')), 'inherited none 2501', 'inherited from stream');
is(settings(proxied('192.0.2.1')), 'own other 2200', 'set in the server');
is($t->session('ClientX', from => '127.0.0.4')->request(' ' x 5000)->code, 2500, 'an inherited frame size');
is(proxied('192.0.2.2')->request(' ' x 5000)->code, 2001, 'a server\'s own');

like($t->error_log, qr/wrong password.*client: 192\.0\.2\.1,/, 'proxy_protocol gives the address');
is(eval { proxied('192.0.2.66') }, undef, 'which can be denied');
is(eval { $t->client('ClientX', from => '127.0.0.2') }, undef, 'deny');

my $x = $t->session('ClientX');

is(eval { $t->client('ClientX') }, undef, 'limit_conn');

my @login = (ClientX => $t->registry->password('ClientX'));
my $plain = $t->client(undef, port => $t->port(2), tls => 0);

is($plain->login(ClientX => 'not-the-one')->code, 2200, 'unverified clients still need the password');
is($plain->login(@login)->code, 1000, 'without TLS');
is($t->client(undef, port => $t->port(3))->login(@login)->code, 1000, 'without a certificate');
is($t->client('ClientY', port => $t->port(3))->login(@login)->code, 2200, 'but not with another\'s');

my @sessions = ($x, $other->session('ClientX', port => $t->port(4)));

is($_->domain(create => 'a.example', auth_info('domain'))->code, 1000, 'two repositories in one Redis')
	for @sessions;
is(join(' ', map { $_->domain(info => 'a.example')->text('domain:roid') =~ /-(\w+)$/ } @sessions),
	'TEST OTHER', 'each with its ROIDs');

$t->nginx->signal('HUP');
ok($x->is_closed, 'a reload closes idle sessions');
is($t->session('ClientX', from => '127.0.0.5')->domain(info => 'a.example')->code, 1000,
	'and the new worker serves');
ok(wait_until('the old worker', sub { $t->error_log =~ /worker process \d+ exited with code 0/ }),
	'while the old one exits');

$t->finish;
