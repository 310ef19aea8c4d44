#!/usr/bin/perl

# The command log, and the variables in the log of sessions.

use strict;
use warnings;

use IO::Socket::IP;
use IO::Uncompress::Gunzip qw(gunzip);
use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until);

my $t = Harness->new->run(<<'EOF');
log_format  json  escape=json
    '{"repository":"$epp_repository","registrar":"$epp_registrar","n":$epp_commands,'
    '"command":"$epp_command","op":"$epp_op","type":"$epp_kind","object":"$epp_object",'
    '"code":"$epp_code","cltrid":"$epp_cltrid","svtrid":"$epp_svtrid",'
    '"time":$epp_command_time,"subject":"$ssl_client_s_dn","note":"$note"}';
log_format  short    '$epp_command $epp_code $refused';
log_format  session  '$epp_registrar $epp_commands $epp_code $epp_command $status $refused';

map $epp_code $refused {
    ~^2(?<reason>...)  refused:$reason;
    default            0;
}

epp_log     %%TESTDIR%%/inherited.log;
access_log  %%TESTDIR%%/sessions.log session;

server {
    %%SERVER_0%%
    set     $note  main;

    epp_log  %%TESTDIR%%/default.log;
    epp_log  %%TESTDIR%%/json.log json;
    epp_log  %%TESTDIR%%/refused.log short if=$refused;
    epp_log  %%TESTDIR%%/buffered.log buffer=64k;
    epp_log  %%TESTDIR%%/packed.log gzip;
}

server {
    %%SERVER_1%%
}

server {
    %%SERVER_2%%
    epp_log  off;
}

server {
    listen  127.0.0.1:%%PORT_3%%;
    return  "[$epp_repository$epp_registrar$epp_code$epp_object$epp_command_time]";
}
EOF

sub lines     { my ($name) = @_; return split /\n/, read_file($t->path("$name.log")) }
sub last_line { my ($name) = @_; return (lines($name))[-1] }
sub last_json { return decode_json(last_line('json')) }

my $x = $t->session('ClientX');

is(scalar(my @first = lines('default')), 1, 'a login is logged, and the greeting is not');

my $svtrid = $x->domain(create => 'a.example', auth_info(domain => 'Secret-of-a#1'),
	{ cltrid => 'ABC-1' })->expect(1000)->text('epp:svTRID');

is(last_line('default') =~ s/\[.*\]/[]/r =~ s/ \d+\.\d{6}$/ TIME/r,
	qq{127.0.0.1 ClientX [] create - domain "a.example" 1000 "ABC-1" $svtrid TIME}, 'default format');

my $entry = last_json();

cmp_ok(delete $entry->{time}, '>', 0, 'time taken');
is_deeply($entry, { repository => 'TEST', registrar => 'ClientX', n => 2, command => 'create', op => '',
	type => 'domain', object => 'a.example', code => 1000, cltrid => 'ABC-1', svtrid => $svtrid,
	subject => 'CN=ClientX', note => 'main' }, "the operator's format, with nginx's variables too");

$x->domain(info => 'b.example', { cltrid => qq{"q" \\ \x{263a}} })->expect(2303);
is(last_json()->{cltrid}, qq{"q" \\ \x{263a}}, 'JSON escaping');
like(last_line('default'), qr/ "\\x22q\\x22 \\x5C \\xE2\\x98\\xBA" /, 'default escaping');

$x->domain(transfer => 'a.example', { op => 'query' })->expect(2301);
is(last_json()->{op}, 'query', 'op');

$x->hello;
is("@{ last_json() }{qw(command code)}", 'hello ', 'hello');

$x->request('<epp')->expect(2001);
is("@{ last_json() }{qw(command code)}", ' 2001', 'no command');

is_deeply([ lines('refused') ], [ 'info 2303 refused:303', 'transfer 2301 refused:301', '- 2001 refused:001' ],
	'a condition is worked out anew for each command');

$x->logout;
is(wait_until('the log of the session', sub { last_line('sessions') }), 'ClientX 7 1500 - 200 0', 'access_log');

$t->client('ClientY')->login('ClientY', 'Wrong-password')->expect(2200);
is("@{ last_json() }{qw(registrar command code)}", ' login 2200', 'failed login');

my $password = $t->registry->password('ClientX');

unlike(join('', lines('default'), lines('json')), qr/Secret-of|Wrong-password|\Q$password/, 'no secrets');

is_deeply([ lines('inherited') ], [], "a server's logs replace those above");
$t->session('ClientX', port => $t->port($_)) for 1, 2;
is(scalar(my @inherited = lines('inherited')), 1, 'inherited, or off');

is(readline(IO::Socket::IP->new(PeerHost => '127.0.0.1', PeerPort => $t->port(3))), '[]',
	'variables in a server without EPP');

is_deeply([ lines('buffered') ], [], 'buffered');

rename $t->path('default.log'), $t->path('old.log');
$t->nginx->signal('USR1');
wait_until('the worker to reopen', sub { (() = $t->error_log =~ /: reopening logs/g) == 2 });
$t->session('ClientY');

like(join('|', lines('default')), qr/^[^|]* ClientY .* login [^|]*$/, 'reopened');
is_deeply([ lines('buffered') ], [ lines('old') ], 'flushed');

gunzip($t->path('packed.log'), \my $unpacked, MultiStream => 1);
is($unpacked, read_file($t->path('old.log')), 'gzip');

like($t->conf_error("%%GLOBALS%% events {} stream { epp_log %%TESTDIR%%/x.log nowhere; }"),
	qr/unknown log format "nowhere"/, 'unknown format');

$t->finish;
