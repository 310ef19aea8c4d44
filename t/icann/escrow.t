#!/usr/bin/perl

# rde-01 to rde-14, and integration-03.

use strict;
use warnings;

use List::Util qw(uniq);
use Test::More;

use Escrow qw(:all);
use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(addresses);
use Test::Nginx::EPP::Process qw(write_file);

my $TLD = ICANN::tld();
my $URI = 'urn:ietf:params:xml:ns:';
my ($icann, $operator) = (key_pair('icann', algorithm => 'rsa2048'), key_pair('operator'));

sub are_distinct { my ($list, $name) = @_; return is_deeply([ uniq @$list ], $list, $name) }

sub resolve {
	my ($xml, $references, $targets) = @_;

	return is_deeply(texts($xml, "($references)[not(. = $targets)]"), [], "all of $references resolve");
}

sub check_counts {
	my ($t, $xml) = @_;
	my @expected = sort map {"${URI}rde$_-1.0"} qw(Domain Registrar EppParams NNDN IDN), $t->has_hosts ? 'Host' : (),
		$t->has_contacts ? 'Contact' : (), $t->{form}{data} eq 'maximum' ? 'Policy' : ();
	my %found;

	$found{ $_->namespaceURI }++ for $xml->findnodes('//rde:contents/*[not(self::Header:header)]');

	is_deeply([ sort @{ texts($xml, '//rde:objURI') } ], \@expected, 'rde-05: the menu');
	is_deeply({ map { $_->getAttribute('uri') => $_->textContent } $xml->findnodes('//Header:count') }, \%found, 'rde-06');
	is_deeply([ sort keys %found ], \@expected, 'rde-05: the counts');

	return;
}

sub check_objects {
	my ($t, $xml) = @_;
	my $watermark = $xml->findvalue('//rde:watermark');
	my $none = sub { is($xml->findvalue("count($_[0])"), 0, $_[1]) };

	are_distinct(texts($xml, '//*[local-name() = "roid"]'), 'rde-07 to 09: ROIDs');
	is_deeply([ grep { !/-ICANNRST$/ } @{ texts($xml, '//*[local-name() = "roid"]') } ], [], 'and their suffix');
	is_deeply([ grep { $_ ge $watermark } @{ texts($xml, '//Domain:crDate') } ], [], 'rde-07: crDate');
	is_deeply([ grep { $_ le $watermark } @{ texts($xml, '//Domain:exDate') } ], [], 'rde-07: exDate');
	$none->($t->has_hosts ? '//domain:hostAttr' : '//domain:hostObj', 'rde-07: the host model');
	resolve($xml, '//Domain:registrant', '//Contact:id');
	resolve($xml, '//domain:hostObj', '//Host:name');
	resolve($xml, '//*[local-name() = "clID" or local-name() = "crRr" or local-name() = "upRr"]', '//Registrar:id');
	$none->("//Host:host[contains(Host:name, '$TLD')][not(Host:addr)]", 'rde-08: addresses');
	$none->('//Contact:contact[count(Contact:postalInfo) != 1 or not(contains(Contact:email, "@"))]', 'rde-09');
	is_deeply(texts($xml, '//Registrar:gurid'), [ 9995, 9996 ], 'rde-10');
	is_deeply(texts($xml, '//Domain:uName | //Domain:idnTableId | //IDN:idnTableRef/@id | //IDN:idnTableRef/*'),
		[ "b\x{fc}cher.$TLD", qw(de de https://nic.example/de.txt https://nic.example/idn) ], 'rde-11');
	is_deeply(texts($xml, '//NNDN:NNDN/*'), [ "nic.$TLD", 'withheld' ], 'rde-12');

	return;
}

each_form({}, sub {
	my ($t, $x, $y) = @_;
	my $id = 9995;

	$t->ctl(qw(registrar set), $_, "name=Registrar $_", 'iana-id=' . $id++) for qw(ClientX ClientY);
	$t->ctl(qw(idn add), $TLD, de => write_file($t->path('table'), join '', map { sprintf "U+%04X\n", $_ } 0x61 .. 0x7a, 0xfc),
		'--url' => 'https://nic.example/de.txt', '--policy-url' => 'https://nic.example/idn');
	$t->ctl(qw(reserved load), $TLD, write_file($t->path('list'), "nic\n"));

	my @created = map { $t->new_domain($_) } $x, $y;

	push @created, $t->new_domain($x, name => "xn--bcher-kva.$TLD");
	push @created, $t->new_contact($x) if $t->has_contacts;

	if ($t->has_hosts) {
		push @created, $t->new_server($y), "ns.$created[0]";
		$x->host(create => $created[-1], addresses('208.77.190.193'))->expect(1000);
	}

	my $deposit = deposit($t, $TLD, '--strict', '--encrypt-to' => $icann->{public}, '--sign-with' => $operator->{private});

	is($deposit->{stderr}, '', 'it has no warnings');

	my ($base, $date) = $deposit->{ryde} =~ m{/(${TLD}_([\d-]{10})_full_S1_R0)\.ryde$};
	my $path = unsealed($deposit) . "/$base.xml";

	is(schema_errors($path), '', 'rde-02 to 04: it verifies, decrypts and is valid');

	my ($xml, $report) = map { parsed($_) } $path, $deposit->{rep};

	like($xml->findvalue('//rde:watermark'), qr/^$date/, 'rde-01');
	check_counts($t, $xml);
	check_objects($t, $xml);

	is_deeply(texts($xml, '//EppParams:objURI | //epp:extURI'),
		[ $x->hello->texts('epp:objURI'), $x->hello->texts('epp:extURI') ], 'rde-13: as in the greeting');
	is($xml->findvalue('//Policy:policy/@element'), $t->{form}{data} eq 'maximum' ? 'rdeDomain:registrant' : '', 'rde-14');
	is_deeply([ grep { !$xml->exists("//rde:contents/*[*[1] = '$_']") } @created ], [], 'integration-03: used or not');
	is_deeply(texts($report, '//Report:id | //Report:watermark | //Header:count'),
		texts($xml, '/*/@id | //rde:watermark | //Header:count'), 'the report');
});
