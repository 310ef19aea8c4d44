#!/usr/bin/perl

# Searching domains, hosts and contacts, lists as CSV, and who uses a host.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [qw(example co.example)])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub found {
	my ($words, @more) = @_;
	my ($kind, @options) = split ' ', $words;

	return join ' ', sort map { $_->{name} } @{ $t->ctl_json($kind, 'list', @options, @more) };
}

sub role { my ($role, $id) = @_; return element('domain:contact', { type => $role }, $id) }

$x->contact(create => 'ann', contact_data(name => 'Ann [Admin]', email => 'ann@Mail.example'))->expect(1000);
$x->contact(create => 'bob', contact_data(name => '=1+"2"', org => 'Shops Ltd'))->expect(1000);
$y->contact(create => 'eva', contact_data(type => 'loc', name => "\x{c9}va \x{10c}ech"))->expect(1000);
$x->host(create => 'ns.example.net')->expect(1000);
create($x, 'shop.example', name_servers('ns.example.net'), element('domain:registrant', 'ann'))->expect(1000);
create($x, 'shop.co.example', element('domain:period', { unit => 'y' }, 3), role(tech => 'ann'))->expect(1000);
$x->host(create => 'ns1.shop.example', addresses(qw(192.0.2.1 2001:db8::1)))->expect(1000);
$x->host(create => 'ns2.shop.example', addresses('192.0.2.130'))->expect(1000);
create($y, $_, name_servers(qw(ns.example.net ns1.shop.example)))->expect(1000) for qw(xn--bcher-kva.example gone.example);
advance($t, '6d');
create($x, 'new.example')->expect(1000);
add($x, 'shop.example', statuses(domain => 'clientHold'))->expect(1000);
$y->domain(delete => 'gone.example')->expect(1001);

my $day = substr expiry($x, 'new.example'), 0, 10;

is(found($_->[0]), $_->[1], $_->[0]) for (
	[ 'domain --host NS1.shop.example.',                   'gone.example xn--bcher-kva.example' ],
	[ 'domain --host ns.example.net --registrar ClientX',  'shop.example' ],
	[ 'domain --host ns2.shop.example',                    '' ],
	[ 'domain --contact ann',                              'shop.co.example shop.example' ],
	[ 'domain --contact ann --zone example',               'shop.example' ],
	[ 'domain --zone co.example',                          'shop.co.example' ],
	[ 'domain --status clientHold',                        'shop.example' ],
	[ 'domain --status ok',                                'xn--bcher-kva.example' ],
	[ 'domain --status inactive,addPeriod',                'new.example' ],
	[ 'domain --status redemptionPeriod',                  'gone.example' ],
	[ "domain --expires-before $day --registrar ClientX",  'shop.example' ],
	[ "domain --expires-after $day",                       'shop.co.example' ],
	[ 'domain --expires-after 362d --expires-before 2y',   'new.example' ],
	[ 'domain --match SHOP*',                              'shop.co.example shop.example' ],
	[ 'domain --match shop',                               '' ],
	[ 'domain --match [gn]??.example',                     'new.example' ],
	[ "domain --match B\xc3\x9c*",                         'xn--bcher-kva.example' ],
	[ 'domain --match b?cher.*',                           'xn--bcher-kva.example' ],
	[ 'host --address 2001:DB8:0::1',                      'ns1.shop.example' ],
	[ 'host --address 192.0.2.128/25',                     'ns2.shop.example' ],
	[ 'host --zone example --status linked',               'ns1.shop.example' ],
	[ 'host --match *.net',                                'ns.example.net' ],
	[ 'contact --match mail.EXAMPLE',                      'ann' ],
	[ 'contact --match [admin]',                           'ann' ],
	[ 'contact --match shops',                             'bob' ],
	[ 'contact --match b?b',                               'bob' ],
	[ "contact --match \xc3\xa9V",                         'eva' ],
	[ 'contact --status linked',                           'ann' ],
);

for (
	[ 'domain --host ns.typo.net',      'no host' ],
	[ 'domain --contact nobody',        'no contact' ],
	[ 'domain --zone typo',             'no zone' ],
	[ 'domain --registrar Nobody',      'no registrar' ],
	[ 'domain --status clienthold',     'no status' ],
	[ 'domain --status=',               'no status' ],
	[ 'host --status addPeriod',        'no status' ],
	[ 'domain --expires-before soon',   'not a time' ],
	[ "domain --match \xff",            'UTF-8' ],
	[ 'domain --address 192.0.2.1',     'belong to hosts' ],
	[ 'host --address 192.0.2',         'not an address' ],
) {
	my ($kind, @options) = split ' ', $_->[0];

	like(join('|', @{ $t->try_ctl($kind, 'list', @options) }{qw(status stdout stderr)}), qr/\A1\|\|.*$_->[1]/, "a slip: $_->[1]");
}

like($x->host(delete => 'ns.example.net')->expect(2305)->xml, qr/3 domains use it \(2 of other registrars\)/,
	'a host in use says by how many');
is_deeply($t->ctl_json(qw(host show ns.example.net))->{used_by}, { ClientX => 1, ClientY => 2 }, 'and the operator sees whose');

transfer($y, 'shop.example', 'request')->expect(1001);
transfer($x, 'shop.example', 'approve')->expect(1000);
rename_host($y, 'ns1.shop.example', 'ns3.shop.example')->expect(1000);
is(found('host --registrar ClientY'), 'ns2.shop.example ns3.shop.example', 'hosts are found with their domain');
is(found('domain --host ns3.shop.example'), 'gone.example xn--bcher-kva.example', 'and by a new name');

my @csv = split /\r\n/, $t->ctl(qw(contact list --match shops --csv));

is($csv[0], 'name,roid,sponsor,status,created_at,holder,email', 'CSV has a header');
like($csv[1], qr/\A"bob",.*,"'=1\+""2""",/, 'and no formula');
like($t->ctl(split(' '), '--csv'), qr/\A\w+(?:,\w+)+\r\n\S.*\r\n/, "$_ as CSV")
	for 'domain list', 'host list', 'zone list', 'registrar list', 'key list', 'log', 'domain show new.example';

create_many($x, [ map {"n$_.example"} 1 .. 1100 ], name_servers('ns.example.net'));

my %times;

$times{$_}++ for $t->ctl(qw(domain list --host ns.example.net --match n* --csv)) =~ /^"(n\d+)\./mg;
is(scalar(grep { $_ == 1 } values %times), 1100, 'each of many is listed once');

{
	my $attributes = Harness->new(settings => ['host-model=attributes'])->run;

	create($attributes->session('ClientX'), "$_.example", element('domain:ns', element('domain:hostAttr',
		element('domain:hostName', "ns.$_.example"), element('domain:hostAddr', '192.0.2.' . ord))))->expect(1000) for qw(a b);
	is(join(' ', map { $_->{name} } map { @{ $attributes->ctl_json(qw(domain list), @$_) } }
		[qw(--host ns.a.example)], [qw(--address 192.0.2.98)]), 'a.example b.example', 'host attributes, by name and by address');
	$attributes->stop;
}

$t->finish;
