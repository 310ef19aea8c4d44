#!/usr/bin/perl

# The schema slips of common clients are mended, unless "epp_strict" is on.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $strict_node = Harness->new(registry => $t->registry, directives => 'epp_strict on;')->run;
my ($x, $strict) = map { $_->session('ClientX') } $t, $strict_node;
my $auth = auth_info('domain');

# The strict server refuses the command; the other carries it out.
sub mended {
	my ($slip, $kind, @command) = @_;

	like($strict->object($kind, @command)->code, qr/^200[1345]$/, "strict: $slip");

	return like($x->object($kind, @command)->code, qr/^100[01]$/, $slip);
}

sub years {
	my ($name) = @_;
	my $info = $x->domain(info => $name);

	return substr($info->text('domain:exDate'), 0, 4) - substr $info->text('domain:crDate'), 0, 4;
}

mended('period 0', domain => create => 'a.example', period(0), $auth);
mended('an empty period', domain => create => 'b.example', period(''), $auth);
is(years($_), 1, 'is the default period') for qw(a.example b.example);

mended('period 0 in a renew', domain => renew => 'b.example', element('domain:curExpDate',
	substr $x->domain(info => 'b.example')->text('domain:exDate'), 0, 10), period(0));
is(years('b.example'), 2, 'adds a year');

mended('an empty ns', domain => create => 'c.example', "<domain:ns>\n</domain:ns>", $auth);
mended('an empty registrant', domain => create => 'd.example', '<domain:registrant/>', $auth);

$x->host(create => 'ns.example.net')->expect(1000);
mended('disclose without types', contact => create => 'owner', contact_data(),
	'<contact:disclose flag="0"><contact:name/><contact:addr/><contact:fax/></contact:disclose>');
is(join(' ', map { $_->localname . ':' . ($_->getAttribute('type') // '') }
	$x->contact(info => 'owner')->nodes('contact:disclose/*')), 'name:int name:loc addr:int addr:loc fax:',
	'stands for both');

mended('an empty add and rem', contact => update => 'owner', '<contact:add/><contact:rem/>',
	element('contact:chg', element('contact:email', 'new@example.net')));
mended('chg before add', contact => update => 'owner',
	element('contact:chg', element('contact:fax', '+44.1')),
	element('contact:add', statuses(contact => 'clientDeleteProhibited')));
is(join(' ', map { $_->statuses, $_->texts('contact:email'), $_->text('contact:fax') }
	$x->contact(info => 'owner')), 'clientDeleteProhibited new@example.net +44.1', 'all of it was applied');

mended('the children of add out of order', domain => update => 'a.example', element('domain:add',
	statuses(domain => 'clientUpdateProhibited'), element('domain:contact', { type => 'tech' }, 'owner'),
	name_servers('ns.example.net')));
mended('an unlock among empty elements', domain => update => 'a.example',
	'<domain:add><domain:ns/></domain:add>',
	element('domain:rem', statuses(domain => 'clientUpdateProhibited')), '<domain:chg/>');
is($x->domain(info => 'a.example')->statuses, 'ok', 'unlocks');

mended('a repeated new name', host => update => 'ns.example.net',
	element('host:chg', name_of(host => 'ns.example.org') x 2));
is($x->domain(info => 'a.example')->text('domain:hostObj'), 'ns.example.org', 'renames');

is($t->session('ClientY')->domain(transfer => 'c.example', period(0), $auth, { op => 'request' })->code,
	1001, 'period 0 in a transfer');

sub ttl { my ($type, $seconds) = @_; return element('ttl:update', element('ttl:ttl', { for => $type }, $seconds)) }

mended('an element for each TTL', domain => update => 'a.example', { extension => ttl(NS => 600) . ttl(DS => 900) });
is(join(' ', $x->domain(info => 'a.example', { extension => '<ttl:info/>' })->texts('ttl:ttl')), '600 900', 'sets both');
is($x->domain(update => 'a.example', { extension => ttl(NS => 600) . ttl(NS => 900) })->code, 2001,
	'two for one type are not mended');

is($x->host(update => 'ns.example.org',
	element('host:chg', map { name_of(host => "$_.example.org") } qw(a b)))->code, 2001,
	'two different names are not mended');
is($x->host(create => 'ns.a.example', '<host:addr ip="">192.0.2.1</host:addr>')->code, 2005,
	'nor an empty ip attribute');
is($x->contact(create => 'other', contact_data(voice => '+44.1130000000x12'))->code, 2005,
	'nor an extension in a number');
is($x->contact(update => 'owner', '<contact:chg><contact:postalInfo type="int"><contact:addr><contact:city/>'
	. '<contact:cc/></contact:addr></contact:postalInfo></contact:chg>')->code, 2005, 'nor a blank address');
is($x->domain(renew => 'a.example', element('domain:curExpDate', '2030-01-01T00:00:00Z'))->code, 2005,
	'nor a time for a date');
is($x->domain(update => 'a.example', '<domain:add/><domain:rem/><domain:chg/>')->code, 2003,
	'an update of empty elements is no update');

$t->finish;
