#!/usr/bin/perl

# WHOIS (RFC 3912): its queries, its layout, its bounds, and Debian's client.

use strict;
use warnings;
use utf8;

use IO::Socket::IP;
use Test::More;

use Harness;
use Lifecycle;
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(entity vcard whois_fields);
use Test::Nginx::EPP::Process qw(capture read_file wait_until);

my $t = Harness->new(settings => ['public-contacts=full'])->run_public(
	whois  => 'access_log %%TESTDIR%%/whois.log whois;',
	stream => q{log_format whois '$status "$epp_whois_query"';
		server { listen 127.0.0.1:%%PORT_3%%; epp_whois TEST; epp_whois_timeout 200ms; }});
my $x = $t->session('ClientX');
my $name = "Zoë\x{2028}Domain Status: forged\x{2029}a\x{85}b\x{9b}c\x{202e}d";

$t->ctl(qw(registrar set ClientX iana-id=9994 city=Delft), 'name=X Domains');
$x->contact(create => 'owner', contact_data(type => 'loc', name => 'NAME') =~ s/NAME/$name =~ s{([^ -~])}{'&#' . ord($1) . ';'}ger/er)->expect(1000);
$x->host(create => 'ns.example.net')->expect(1000);
$x->domain(create => 'a.example', name_servers('ns.example.net'), element('domain:registrant', 'owner'), auth_info('domain'),
	secdns_create(ds_data()))->expect(1000);
create($x, 'xn--bcher-kva.example')->expect(1000);
$x->host(create => $_, addresses('192.0.2.1'))->expect(1000) for qw(a.example ns.a.example);
$t->ctl(qw(status add domain a.example serverHold --reason), 'Court order 17');

sub fields { my ($query) = @_; return whois_fields($t->whois($query)) }
sub dial   { my ($n) = @_; return IO::Socket::IP->new(PeerHost => '127.0.0.1', PeerPort => $t->port($n // 2)) }
sub rest   { my ($socket) = @_; local $/ = undef; return readline($socket) // '' }

my ($info, $answer) = (info($x, 'a.example'), $t->whois('A.EXAMPLE.'));
my %times = map { $_ => $info->text("domain:${_}Date") } qw(cr up ex);

is($answer =~ s/\r\n/\n/gr =~ s/database: \S+/database: TIME/r, <<"END", 'a domain');
Domain Name: a.example
Registry Domain ID: ${\ $info->text('domain:roid')}
Updated Date: $times{up}
Creation Date: $times{cr}
Registry Expiry Date: $times{ex}
Registrar: X Domains
Registrar IANA ID: 9994
Domain Status: serverHold
Domain Status: addPeriod
Registry Registrant ID: ${\ $x->contact(info => 'owner')->text('contact:roid')}
Registrant Name: Zoë Domain Status: forged a b c d
Registrant Street: 3 Mill Lane
Registrant City: Leeds
Registrant Country: GB
Registrant Phone: +44.1130000000
Registrant Email: holder\@example.net
Name Server: ns.example.net
DNSSEC: signedDelegation
>>> Last update of WHOIS database: TIME <<<
END
unlike($answer, qr/(?<!\r)\n/, 'each line ends with CR LF');
is(vcard(entity($t->rdap('domain/a.example')->{json}, 'registrant'))->{fn}, $name, 'RDAP keeps the text whole');

is(fields($_)->{'Internationalized Domain Name'}, 'bücher.example', 'U-labels and A-labels') for 'Bücher.example', " domain\txn--bcher-kva.example ";

my $roid = $x->host(info => 'ns.a.example')->text('host:roid');

is(fields($_)->{'Server Name'}, 'ns.a.example', $_ =~ s/\Q$roid\E/ROID/ir) for 'ns.a.example', 'HOST ns.a.example', $roid, "nameserver \L$roid";
is(fields('nameserver a.example')->{'IP Address'}, '192.0.2.1', 'a host with the name of a domain');
is(fields($_)->{'Server Name'}, "a.example\nns.a.example", $_) for '192.0.2.1', 'nameserver 192.0.2.1';
is(fields($_)->{'Registrar City'}, 'Delft', $_) for 'x domains', 'registrar 9994', 'ClientX';
$t->ctl(qw(registrar set ClientY), 'name=Host Example, Inc.');
is(fields('Host Example, Inc.')->{Registrar}, 'Host Example, Inc.', 'a name that starts like a keyword');

like($t->whois($_), qr/\ANo match found/, "no $_") for 'free.example', 'domain ns.a.example', '192.0.2.9', 'Domain Name: x', 'H1-OTHER';
like($t->whois($_), qr/\A% Send one line/, 'help') for '', 'help', '?';
like($t->whois($_), qr/\A% Error: [^\n]*\n\z/, 'a bad query') for 'domain a..b', 'network 10.x', "a\0b", "a\eb";
like($t->whois('a' x 100_000), qr/\A% Error: The query is too long/, 'a long one gets its answer');
like($t->whois("a.example\r\n" . 'x' x 50_000), qr/\ADomain Name.*<<<\r\n\z/s, 'and so does one that more follows');

my $socket = dial();

syswrite $socket, $_ for 'a.exa', 'mple', "\n";
like(rest($socket), qr/\ADomain Name/, 'in pieces, and without CR');

$socket = dial();
syswrite $socket, 'a.example';
shutdown $socket, 1;
like(rest($socket), qr/\ADomain Name/, 'ended by the end of the input');

$socket = dial(3);
syswrite $socket, 'a.exa';
is(rest($socket), '', 'a slow client is dropped');

like(capture([ qw(whois -h 127.0.0.1 -p), $t->port(2), 'a.example' ])->{stdout}, qr/^Name Server: ns.example.net\r?$/m, "Debian's whois");

for my $line ('200 "A.EXAMPLE."', '404 "free.example"', '400 "a\x1Bb"') {
	ok(wait_until('the log', sub { read_file($t->path('whois.log')) =~ /^\Q$line\E$/m }), "the log has $line");
}

$t->finish;
