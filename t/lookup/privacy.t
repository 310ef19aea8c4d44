#!/usr/bin/perl

# What RDAP and WHOIS show of contacts: the policy, <disclose>, trusted requesters, and RFC 9537.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Redaction qw(redactions);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(entity vcard whois_fields);

my $t = Harness->new->run_public(rdap => 'epp_rdap_disclose $http_x_trusted;');
my $x = $t->session('ClientX');
my %data = (name => 'Pat Private', org => 'Private Ltd', street => '3 Mill Lane', city => 'Leeds', sp => 'Yorkshire',
	pc => 'LS1 4AP', cc => 'GB', voice => '+44.1130000000', fax => '+44.1130000001', email => 'pat@example.net');
my $all = join ' ', sort 'roid', keys %data;

$x->contact(create => 'pat', contact_data(%data, password => 'a-Secret-9') =~ s/<contact:voice/$& x="12 3"/r
	=~ s{</contact:street>}{$&<contact:street>Top floor</contact:street>}r)->expect(1000);
create($x, 'a.example', element('domain:registrant', 'pat'))->expect(1000);

my $roid = $data{roid} = $x->contact(info => 'pat')->text('contact:roid');

sub shown_in {
	my ($text) = @_;

	return join ' ', grep { $text =~ /[" :]\Q$data{$_}\E[";\r]/ } sort keys %data;
}

sub shows {
	my ($fields, $name) = @_;
	my $got = $t->rdap('domain/a.example');

	is(shown_in($got->{body}), $fields, "$name: RDAP");
	is(shown_in($t->whois('a.example')), $fields, "$name: WHOIS");

	return redactions($got->{json});
}

sub disclose {
	my ($flag, @fields) = @_;

	return $x->contact(update => 'pat', element('contact:chg', element('contact:disclose', { flag => $flag },
		map { element('contact:' . s/:.*//r, /:(.*)/ ? { type => $1 } : ()) } @fields)))->expect(1000);
}

sub trusted { my ($query, $value) = @_; return $t->rdap($query, headers => { 'X-Trusted' => $value // 1 }) }

is(shows('cc sp', 'by default'), 'Registry Registrant ID, ' . join(', ', map {"Registrant $_"}
	'Name', 'Organization', 'Street', 'City', 'Postal Code', 'Phone', 'Phone Ext', 'Fax', 'Email'), 'each is accounted for');
is_deeply($t->rdap('domain/a.example')->{json}{rdapConformance}, [qw(rdap_level_0 redacted)], 'and announced');
unlike($t->rdap('domain/a.example')->{body}, qr/REDACTED/, 'RDAP has no placeholders');
is(whois_fields($t->whois('a.example'))->{'Registrant Name'}, 'REDACTED FOR PRIVACY', 'WHOIS has the usual one');

my $contact = $t->rdap('entity/' . lc $roid);

is(shown_in($contact->{body}), 'cc roid sp', 'a contact by its ROID');
like(redactions($contact->{json}), qr/^Contact Name, /, 'with its own account');
unlike($contact->{body}, qr/"pat"/, 'and without its id');
is($t->rdap('entity/pat')->{status}, 404, 'by which it is not found');

is(shown_in(trusted($_)->{body}), $all, "a trusted requester sees all of $_") for 'domain/a.example', "entity/$roid";
is(shown_in(trusted('domain/a.example', 0)->{body}), 'cc sp', '0 is not trusted');
is(trusted('domain/a.example')->{headers}{'cache-control'}, 'no-store', 'no cache keeps it');
unlike(trusted("entity/$roid")->{body}, qr/Secret|redacted/, 'but authInfo is not among it');
is_deeply(vcard(entity(trusted('domain/a.example')->{json}, 'registrant')), { version => '4.0', fn => 'Pat Private',
	org => 'Private Ltd', adr => [ '', '', [ '3 Mill Lane', 'Top floor' ], 'Leeds', 'Yorkshire', 'LS1 4AP', '' ], cc => 'GB',
	voice => 'tel:+44.1130000000;ext=12%203', fax => 'tel:+44.1130000001', email => 'pat@example.net' }, 'the jCard');

disclose(1, qw(name:int org:loc email));
unlike(shows('cc email name sp', 'consent, for its own form'), qr/Name|Email/, 'what is shown is not said to be redacted');
disclose(1, qw(addr:int voice));
shows('cc city pc sp street voice', 'consent to others');

$t->ctl(qw(set public-contacts=full));
is(shows($all, 'full'), '', 'nothing is redacted');
disclose(0, qw(name:loc addr:int fax));
like(shows('email org roid voice', 'a refusal, for both forms'), qr/Name.*Province.*Country.*Fax/, 'it is accounted for');
is(shown_in(trusted('domain/a.example')->{body}), $all, 'a trusted requester still sees all');

$x->contact(create => 'open', contact_data(type => 'loc', name => 'Open Desk'))->expect(1000);
add($x, 'a.example', map({ element('domain:contact', { type => 'tech' }, $_) } qw(open pat)), element('domain:contact', 'pat'))->expect(1000);

my $domain = $t->rdap('domain/a.example')->{json};

is(join(' ', map { ($_->{roles} // ['-'])->[0] } @{ $domain->{entities} }), 'registrant technical technical - registrar', 'an entity for each link');
is(vcard(entity($domain, 'technical'))->{fn}, 'Open Desk', 'localized data');
like(redactions($domain), qr/Tech Name.*Contact Name/, 'paths tell contacts of one role apart');

$t->ctl(qw(set public-contacts=none));
disclose(1, 'email');
is(shows('', 'none'), '', 'there is nothing to redact');
is($t->rdap("entity/$roid")->{status}, 404, 'and no contact is found');
is(shown_in(trusted("entity/$roid")->{body}), $all, 'but by a trusted requester');

$x->contact(create => 'brief', contact_data())->expect(1000);
$roid = $x->contact(info => 'brief')->text('contact:roid');
$x->contact(delete => 'brief')->expect(1000);
is(trusted("entity/$roid")->{status}, 404, 'a deleted contact leaves the index');

$t->finish;
