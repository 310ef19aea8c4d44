#!/usr/bin/perl

# RFC 5731: check, create, info, update, renew and delete.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [
	qw(example co.example school.city.example zz--main-1234), [qw(monthly period-min=1m period-default=6m)],
	[qw(thick contacts=required required-roles=tech)], [qw(thin contacts=forbidden)],
])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub create {
	my ($name, @content) = @_;

	return $x->domain(create => $name, @content, auth_info(domain => 'the-secret'));
}

sub update {
	my ($name, %parts) = @_;

	return $x->domain(update => $name,
		map { element("domain:$_", $parts{$_}) } grep { defined $parts{$_} } qw(add rem chg))->code;
}

sub contact    { my ($type, $id) = @_; return element('domain:contact', { type => $type }, $id) }
sub registrant { my ($id) = @_; return element('domain:registrant', $id) }

sub months {
	my ($response) = @_;
	my ($from, $to) = map { [ split /-/, $response->text("domain:$_") ] } qw(crDate exDate);

	return 12 * ($to->[0] - $from->[0]) + $to->[1] - $from->[1];
}

sub shown {
	my ($info) = @_;

	return join ' ', map { $_->localname } $info->nodes('domain:infData/*');
}

# Names

is(create('First.EXAMPLE')->text('domain:name'), 'first.example', 'names fold to lower case');

my @names = (
	[ 'FIRST.example', 2302 ], [ 'free.example', 1000 ], [ '1.example', 1000 ],
	[ 'a' x 63 . '.example', 1000 ], [ 'a' x 64 . '.example', 2005 ], [ 'dot.example.', 2005 ],
	[ '-a.example', 2005 ], [ 'a-.example', 2005 ], [ 'a_b.example', 2005 ], [ 'a..example', 2005 ],
	[ "\x{3b1}.example", 2005 ], [ 'xn--bcher-kva.example', 1000 ], [ 'xn--ls8h.example', 2005 ],
	[ 'ab--c.example', 2005 ], [ 'a.co.example', 1000 ], [ 'a.zz--main-1234', 1000 ],
	[ 'a.b.example', 2306 ], [ 'a.invalid', 2306 ], [ 'a.myexample', 2306 ], [ 'example', 2306 ],
	[ 'co.example', 2306 ], [ 'city.example', 2306 ], [ 'a.school.city.example', 1000 ],
);
my $check = $x->domain(check => [ map { $_->[0] } @names ]);

is_deeply([ $check->texts('domain:name/@avail') ], [ map { $_->[1] == 1000 ? 1 : 0 } @names ],
	'a check answers every name');
is($check->count('domain:cd[domain:name/@avail = 0][not(domain:reason)]'), 0, 'and gives reasons');
is(create($_->[0])->code, $_->[1], 'create ' . $_->[0] =~ s/[^ -~]/?/gr) for @names;

# Periods

is(months(create('p1.example')), 12, 'a year by default');
is(months(create('p2.example', period(10))), 120, 'ten years');
is(months(create('p3.example', period(18, 'm'))), 18, 'months');
is(create('p4.example', period(11))->code, 2306, 'eleven years');
is(create('p4.example', period(11, 'm'))->code, 2306, 'under a year');
is(months(create('a.monthly')), 6, 'a zone\'s own default');
is(months(create('b.monthly', period(1, 'm'))), 1, 'and minimum');

my $expiry = element('domain:curExpDate', substr $x->domain(info => 'p1.example')->text('domain:exDate'), 0, 10);

is($y->domain(renew => 'p1.example', $expiry)->code, 2201, 'renew by another');
is($x->domain(renew => 'p1.example', $expiry, period(10))->code, 2306, 'renew beyond ten years');

my $renewed = $x->domain(renew => 'p1.example', $expiry, period(9))->text('domain:exDate');

is(months($x->domain(info => 'p1.example')), 120, 'renew');
is($renewed, $x->domain(info => 'p1.example')->text('domain:exDate'), 'gives the new date');
like($x->domain(renew => 'p1.example', $expiry)->expect(2306)->reason, qr/expires on ${\ substr $renewed, 0, 10}/,
	'and cannot be repeated by mistake');

# Links

my @hosts = map {"ns$_.example.net"} 1 .. 14;

$x->host(create => $_)->expect(1000) for @hosts;
$x->contact(create => $_, contact_data(password => "$_-secret"))->expect(1000) for qw(owner helper);
$y->contact(create => 'stranger', contact_data())->expect(1000);

is(create('l.example', name_servers('none.example.net'))->code, 2303, 'an unknown host');
is(create('l.example', name_servers(@hosts[ 0, 0 ]))->code, 2306, 'a host twice');
is(create('l.example', name_servers(@hosts))->code, 2306, '14 name servers');
is(create('l.example', '<domain:ns><domain:hostAttr><domain:hostName>ns.example.net</domain:hostName>'
	. '</domain:hostAttr></domain:ns>')->code, 2306, 'a host attribute');
is(create('l.example', registrant('nobody'))->code, 2303, 'an unknown contact');
is(create('l.example', contact(tech => 'stranger'))->code, 2201, 'another\'s contact');
is(create('l.example', name_servers(@hosts[ 0 .. 12 ]))->code, 1000, '13 name servers');
is(update('l.example', add => name_servers($hosts[13])), 2306, 'and no more');
is(update('l.example', add => name_servers($hosts[13]), rem => name_servers($hosts[0])), 1000,
	'removals come before additions');

is(create('a.thick', contact(tech => 'owner'))->code, 2003, 'a required registrant');
is(create('a.thick', registrant('owner'))->code, 2003, 'a required role');
is(create('a.thick', registrant('owner'), contact(tech => 'owner'))->code, 1000, 'both');
is(update('a.thick', chg => registrant('')), 2306, 'and they must stay');
is(create('a.thin', registrant('owner'))->code, 2306, 'forbidden contacts');

my @many = map {"many-$_"} 1 .. 17;

$x->contact(create => $_, contact_data())->expect(1000) for @many;
is(create('m.example', map { contact(tech => $_) } @many)->code, 2306, '17 contacts');
is(create('m.example', map { contact(tech => $_) } @many[ 1 .. 16 ])->code, 1000, '16 contacts');
like(create('n.example', name_servers(@hosts[ (0) x 65 ]))->reason, qr/over 64 elements/, 'any list is bounded');

# Info

create('a.example', name_servers($hosts[0]), registrant('owner'), contact(tech => 'helper'))->expect(1000);
$x->host(create => 'ns.a.example')->expect(1000);

my $all = 'name roid status registrant contact ns host clID crID crDate exDate authInfo';
my %roid = map { $_ => $x->contact(info => $_)->text('contact:roid') } qw(owner helper);

is(shown($x->domain(info => 'A.example')), $all, 'the sponsor sees all');
is(shown($y->domain(info => 'a.example')), 'name roid status ns clID crDate exDate', 'others see less');
is(shown($y->domain(info => 'a.example', auth_info(domain => 'the-secret'))), $all, 'unless they have authInfo');
is(shown($y->domain(info => 'a.example', auth_info(domain => "$_-secret", roid => $roid{$_}))), $all =~ s/ authInfo//r,
	"that of its contact $_ shows all but the domain's own") for sort keys %roid;
is($y->domain(info => 'a.example', auth_info(domain => @$_))->code, 2202, "but not '$_->[0]'")
	for ['THE-SECRET'], [''], ['owner-secret'], [ 'helper-secret', roid => $roid{owner} ];
is($y->domain(info => 'first.example', auth_info(domain => 'owner-secret', roid => $roid{owner}))->code,
	2202, 'nor that of a contact that is not linked');

for ([ all => 'ns host' ], [ del => 'ns' ], [ sub => 'host' ], [ none => '' ]) {
	my $info = $x->run(qq{<info><domain:info><domain:name hosts="$_->[0]">a.example</domain:name>}
		. '</domain:info></info>');

	is(join(' ', shown($info->expect(1000)) =~ /\b(ns|host)\b/g), $_->[1], "hosts=$_->[0]");
}

is($x->domain(info => 'none.example')->code, 2303, 'info of an unknown domain');

# Update

my $before = $x->domain(info => 'a.example')->text('domain:infData');

is(update('a.example'), 2003, 'an empty update');
is(update('a.example', add => name_servers($hosts[0])), 2306, 'adding a name server that is there');
is(update('a.example', rem => name_servers($hosts[1])), 2306, 'removing one that is not');
is(update('a.example', add => contact(tech => 'helper')), 2306, 'adding a contact that is there');
is(update('a.example', rem => contact(admin => 'helper')), 2306, 'removing one of another type');
is(update('a.example', add => name_servers($hosts[1]), chg => registrant('nobody')), 2303, 'a late fault');
is($y->domain(update => 'a.example', element('domain:chg', registrant('stranger')))->code, 2201,
	'update by another');
is($x->domain(info => 'a.example')->text('domain:infData'), $before, 'none of those changed anything');

is(update('a.example', add => contact(admin => 'owner'), rem => name_servers($hosts[0]) . contact(tech => 'helper'),
	chg => registrant('helper') . auth_info(domain => 'another')), 1000, 'add, rem and chg');

my $info = $x->domain(info => 'a.example');

is(join(' ', $info->statuses, map { $info->texts("domain:$_") } qw(registrant contact/@type contact upID pw)),
	'inactive helper admin owner ClientX another', 'are all applied');

is(update('a.example', chg => registrant('') . '<domain:authInfo><domain:null/></domain:authInfo>'), 1000,
	'an empty registrant and a null authInfo');
unlike(shown($x->domain(info => 'a.example')), qr/registrant|authInfo/, 'remove them');
is($y->domain(info => 'a.example', auth_info(domain => ''))->code, 2202, 'an unset authInfo matches nothing');

# Delete

is($y->domain(delete => 'a.example')->code, 2201, 'delete by another');
is($x->domain(delete => 'a.example')->code, 2305, 'a subordinate host is in the way');
$x->host(delete => 'ns.a.example')->expect(1000);
is($x->domain(delete => 'a.example')->code, 1000, 'delete');
is($x->domain(delete => 'a.example')->code, 2303, 'it is gone');
create('a.example')->expect(1000);
isnt($x->domain(info => 'a.example')->text('domain:roid'), $info->text('domain:roid'), 'a ROID is not reused');

$t->finish;
