#!/usr/bin/perl

# ICANN's gTLD profile of February 2024, on the configuration that the package ships.

use strict;
use warnings;

use IO::Socket::SSL;
use Test::More;

use Harness;
use Lifecycle;
use Redaction qw(redactions);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(entity rdap vcard whois_fields);
use Test::Nginx::EPP::Process qw(read_file);

my $t = Harness->new(settings => [qw(rdap-profile=icann terms-url=https://nic.example/terms)]);
my ($root, $pem, $base) = (Harness->root, $t->registry->path('server.pem'), 'https://rdap.nic.example/rdap/');
my $has_v6 = IO::Socket::IP->new(LocalHost => '::1', Listen => 1) ? 1 : 0;

$t->{conf}{http} = read_file("$root/conf/lookup.conf") =~ s{/etc/nginx/epp/rdap.pem}{$pem}gr =~ s/EXAMPLE/TEST/r
	=~ s{/usr/share/ngx_stream_epp_module}{$root}r =~ s/listen +443/listen 127.0.0.1:%%PORT_1%%/r
	=~ s/listen +\[::\]:443(.*)/$has_v6 ? "listen [::1]:%%PORT_1%%$1" : ''/er;
$t->run('server { %%SERVER_0%% } server { listen 127.0.0.1:%%PORT_2%%; epp_whois TEST; }');

$t->ctl(qw(registrar set ClientX iana-id=9994 city=Delft country=NL phone=+31.152000000 fax=+31.152000001
	email=info@x.example url=https://x.example/ rdap-url=https://rdap.x.example/v1/ whois-server=whois.x.example
	abuse-email=abuse@x.example abuse-phone=+31.152000002), 'name=X Domains', 'street=1 Canal');

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

$x->contact(create => 'owner', contact_data(org => 'Holder Ltd'))->expect(1000);
$y->host(create => 'ns.example.net')->expect(1000);
create($x, 'a.example', name_servers('ns.example.net'), element('domain:registrant', 'owner'),
	map { element('domain:contact', { type => $_ }, 'owner') } qw(tech admin billing))->expect(1000);
create($x, 'thin.example')->expect(1000);
$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);

sub found { my ($query) = @_; return $t->rdap($query)->{json} }

# A member at any depth.
sub members {
	my ($node, $name) = @_;

	return ref $node eq 'ARRAY' ? map { members($_, $name) } @$node
		: ref $node eq 'HASH' ? ($node->{$name} // (), members([ values %$node ], $name)) : ();
}

sub link_of { my ($object, $rel) = @_; return (grep { $_->{rel} eq $rel } map {@$_} members($object, 'links'))[0] }

my $roid = $x->contact(info => 'owner')->text('contact:roid');

for my $query (qw(domain/A.example domain/thin.example nameserver/ns.a.example nameservers?ip=192.0.2.1 entity/9994
	entity/X%20Domains help domain/test.invalid), "entity/$roid") {
	subtest $query => sub {
		my $answer = found($query);

		is_deeply([ map { join ' ', @$_ } members($answer, 'rdapConformance') ],
			[ 'rdap_level_0 icann_rdap_technical_implementation_guide_1 icann_rdap_response_profile_1'
				. ($answer->{redacted} || $query eq 'help' ? ' redacted' : '') ], 'conformance, at the top alone');
		is("@{ link_of($answer->{notices}, 'terms-of-service') }{qw(value href)}", "$base$query https://nic.example/terms", 'terms');
		is(scalar(grep { !($_->{value} && $_->{rel} && $_->{href}) } map {@$_} members($answer, 'links')), 0, 'whole links');
		is(scalar(grep {/^last update/} members($answer, 'eventAction')), $query =~ /help|invalid/ ? 0 : 1, 'the last update');
		is(scalar(grep { "@{ $_->[1][0] }[0, 3] $_->[1][1][0]" ne 'version 4.0 fn' } members($answer, 'vcardArray')), 0, 'jCards');
	};
}

my $domain = found('domain/A.example');
my $registrar = entity($domain, 'registrar');

is_deeply([ map { [ $_->{title}, @{ $_->{description} }, @{ $_->{links}[0] }{qw(rel href value)} ] } @{ $domain->{notices} }[ 1, 2 ] ], [
	[ 'Status Codes', 'For more information on domain status codes, please visit https://icann.org/epp',
		'glossary', 'https://icann.org/epp', "${base}domain/A.example" ],
	[ 'RDDS Inaccuracy Complaint Form', 'URL of the ICANN RDDS Inaccuracy Complaint Form: https://icann.org/wicf',
		'help', 'https://icann.org/wicf', "${base}domain/A.example" ] ], 'the two notices of a domain');
is(link_of($domain, 'related')->{href}, 'https://rdap.x.example/v1/domain/a.example', "the registrar's own answer");
is_deeply([ @$registrar{qw(handle publicIds)} ], [ 9994, [ { type => 'IANA Registrar ID', identifier => 9994 } ] ], 'its IANA id');
is("@{ link_of($registrar, 'about') }{qw(href value)}", 'https://x.example/ https://rdap.x.example/v1/', 'its site');
is("@{ vcard(entity($registrar, 'abuse')) }{qw(voice email)}", 'tel:+31.152000002 abuse@x.example', 'its abuse desk');
is(join(' ', map { @{ $_->{roles} } } @{ $domain->{entities} }), 'registrant technical registrar', 'the roles that the profile maps');

redactions($domain);
is(join(', ', map { $_->{name}{type} // 'unregistered' } @{ $domain->{redacted} }), 'Registry Registrant ID, Registrant Name, '
	. 'Registrant Organization, Registrant Street, Registrant City, Registrant Postal Code, Registrant Phone, '
	. 'Registrant Email, Registry Tech ID, Tech Name, Tech Phone, Tech Email', 'redactions by their registered names');
is($domain->{redacted}[1]{postPath}, q{$.entities[?(@.roles[0]=='registrant')].vcardArray[1][?(@[0]=='fn')][3]}, 'and paths');

$x->contact(update => 'owner', element('contact:chg', element('contact:disclose', { flag => 0 },
	element('contact:addr', { type => 'int' }))))->expect(1000);
is(vcard(entity(found('domain/a.example'), 'registrant'))->{cc}, 'GB', 'the country stays visible');

$registrar = found('entity/9994');
is_deeply(vcard($registrar), { version => '4.0', fn => 'X Domains', adr => [ '', '', '1 Canal', 'Delft', '', '', '' ], cc => 'NL',
	voice => 'tel:+31.152000000', fax => 'tel:+31.152000001', email => 'info@x.example' }, 'a registrar by itself');
is("@{ vcard(entity($registrar, $_)) }{qw(fn voice email)}", 'X Domains tel:+31.152000000 info@x.example', "its $_ desk")
	for qw(administrative technical);
is_deeply([ @{ entity(found('nameserver/ns.example.net'), 'registrar') }{qw(handle publicIds)} ], [ 'not applicable', undef ],
	"a host's registrar without an IANA id");

my $whois = $t->whois('thin.example');

is($whois =~ s/: .*\r$//mgr, join('', map {"$_\n"} 'Domain Name', 'Registry Domain ID', 'Registrar WHOIS Server', 'Registrar URL',
	'Creation Date', 'Registry Expiry Date', 'Registrar', 'Registrar IANA ID', 'Registrar Abuse Contact Email',
	'Registrar Abuse Contact Phone', 'Domain Status', 'Domain Status', 'DNSSEC', 'URL of the ICANN Whois Inaccuracy Complaint Form',
	'>>> Last update of WHOIS database', "\r", "For more information on Whois status codes, please visit https://icann.org/epp\r",
	"\r", 'Terms of Use'), 'the layout of WHOIS');
like(whois_fields($whois)->{'Domain Status'}, qr{^inactive https://icann.org/epp#inactive$}m, 'and its statuses');

$t->ctl(qw(set terms-url=));
is(link_of(found('help'), 'terms-of-service')->{href}, "${base}help", 'without a page of terms, help stands in');

sub shakes_hands {
	my (%options) = @_;

	return IO::Socket::SSL->new(PeerHost => '127.0.0.1', PeerPort => $t->port(1), SSL_ca_file => $t->registry->path('ca.pem'),
		SSL_verifycn_name => 'localhost', %options) ? 'yes' : 'no';
}

is(shakes_hands(SSL_version => $_), 'yes', $_) for qw(TLSv1_2 TLSv1_3);
is(shakes_hands(SSL_version => 'TLSv1_1', SSL_cipher_list => 'ALL:@SECLEVEL=0'), 'no', 'no older TLS');
is(shakes_hands(SSL_version => 'TLSv1_2', SSL_cipher_list => 'ALL:!AESGCM'), 'no', 'and only AES-GCM');
is(shakes_hands(PeerHost => '::1'), 'yes', 'IPv6') if $has_v6;
is(rdap('help', port => $t->port(1))->{status}, 400, 'plain HTTP is not answered');

$t->finish;
