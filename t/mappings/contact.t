#!/usr/bin/perl

# RFC 5733: contacts.

use strict;
use warnings;
use utf8;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub create { my ($id, @data) = @_; return $x->contact(create => $id, contact_data(@data))->code }
sub change { my (@xml) = @_; return $x->contact(update => 'Owner', element('contact:chg', @xml))->code }
sub field  { my ($name, @text) = @_; return element("contact:$name", @text) }
sub postal { my ($type, @xml) = @_; return field('postalInfo', { type => $type }, @xml) }

sub shown {
	my ($id, @paths) = @_;
	my $info = $x->contact(info => $id);

	return join '|', map { $info->texts("contact:$_") } @paths;
}

is(create('Owner', org => 'Mills & <Co>', sp => 'Yorkshire', pc => 'LS1', fax => '+44.2', password => 'secret'),
	1000, 'create');
is(create('Owner'), 2302, 'exists');
is(join(' ', $x->contact(check => [qw(Owner owner)])->texts('contact:id/@avail')), '0 1', 'ids keep their case');
is(shown('Owner', qw(name org addr/* voice fax email clID crID upID upDate trDate pw)),
	'Test Holder|Mills & <Co>|3 Mill Lane|Leeds|Yorkshire|LS1|GB|+44.1130000000|+44.2|holder@example.net'
		. '|ClientX|ClientX|secret', 'info');

is($y->contact(info => 'Owner')->code, 2201, 'others need authInfo');
is($y->contact(info => 'Owner', auth_info(contact => 'wrong'))->code, 2202, 'the right one');

my $info = $y->contact(info => 'Owner', auth_info(contact => 'secret'));

is($info->text('contact:name'), 'Test Holder', 'and then see the contact');
is($info->count('contact:authInfo'), 0, 'but never its authInfo');

is(create('other', $_ => 'Zoë'), 2005, "an int $_ is ASCII") for qw(name org street city sp pc);
is(create('local', type => 'loc', name => '山田', cc => 'jp'), 1000, 'loc alone, in any script');
is(shown('local', qw(postalInfo/@type name cc)), 'loc|山田|JP', 'is kept');
is(create('other', cc => $_), 2005, "country $_") for qw(UK ZZ G);
is(create('other', email => $_), 2005, "e-mail $_") for qw(holder a@b@example.net a..b@example.net), '';
is(create('other', voice => $_), 2005, "voice '$_'") for '0113 000', '';
is($x->contact(create => 'other', contact_data() =~ s{<contact:postalInfo.*postalInfo>}{$&$&}r)->code, 2306,
	'two of one type');
is(create('sparse', map({ $_ => '' } qw(org street sp pc fax password)), voice => undef), 1000,
	'empty optional fields');
is(shown('sparse', qw(org street sp pc fax voice pw)), '', 'are absent');

is(change(postal(int => field(name => 'New Name'))), 1000, 'a new name');
is(shown('Owner', qw(name org city upID)), 'New Name|Mills & <Co>|Leeds|ClientX', 'leaves the rest');

my $address = field(addr => field(city => 'Köln'), field(cc => 'DE'));

is(change(postal(loc => field(name => 'Zoë'))), 2003, 'a new type needs an address');
is(change(postal(int => $address)), 2005, 'int stays ASCII');
is(change(postal(loc => field(name => 'Zoë'), $address)), 1000, 'a second type');
is(change(postal(int => field(addr => field(city => 'York'), field(cc => 'GB')))), 1000, 'a new address');
is(shown('Owner', 'addr/*'), 'York|GB|Köln|DE', 'replaces the whole of the old');

is(change(postal(int => field('org')), field(voice => { x => 12 }, '+44.3'), field('fax'),
	field(email => 'new@example.net'), auth_info(contact => 'other')), 1000, 'the other fields');
is(shown('Owner', qw(org voice voice/@x fax email pw)), '+44.3|12|new@example.net|other', 'empty ones clear');
is(change(field(email => 'nowhere')), 2005, 'a bad e-mail address');
is(change(field(voice => { x => 1 x 17 }, '+44.3')), 2306, 'a long extension');
is(change(), 2003, 'an empty update');

is(change(field(disclose => { flag => 'false' }, field(name => { type => 'loc' }), field('voice'))), 1000,
	'disclose');
is(change(field(fax => '+44.4')), 1000, 'outlasts other changes');
is(shown('Owner', qw(disclose/@flag disclose/*/@type)), '0|loc', 'and is returned');
is(change(field(disclose => { flag => 1 }, field('email'))), 1000, 'a new one');
is(join(' ', map { $_->localname } $x->contact(info => 'Owner')->nodes('contact:disclose[@flag = 1]/*')),
	'email', 'replaces it');

is($y->contact(update => 'Owner', field(chg => field(fax => '')))->code, 2201, 'update by another');
is($y->contact(delete => 'Owner')->code, 2201, 'delete by another');

$x->domain(create => 'a.example', element('domain:registrant', 'Owner'),
	element('domain:contact', { type => 'tech' }, 'Owner'), auth_info('domain'))->expect(1000);
$x->domain(update => 'a.example', '<domain:chg><domain:registrant/></domain:chg>')->expect(1000);

is($x->contact(info => 'Owner')->statuses, 'linked ok', 'linked while one link is left');
is($x->contact(delete => 'Owner')->code, 2305, 'and cannot be deleted');
$x->domain(delete => 'a.example')->expect(1000);
is($x->contact(delete => 'Owner')->code, 1000, 'delete');
is($x->contact(info => 'Owner')->code, 2303, 'it is gone');

$t->finish;
