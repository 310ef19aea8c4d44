#!/usr/bin/perl

# One command, spelt in every way that XML allows.

use strict;
use warnings;
use utf8;

use Encode qw(encode);
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $x = $t->session('ClientX');
my %uri = namespaces();
my $serial = 0;

# Creates a contact with that name in a frame that $encode has made, and gives the name as stored.
sub stored {
	my ($name, $declared, $encode) = @_;
	my $id = 'contact-' . ++$serial;
	my $xml = command(element(create =>
		element('contact:create', name_of(contact => $id), contact_data(type => 'loc', name => $name))));

	$x->request($encode->($xml =~ s/UTF-8/$declared/r))->expect(1000);

	return $x->contact(info => $id)->text('contact:name');
}

my $name = "Zoë 山田 \x{1F98A}";

for my $encoding (qw(UTF-8 UTF-16LE UTF-16BE)) {
	my $declared = $encoding =~ s/[LB]E//r;

	is(stored($name, $declared, sub { encode($encoding, shift) }), $name, $encoding);
	is(stored($name, $declared, sub { encode($encoding, "\x{FEFF}" . shift) }), $name,
		"$encoding with a byte order mark");
}

is(stored('Zoë', 'ISO-8859-1', sub { encode('ISO-8859-1', shift) }), 'Zoë', 'ISO-8859-1, if declared');
is(stored($name, 'utf-16', sub { encode('UTF-8', shift) }), $name, 'UTF-8 that says it is UTF-16');
is(stored('A &amp; <B>', 'UTF-8', sub {shift}), 'A &amp; <B>', 'entities are decoded once');

my $body = '<check><domain:check><domain:name>a.example</domain:name></domain:check></check>';
my $plain = command($body, cltrid => 'ABC');
my $xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
my %spellings = (
	'no declaration'       => $plain =~ s/<\?.*?\?>//r,
	'a prefix for EPP'     => $plain =~ s{<(/?)(\w+[ >])}{<$1e:$2}gr =~ s/xmlns=/xmlns:e=/r,
	'another prefix'       => $plain =~ s/(?<=[<\/])domain:/host:/gr =~ s/xmlns:domain/xmlns:host/r,
	'a default namespace'  => $plain =~ s/(?<=[<\/])domain://gr =~ s/<check><check/$& xmlns="$uri{domain}"/r,
	'unused declarations'  => $plain =~ s/<epp/<epp xmlns:other="urn:example:other"/r,
	'a schema location'    => $plain =~ s/<epp/<epp $xsi xsi:schemaLocation="$uri{epp} none.xsd"/r,
	'comments'             => $plain =~ s/></><!-- <!DOCTYPE> --></gr =~ s/a\.example/a.<!---->example/r,
	'CDATA'                => $plain =~ s/a\.example/a<![CDATA[.exam]]>ple/r,
	'character references' => $plain =~ s/a\.example/&#97;&#x2e;example/r,
	'white space'          => $plain =~ s/(?<!^)</\r\n\t</gr =~ s/>/> /gr . "\r\n",
);

for (sort keys %spellings) {
	my $r = $x->request($spellings{$_});

	is(join(' ', $r->code, $r->texts('domain:name[@avail = 1]'), $r->texts('epp:clTRID')),
		'1000 a.example ABC', $_);
}

like($x->request($spellings{'a prefix for EPP'})->xml, qr/<epp xmlns=.*<domain:name avail="1">/,
	'responses have the usual prefixes all the same');

my $created = $x->domain(create => 'a.example', period("\n 2 \n"), auth_info('domain'));

is($x->domain(renew => 'a.example',
	element('domain:curExpDate', "\n " . substr($created->text('domain:exDate'), 0, 10) . ' '))->code,
	1000, 'white space around numbers and dates');

my %unreadable = (
	'a NUL'                    => $plain =~ s/a\.example/\0/r,
	'Latin-1, undeclared'      => encode('ISO-8859-1', $plain =~ s/a\.example/é.example/r),
	'an unknown encoding'      => $plain =~ s/UTF-8/KOI8-R/r,
	'half a UTF-16 character'  => encode('UTF-16LE', $plain) . ' ',
	'UTF-32'                   => encode('UTF-32BE', $plain),
);

is($x->request($unreadable{$_})->code, 2001, $_) for sort keys %unreadable;

$t->finish;
