#!/usr/bin/perl

# A network's contacts, reverse DNS, validity, transfers and reviews.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)])->run;

$t->ctl(qw(pool add 10.0.0.0/8));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

organization($x, $_) for qw(ISP SHOP);
organization($y, 'RIVAL');
$x->contact(create => 'noc', contact_data())->expect(1000);

my $range = '10.1.0.0/22';
my $roid = made($x, $range, ISP => 'allocation', net(asn => 4_294_967_295), link_to(noc => 'abuse'));

sub shown { my ($path) = @_; return join ' ', info($x, $range)->expect(1000)->texts("ipnetwork:$path") }
sub code  { my (%parts) = @_; return update($x, $roid, %parts)->code }

subtest 'organization and contacts' => sub {
	is(create($x, '10.2.0.0/24', 'NOBODY')->code, 2303, 'an unknown organization');
	is(create($x, '10.2.0.0/24', 'noc')->code, 2303, 'a mere contact');
	is(create($x, '10.2.0.0/24', 'RIVAL')->code, 2201, "another registrar's");
	is(create($y, '10.2.0.0/24', 'RIVAL', '', link_to('noc'))->code, 2201, "another's contact");
	is(create($x, '10.2.0.0/24', 'ISP', '', link_to('nobody'))->code, 2303, 'an unknown contact');
	is(create($x, '10.2.0.0/24', 'ISP', '', net(reserveType => 'nir'))->code, 2102, 'reserveType');
	is(by_roid($x, update => $roid, net(chg => net(asn => 1)), $_)->code, 2102, 'aggr and creation_date')
		for net(aggr => net(roid => $roid)), net(creation_date => '2020-01-01T00:00:00Z');

	is(shown('asn'), 4_294_967_295, 'ASN');
	is(shown('upID'), '', 'never updated');
	is($x->contact(delete => $_)->code, 2305, "$_ is linked") for qw(ISP noc);
	is(code(), 2003, 'an update of nothing');
	is(update($y, $roid, chg => net(asn => 1))->code, 2201, 'an update by another');
	is(code(add => link_to(noc => 'abuse')), 2306, 'adding what is there');
	is(code(rem => link_to(noc => 'tech')), 2306, 'removing what is not');
	is(code(rem => link_to(noc => 'abuse'), chg => net(organization => 'SHOP') . net(asn => 64_500)), 1000, 'update');
	is(join(' ', map { shown($_) } qw(organization contact contact/@type asn upID)), 'SHOP SHOP-a admin 64500 ClientX',
		"without contacts, it shows its organization's");
	is($x->contact(delete => 'noc')->code, 1000, 'a removed contact is free');
	is($x->contact(info => 'ISP')->statuses, 'ok', 'and so is the old organization');
};

subtest 'reverse DNS' => sub {
	my ($first, @hosts) = qw(10.1.0.0/23 a.example.net b.example.net);

	is(code(add => delegation($first, 'A.Example.NET', $hosts[1]) . ds('10.1.1.0/24', 7)), 1000, 'delegate');
	is(shown('hostName') . ' ' . shown('digest'), "@hosts " . 'AB' x 32, 'info');

	for (
		[ 2306, 'outside the network', add => delegation('10.1.3.0-10.1.4.0', @hosts) ],
		[ 2306, 'of another family',   add => delegation('::/0', @hosts) ],
		[ 2306, 'overlapping',         add => delegation('10.1.1.255-10.1.2.9', @hosts) ],
		[ 2306, 'two that overlap',    add => delegation('10.1.2.0/24', @hosts) x 2 ],
		[ 2005, 'reversed',            add => delegation('10.1.2.9-10.1.2.1', @hosts) ],
		[ 2005, 'a bad host name',     add => delegation('10.1.2.0/24', 'a b.example') ],
		[ 2306, 'a host twice',        add => delegation('10.1.2.0/24', @hosts, $hosts[0]) ],
		[ 2306, '14 hosts',            add => delegation('10.1.2.0/24', map {"ns$_.example"} 1 .. 14) ],
		[ 2306, 'a host needing glue', add => delegation('10.1.2.0/24', 'ns.2.1.10.in-addr.arpa') ],
		[ 2306, 'DS not delegated',    add => ds('10.1.2.0/24', 7) ],
		[ 2306, 'DS twice',            add => ds('10.1.1.0/24', 7, 'AB' x 32) ],
		[ 2306, 'an empty digest',     add => ds('10.1.1.0/24', 8, '') ],
		[ 2306, 'an unknown range',    rem => delegation('10.1.0.0/24', @hosts) ],
		[ 2306, 'an unknown host',     rem => delegation($first, 'c.example.net') ],
		[ 2306, 'an unknown DS',       rem => ds('10.1.1.0/24', 8) ],
		[ 2306, 'leaving a DS alone',  rem => delegation($first, @hosts) ],
	) {
		my ($code, $what, @parts) = @$_;

		is(code(@parts), $code, $what);
	}

	is(code(rem => delegation($first, $hosts[0])), 1000, 'remove one host');
	is(shown('hostName'), $hosts[1], 'the other stays');
	is(code(rem => delegation($first, $hosts[1]), add => delegation($range, @hosts)), 1000, 'removals come first');
	is(code(rem => delegation($range, @hosts) . ds('10.1.1.0/24', 7)), 1000, 'remove all');
	is(shown('reverseDNS') . shown('dsData'), '', 'nothing is left');

	for my $high (0 .. 3) {
		update($x, $roid, add => join '', map { delegation("10.1.$high.$_/32", @hosts) } 1 .. 64)->expect(1000);
	}

	is(code(add => delegation('10.1.0.0/32', @hosts)), 2306, 'at most 256 delegations');
};

sub renew {
	my ($expiry, @period) = @_;

	return by_roid($x, renew => $roid, net(curExpDate => $expiry), @period ? net(period => { unit => $period[1] }, $period[0]) : ());
}

subtest 'validity' => sub {
	my ($year, $expiry) = (substr(shown('crDate'), 0, 4), shown('exDate'));

	is(substr($expiry, 0, 4), $year + 1, 'a year');
	is(renew(substr($expiry, 0, 10) . 'T00:00:01Z')->code, 2306, 'another time of that day') if $expiry !~ /T00:00:01/;
	is(renew($expiry, 10, 'y')->code, 2306, 'at most ten ahead');
	is(substr(renew($expiry)->text('ipnetwork:exDate'), 0, 4), $year + 2, 'renew');
	is(renew($expiry)->code, 2306, 'but only once');
	$t->ctl(qw(clock advance 3y));
	is(shown('roid'), $roid, 'expiry changes nothing');
	is(substr(renew(shown('exDate'), 24, 'm')->text('ipnetwork:exDate'), 0, 4), $year + 4, 'a late renewal, in months');
};

sub transfer { my ($session, $op) = @_; return by_roid($session, transfer => $roid, { op => $op }) }
sub news     { my ($session, $path) = @_; return join ' ', map { $_->text($path) } $session->messages }

subtest 'transfer' => sub {
	my $child = made($x, '10.1.1.0/24', 'SHOP');

	is(transfer($x, 'query')->code, 2301, 'nothing to query');
	is(transfer($x, 'request')->code, 2106, 'by the sponsor');

	for ([ $x, 'reject' ], [ $y, 'cancel' ]) {
		is(transfer($y, 'request')->code, 1001, 'request');
		is(transfer(@$_)->code, 1000, $_->[1]);
	}

	transfer($y, 'request')->expect(1001);
	is(transfer($y, 'request')->code, 2300, 'twice');
	is(code(chg => net(asn => 1)), 2304, 'no update meanwhile');
	$t->ctl(qw(clock advance 5d));
	is(shown('clID'), 'ClientX', 'silence is no consent');

	transfer($y, 'request')->expect(1001);
	is(transfer($y, 'approve')->code, 2201, 'only the sponsor approves');
	transfer($x, 'approve')->expect(1000);
	is(news($y, 'ipnetwork:trStatus'), 'clientRejected clientCancelled serverCancelled clientApproved', 'notices');
	is(scalar $x->messages, 8, 'the sponsor has the requests too');
	is(shown('clID') . (shown('trDate') && ' since then'), 'ClientY since then', 'the new sponsor');
	is(info($x, '10.1.1.0/24')->text('ipnetwork:clID'), 'ClientX', 'the child stays');
	is(update($y, $roid, chg => net(organization => 'SHOP') . net(asn => 1))->code, 1000, 'the organization may stay too');
	by_roid($x, delete => $child)->expect(1000);
};

subtest 'a registrar that keeps asking' => sub {
	my $z = $t->session('ClientZ');

	for my $answer ([ $y, 'reject' ], [ $x, 'cancel' ]) {
		for (1 .. 5) {
			transfer($x, 'request')->expect(1001);
			transfer(@$answer)->expect(1000);
		}

		my $refused = transfer($x, 'request');

		like($refused->code . ' ' . $refused->reason, qr/^2106 .* 5 times in a row/, "must pause after five of $answer->[1]");
		is(update($y, $roid, chg => net(asn => 2))->code, 1000, 'while the sponsor works');
		$t->ctl(qw(clock advance 4d));
		is(transfer($x, 'request')->code, 2106, 'for the time of a request');
		$t->ctl(qw(clock advance 1d)) if $answer->[1] eq 'reject';
	}

	is(transfer($z, 'request')->code, 1001, 'which keeps no other from asking');
	transfer($z, 'cancel')->expect(1000);
	$_->messages for $x, $y;
};

subtest 'the operator' => sub {
	$t->ctl(qw(status add network), $roid, 'serverDeleteProhibited');
	is(by_roid($y, delete => $roid)->code, 2304, 'a server status');
	is(news($y, 'ipnetwork:infData//ipnetwork:roid'), $roid, 'the sponsor is told');
	like($t->ctl('log'), qr/create +network +\Q$roid\E +\Q$range\E$/m, 'the journal has its range');
};

subtest 'review' => sub {
	my $top = made($x, '10.5.0.0/16', ISP => 'allocation');

	$t->ctl('set', 'review-network=create,update,renew,delete');

	my $held = create($x, '10.5.0.0/20', ISP => 'allocation')->expect(1001);
	my $id = $held->text('ipnetwork:roid');

	is($t->ctl_json(qw(review list))->[0]{name}, $id, 'review list');
	is(create($x, '10.5.0.0/19', 'SHOP')->code, 2306, 'a held create keeps its place');
	is(create($x, '10.5.0.0/24', 'SHOP')->code, 2304, 'and takes no children');
	$t->ctl(qw(review reject network), $id);

	my ($outcome) = $x->messages;

	is(ranges($outcome, 'panData') . ' ' . $outcome->text('ipnetwork:ipRange/@paResult'), '10.5.0.0-10.5.15.255 0', 'panData');
	is($outcome->text('ipnetwork:paTRID/epp:svTRID'), $held->text('epp:trID/epp:svTRID'), 'with the trID');
	is(info($x, '10.5.0.0/20')->code, 2303, 'a rejected one is gone');

	update($x, $top, chg => net(allocType => 'assignment'))->expect(1001);
	$id = made($x, '10.5.0.0/24', 'SHOP');
	like($t->try_ctl(qw(review approve network), $top)->{stderr}, qr/has children/, 'an approval checks again');
	$t->ctl(qw(review reject network), $top);
	$t->ctl(qw(review approve network), $id);

	by_roid($x, delete => $id)->expect(1001);
	$t->ctl(qw(review approve network), $id);
	is(news($x, 'ipnetwork:ipRange/@paResult'), '0 1 1', 'each outcome');
	is(info($x, '10.5.0.0/24')->code, 2303, 'an approved delete');

	$id = made($x, '10.5.1.0/24', 'SHOP');
	by_roid($_->[0], transfer => $top, { op => $_->[1] })->expect(1000, 1001) for [ $y, 'request' ], [ $x, 'approve' ];
	like($t->try_ctl(qw(review approve network), $id)->{stderr}, qr/Another registrar/, 'the parent has moved meanwhile');
};

$t->finish;
