#!/usr/bin/perl

# IP networks and reverse domains, in RDAP and WHOIS.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(delegation ds link_to made organization);
use Redaction qw(redactions);
use Test::Nginx::EPP::Lookup qw(entity whois_fields);

my $t = Harness->new(settings => ['rdap-profile=icann'])->run_public;

$t->ctl(qw(pool add), $_) for qw(10.0.0.0/8 2001:db8::/32);

my $x = $t->session('ClientX');
my $isp = organization($x, 'ISP');
my $top = made($x, '10.1.0.0/16', $isp, 'allocation', delegation('10.1.4.0/23', 'ns.outer.example'));
my $odd = made($x, '10.1.2.0-10.1.2.191', $isp, undef, link_to('ISP-a', 'abuse'), delegation('10.1.2.0/25', 'ns.part.example'));
my $inner = made($x, '10.1.5.0/24', $isp, undef, delegation('10.1.5.0/24', 'ns.inner.example'), ds('10.1.5.0/24', 7));
my $whole = made($x, '10.2.0.0/16', $isp, 'allocation', delegation('10.2.0.0/16', 'ns.whole.example'));
my $v6 = made($x, '2001:db8:1::/48', $isp, 'allocation', delegation('2001:db8:1::/48', 'ns.six.example'));

sub found { my ($query) = @_; return $t->rdap($query)->{json} }

my %smallest = ('10.1.2.9' => $odd, '10.1.2.128/26' => $odd, '10.1.2.0/24' => $top, '10.1.2.192' => $top, '10.1.2.9/16' => $top,
	'10.1.0.0/15' => 404, '10.3.0.1' => 404, '0.0.0.0/0' => 404, '2001:DB8:1::1' => $v6, '2001:db8:1::1%25eth0' => $v6, '2001:db8::/32' => 404);

is(join('', grep {defined} @{ found("ip/$_") }{qw(handle errorCode)}), $smallest{$_}, "ip/$_") for sort keys %smallest;

my $network = found('ip/10.1.2.9');

is("@$network{qw(objectClassName startAddress endAddress ipVersion type parentHandle)} @{ $network->{status} }",
	"ip network 10.1.2.0 10.1.2.191 v4 assignment $top active", 'a network');
is_deeply($network->{cidr0_cidrs}, [ { v4prefix => '10.1.2.0', length => 25 }, { v4prefix => '10.1.2.128', length => 26 } ], 'as prefixes');
is_deeply(found('ip/2001:db8:1::')->{cidr0_cidrs}, [ { v6prefix => '2001:db8:1::', length => 48 } ], 'in IPv6');
is(found($network->{links}[0]{href} =~ s{.*/rdap/}{}r)->{handle}, $odd, 'its link leads to it');
is_deeply($network->{rdapConformance}, [qw(rdap_level_0 redacted cidr0)], "ICANN's profile is not for addresses");
ok(entity($network, $_), "its $_") for qw(registrant abuse registrar);
like(redactions($network), qr/Registrant Name.*Abuse Email/, 'contacts are private here too');
ok(scalar(grep { $_ eq 'cidr0' } @{ found('help')->{rdapConformance} }), 'help names the extension');

sub server_of {
	my ($name) = @_;
	my $answer = found("domain/$name");

	return $answer->{errorCode} // $answer->{nameservers}[0]{ldhName};
}

my %servers = ('4.1.10' => 'outer', '5.1.10' => 'inner', '0-127.2.1.10' => 'part', '2.10' => 'whole');

is(server_of("$_.in-addr.arpa"), "ns.$servers{$_}.example", "$_.in-addr.arpa") for sort keys %servers;
is(server_of('1.0.0.0.8.b.d.0.1.0.0.2.ip6.arpa'), 'ns.six.example', 'ip6.arpa');
is(server_of("${_}in-addr.arpa"), 404, "no delegation at ${_}in-addr.arpa")
	for '', qw(10. 1.10. 2.1.10. 3.2.10. 1.5.1.10. 0-63.2.1.10. 00-127.2.1.10. 256-383.2.1.10. 0-255.5.1.10. x.10.);

my $domain = found('domain/5.1.10.in-addr.arpa');

is("$domain->{network}{handle} $domain->{secureDNS}{dsData}[0]{keyTag}", "$inner 7", 'its network and its DS');
like(redactions($domain), qr/Registrant Name/, 'whose contacts are accounted for');

$t->ctl(qw(zone add 2.10.in-addr.arpa));
is(server_of('3.2.10.in-addr.arpa'), 'ns.whole.example', "a zone of the operator's cuts a delegation further down");
$t->ctl(qw(status add network), $whole, 'serverHold');
is_deeply(found('domain/3.2.10.in-addr.arpa')->{status}, ['server hold'], 'a hold shows');

is(join(' ', @{ whois_fields($t->whois('10.1.2.9')) }{ 'Network', 'Parent Network ID', 'Registrant Name' }),
	"10.1.2.0-10.1.2.191 $top REDACTED FOR PRIVACY", 'WHOIS by an address');
is(whois_fields($t->whois('network 10.1.2.0/24'))->{Network}, '10.1.0.0/16', 'by a prefix');
is(whois_fields($t->whois('5.1.10.in-addr.arpa'))->{'Name Server'}, 'ns.inner.example', 'by a reverse name');

$t->finish;
