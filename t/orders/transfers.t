#!/usr/bin/perl

# Orders that give an object to another registrar, stop that, or lock a domain.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Networks qw(by_roid made organization);
use Orders qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)],
	zones => [ priced(qw(example transfer-contacts=copy)), priced('held') ])->run;

$t->ctl(qw(registrar deposit), $_, 1000) for qw(ClientX ClientY ClientZ);
$t->ctl(qw(pool add 10.0.0.0/8));

my ($x, $y, $z) = map { $t->session($_) } qw(ClientX ClientY ClientZ);

subtest 'domain transfer' => sub {
	$x->contact(create => 'owner', contact_data())->expect(1000);
	create($x, 'a.example', element('domain:registrant', 'owner'))->expect(1000);
	$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
	add($x, 'a.example', name_servers('ns.a.example'), statuses(domain => 'clientTransferProhibited'))->expect(1000);
	renew($x, 'a.example')->expect(1000);
	$t->ctl(qw(domain lock a.example));
	told($x);

	my $expiry = expiry($x, 'a.example');

	changes_nothing($t,
		[ 'domain transfer a.example ClientY --dry-run', qr/^would transfer domain a.example/m ],
		[ 'domain transfer a.example ClientX', qr/sponsors a.example already/ ],
		[ 'domain transfer a.example Nobody', qr/Nobody/ ],
		[ 'domain transfer b.example ClientY', qr/b.example/ ],
		[ 'domain transfer a.example ClientY --case urs:', qr/TYPE:ID/ ],
		[ [ qw(domain transfer a.example ClientY --reason), "a\x01" ], qr/reason/i ]);

	$t->ctl(qw(domain transfer a.example ClientY --case udrp:D17 --reason), 'The panel <said> so');

	my $info = info($y, 'a.example');
	my ($lost, $gained) = map { $_->messages } $x, $y;

	is(sponsors($t, host => 'ns.a.example') . ' ' . $info->text('domain:clID'), 'ClientY ClientY', 'it moves with its host');
	is($info->text('domain:exDate'), $expiry, 'no year');
	is($info->grace . $info->count('domain:authInfo'), '0', 'no grace period and no authInfo');
	like($info->statuses, qr/serverTransferProhibited/, 'its locks stay');
	is($y->contact(info => $info->text('domain:registrant'))->text('contact:clID'), 'ClientY', 'a copy of the registrant');
	is(join(' ', $_->texts('changePoll:operation | //changePoll:caseId | //changePoll:caseId/@type')), 'transfer D17 udrp',
		'each side is told of the case') for $lost, $gained;
	is($lost->text('domain:trStatus'), 'serverApproved', 'the loser sees a transfer');
	is($gained->text('domain:hostObj'), 'ns.a.example', 'the winner sees the domain');
	like($t->ctl(qw(log --object a.example)), qr/operator:\S+ +transfer .*The panel <said> so; case udrp:D17/, 'the journal');

	$t->ctl(qw(domain unlock a.example));
	remove($y, 'a.example', name_servers('ns.a.example'))->expect(1000);
	$y->host(delete => 'ns.a.example')->expect(1000);
	is($y->domain(delete => 'a.example')->code, 1001, 'a delete is no longer in the add grace period');
	is(bookings($t, ClientX => 'a.example') . '|' . bookings($t, ClientY => 'a.example'), 'create -10.00, renew -7.00|',
		'so nobody is refunded');

	$t->ctl(qw(domain transfer a.example ClientZ --case court:24-117));
	is(told($y), 'update, panData, transfer:approve', 'a deleted domain moves too, which ends the delete for its sender');
	is(($z->messages)[0]->text('changePoll:caseId[@type = "custom"]/@name'), 'court', 'a case of another type');
	is(restore_request($z, 'a.example')->code, 1000, 'the new sponsor can restore it');
};

subtest 'what is pending' => sub {
	create($x, $_)->expect(1000) for qw(b.example c.example d.example e.example a.held);
	transfer($z, $_, 'request')->expect(1001) for qw(b.example c.example d.example e.example);
	told($x);

	my $promised = transfer($z, 'e.example', 'query')->text('domain:exDate');

	$t->ctl(qw(domain transfer b.example ClientY --reason), 'Not for ClientZ');
	unlike(join('', map { $_->xml } $z->messages), qr/Not for/, 'a third party is not given the reason');
	$t->ctl(qw(domain lock c.example));
	$t->ctl(qw(transfer cancel domain d.example));
	$t->ctl(qw(transfer approve domain e.example));
	is(told($z), 'transfer:cancel, transfer:cancel, transfer:approve', 'the one who asked is told');
	is(expiry($z, 'e.example'), $promised, 'an approval gives the year');
	advance($t, '6d');
	is(sponsors($t, domain => qw(b.example c.example d.example e.example)), 'ClientY ClientX ClientX ClientZ', 'none completes later');
	is(bookings($t, ClientZ => $_), 'transfer -5.00, transfer-refund 5.00', "$_ is refunded") for qw(b.example c.example d.example);
	is(bookings($t, ClientZ => 'e.example'), 'transfer -5.00', 'an approval is not');
	is(info($x, 'c.example')->statuses, 'inactive serverDeleteProhibited serverTransferProhibited serverUpdateProhibited', 'locked');

	$t->ctl(qw(zone set held), 'review=create,renew');
	renew($x, 'a.held')->expect(1001);
	create($x, 'b.held')->expect(1001);
	told($x);
	changes_nothing($t,
		[ 'transfer cancel domain d.example', qr/No transfer of d.example is pending/ ],
		[ 'transfer approve planet d.example', qr/planet/ ],
		[ 'domain lock c.example --dry-run', qr/^$/ ],
		[ 'domain lock a.example', qr/domain restore/ ],
		[ 'domain transfer b.held ClientY', qr/approve or reject/ ]);
	$t->ctl(qw(domain transfer a.held ClientY));
	is(told($x), 'panData, transfer:approve', 'a held request is rejected');
	like(bookings($t, ClientX => 'a.held'), qr/renew-refund 7.00$/, 'and refunded');
};

subtest 'other kinds' => sub {
	my $roid = made($x, '10.1.0.0/16', organization($x, 'ISP'));

	for my $verdict (qw(cancel approve)) {
		$y->contact(transfer => 'owner', auth_info('contact'), { op => 'request' })->expect(1001);
		by_roid($y, transfer => $roid, { op => 'request' })->expect(1001);
		$t->ctl(transfer => $verdict, @$_) for [ contact => 'owner' ], [ network => $roid ];
		is(sponsors($t, contact => 'owner') . sponsors($t, network => $roid), ($verdict eq 'cancel' ? 'ClientX' : 'ClientY') x 2,
			$verdict);
	}

	like(told($y), qr/(?:transfer:cancel, ){2}transfer:approve, transfer:approve$/, 'messages');
};

$t->finish;
