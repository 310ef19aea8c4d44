#!/usr/bin/perl

# RFC 5732: hosts, external and subordinate.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ [qw(example add-grace=0)], 'co.example' ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub create { my ($name, @addresses) = @_; return $x->host(create => $name, addresses(@addresses))->code }

sub update {
	my ($name, %parts) = @_;

	return $x->host(update => $name,
		map({ element("host:$_", addresses($parts{$_})) } grep { $parts{$_} } qw(add rem)),
		$parts{name} ? element('host:chg', name_of(host => $parts{name})) : ())->code;
}

sub delegate {
	my ($client, $domain, $part, $host) = @_;

	return $client->domain(update => $domain, element("domain:$part", name_servers($host)))->code;
}

sub subordinates { my ($name) = @_; return join ' ', $x->domain(info => $name)->texts('domain:host') }

$x->domain(create => $_, auth_info('domain'))->expect(1000) for qw(a.example b.example gone.example);
$y->domain(create => 'y.example', auth_info('domain'))->expect(1000);
$x->domain(delete => 'gone.example')->expect(1001);

is(create('NS.example.NET'), 1000, 'an external host');
is(create('ns.example.net'), 2302, 'exists');
is(create('ns.example.org', '192.0.2.1'), 2306, 'has no addresses');
is(create('ns.a.myexample'), 1000, 'zones match whole labels');
is(create($_), 2005, "the name $_") for qw(localhost 192.0.2.1 ns.example.net. ns_1.example.net -a.example.net);
is(create('co.example'), 2306, 'the name of a zone');

is(create('ns.none.example', '192.0.2.1'), 2303, 'a subordinate host needs its domain');
is(create('ns.xa.example', '192.0.2.1'), 2303, 'by whole labels');
is(create('ns.y.example', '192.0.2.1'), 2201, 'of the same sponsor');
is(create('ns.gone.example', '192.0.2.1'), 2304, 'and not being deleted');
is(create('ns.far.down.a.example'), 1000, 'it may lie deep');
is(create('ns.a.example', '192.0.2.1', '2001:0DB8:0:0:1:0:0:1'), 1000, 'with addresses');
is(subordinates('a.example'), 'ns.far.down.a.example ns.a.example', 'its domain lists it');

is(join(' ', $x->host(check => [qw(NS.a.example free.example.net bad_name.net co.example)])
	->texts('host:name/@avail')), '0 1 0 0', 'check');

my $info = $y->host(info => 'ns.a.example');

is(join(' ', $info->statuses, map { $info->texts("host:$_") } qw(addr addr/@ip clID crID upID upDate trDate)),
	'ok 192.0.2.1 2001:db8::1:0:0:1 v4 v6 ClientX ClientX', 'anyone gets info, with addresses as in RFC 5952');

is(update('ns.a.example', add => $_), 2005, "malformed: $_")
	for qw(192.0.2.256 192.0.2 192.0.02.1 2001:db8:::1 2001:db8::/32);
is($x->host(create => 'ns2.a.example', $_)->code, 2005, 'the wrong family')
	for '<host:addr>2001:db8::1</host:addr>', '<host:addr ip="v6">192.0.2.1</host:addr>';
is(update('ns.a.example', add => $_), 2306, "not public: $_")
	for qw(0.0.0.0 127.0.0.1 10.1.2.3 172.16.0.1 192.168.0.1 169.254.0.1 224.0.0.1 0::0 ::1 fe80::1 fd00::1 ff02::1);
is(update('ns.a.example', add => '::'), 2005, 'the schema wants three characters');
is(update('ns.a.example', add => '2001:db8:0:0:1::1'), 2306, 'addresses compare by value');
is(update('ns.a.example', rem => '192.0.2.9'), 2306, 'removing one that is not there');
is(update('ns.a.example', rem => '2001:db8:0:0:1::1'), 1000, 'removing one');
is(create('ns3.a.example', map {"192.0.2.$_"} 1 .. 17), 2306, '17 addresses');
is(update('ns.a.example'), 2003, 'an empty update');
is($y->host(update => 'ns.a.example', element('host:add', addresses('192.0.2.2')))->code, 2201,
	'update by another');
is($y->host(delete => 'ns.a.example')->code, 2201, 'delete by another');

is(delegate($x, 'a.example', add => 'ns.far.down.a.example'), 2306, 'no use without an address');
is(delegate($y, 'y.example', add => 'ns.a.example'), 1000, 'anyone may use a host');
is($x->host(info => 'ns.a.example')->statuses, 'linked ok', 'it is linked');
is($x->host(delete => 'ns.a.example')->code, 2305, 'and cannot be deleted');
is(update('ns.a.example', rem => '192.0.2.1'), 2306, 'nor lose its last address');
is(update('ns.a.example', rem => '192.0.2.1', add => '192.0.2.2'), 1000, 'but it can change it');

is(update('ns.a.example', name => $_->[0]), $_->[1], "rename to $_->[0]")
	for [ 'ns.far.down.a.example', 2302 ], [ 'ns.none.example', 2303 ], [ 'ns.y.example', 2201 ],
	[ 'ns_1.a.example', 2005 ], [ 'ns.example.org', 2306 ], [ 'NS.b.example', 1000 ];
is($x->host(info => 'ns.b.example')->text('host:roid'), $info->text('host:roid'), 'it is the same host');
is($x->host(info => 'ns.a.example')->code, 2303, 'its old name is free');
is($y->domain(info => 'y.example')->text('domain:hostObj'), 'ns.b.example', 'domains follow');
is(subordinates('a.example') . ', ' . subordinates('b.example'), 'ns.far.down.a.example, ns.b.example',
	'it has moved to the other domain');

is(update('ns.b.example', name => 'ns.example.org', rem => '192.0.2.2'), 1000, 'subordinate to external');
is(update('ns.example.org', name => 'ns.example.com'), 2305, 'an external host that another uses');
delegate($y, 'y.example', rem => 'ns.example.org');
delegate($x, 'a.example', add => 'ns.example.org');
is(update('ns.example.org', name => 'ns.example.com'), 1000, 'one that only its sponsor uses');
is(update('ns.example.com', name => 'ns.a.example'), 2306, 'external to subordinate needs an address');
is(update('ns.example.com', name => 'ns.a.example', add => '192.0.2.3'), 1000, 'external to subordinate');

delegate($x, 'a.example', rem => 'ns.a.example');
is($x->host(info => 'ns.a.example')->statuses, 'ok', 'no longer linked');
is($x->host(delete => 'ns.a.example')->code, 1000, 'delete');
is($x->host(info => 'ns.a.example')->code, 2303, 'it is gone');

is(scalar(grep { create("ns$_.b.example") == 1000 } 1 .. 501), 500, 'a domain has at most 500 hosts');
is(update('ns1.b.example', name => 'first.b.example'), 1000, 'which can still be renamed');

$t->ctl(qw(zone add myexample));
is(update('ns.a.myexample', add => '192.0.2.4'), 2303, 'a host that is older than its zone');
$x->domain(create => 'a.myexample', auth_info('domain'))->expect(1000);
is(update('ns.a.myexample', add => '192.0.2.4'), 1000, 'gets glue once its domain is there');
is(subordinates('a.myexample'), 'ns.a.myexample', 'and is subordinate from then on');

$t->finish;
