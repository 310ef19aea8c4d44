#!/usr/bin/perl

# After a transfer, nothing that the former sponsor holds or did gives it sight or control.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)],
	zones => [ 'example', [qw(copying transfer-contacts=copy)] ])->run;
my ($x, $y, $z) = map { $t->session($_) } qw(ClientX ClientY ClientZ);

sub registrant { my ($id) = @_; return element('domain:registrant', $id) }
sub contact    { my ($session, $id) = @_; return $session->contact(info => $id) }

sub hand_over {
	my ($name) = @_;

	transfer($y, $name, 'request')->expect(1001);

	return transfer($x, $name, 'approve')->expect(1000);
}

$x->contact(create => $_, contact_data(name => "Holder $_"))->expect(1000) for qw(owner tech moving);

subtest 'a contact that stays behind' => sub {
	my $proof = auth_info('domain', undef, roid => contact($x, 'owner')->text('contact:roid'));

	create($x, 'a.example', registrant('owner'))->expect(1000);
	is($z->domain(info => 'a.example', $proof)->code, 1000, 'its authInfo opens the domains of its sponsor');
	is(contact($y, 'owner')->code, 2201, 'a stranger cannot read it');

	hand_over('a.example');
	is($x->domain(info => 'a.example', $proof)->code, 2202, 'after the transfer it gives no sight');
	is($x->domain(transfer => 'a.example', $proof, { op => 'request' })->code, 2202, 'and no way back');
	is($z->domain(transfer => 'a.example', $proof, { op => 'query' })->code, 2202, 'nor a query');

	my $read = contact($y, 'owner');

	is(join('|', $read->texts('contact:name | //contact:pw')), 'Holder owner', 'the new sponsor reads it, but for its authInfo');
	is($y->contact(delete => 'owner')->code, 2201, 'and does not own it');

	$y->domain(update => 'a.example', element('domain:chg', registrant('')))->expect(1000);
	is(contact($y, 'owner')->code, 2201, 'only while a domain uses it');
};

subtest 'while a transfer is pending' => sub {
	create($x, 'b.example')->expect(1000);
	$x->host(create => 'ns.example.net')->expect(1000);
	transfer($y, 'b.example', 'request')->expect(1001);
	is($x->host(create => 'www.b.example', addresses('192.0.2.6'))->code, 2304, 'no host is created under the domain');
	is(rename_host($x, 'ns.example.net', 'www.b.example')->code, 2304, 'or moved there');

	$y->contact(transfer => 'moving', auth_info('contact'), { op => 'request' })->expect(1001);
	is(create($x, 'c.example', registrant('moving'))->code, 2304, 'a contact takes no link that would pin it');
};

subtest 'what was held for review' => sub {
	create($x, 'd.example')->expect(1000);
	$x->host(create => 'old.d.example', addresses('192.0.2.1'))->expect(1000);
	$t->ctl('set', 'review-host=create,update');
	$x->host(create => 'new.d.example', addresses('192.0.2.6'))->expect(1001);
	$x->host(update => 'old.d.example', element('host:add', addresses('192.0.2.6')))->expect(1001);
	hand_over('d.example');

	for my $host (qw(new.d.example old.d.example)) {
		like($t->try_ctl(qw(review approve host), $host)->{stderr}, qr/Another registrar sponsors/, "$host is not approved");
		$t->ctl(qw(review reject host), $host);
	}

	is(join(' ', info($y, 'd.example')->texts('domain:host'), $y->host(info => 'old.d.example')->texts('host:addr')),
		'old.d.example 192.0.2.1', 'and leaves nothing behind');
	$t->ctl('set', 'review-host=');
};

subtest 'transfer-contacts=copy' => sub {
	my $links = registrant('owner') . join '', map { element('domain:contact', { type => $_->[0] }, $_->[1]) }
		[qw(admin owner)], [qw(tech tech)];

	create($x, $_, $links)->expect(1000) for qw(a.copying b.copying);
	$x->contact(update => 'tech', element('contact:add', statuses(contact => 'clientUpdateProhibited')))->expect(1000);
	hand_over('a.copying');
	transfer($y, 'b.copying', 'request')->expect(1001);
	advance($t, '5d');

	for my $name (qw(a.copying b.copying)) {
		my @ids = info($y, $name)->texts('domain:registrant | //domain:contact');

		is($ids[0], $ids[1], "$name: one copy of a contact with two roles");
		is(join(', ', map { join ' ', contact($y, $_)->texts('contact:name | //contact:clID | //contact:pw | //@s') } @ids[ 1, 2 ]),
			'ok linked Holder owner ClientY, ok linked Holder tech ClientY', 'the data, without authInfo or statuses');
		is(contact($x, $ids[0])->code, 2201, 'which the loser cannot read');
	}

	is($x->contact(delete => 'owner')->code, 1000, 'the original is free');
};

subtest "the operator's reasons" => sub {
	create($x, 'e.example')->expect(1000);
	$x->contact(create => 'shown', contact_data())->expect(1000);

	for my $case ([ domain => 'e.example', auth_info('domain') ], [ host => 'ns.example.net' ],
		[ contact => 'shown', auth_info('contact') ])
	{
		my ($kind, $name, @proof) = @$case;

		$t->ctl(qw(status add), $kind, $name, qw(serverDeleteProhibited --reason sealed));
		is(join('|', map { $_->object($kind, info => $name, @proof)->text("$kind:status[\@s='serverDeleteProhibited']") } $x, $y),
			'sealed|', "on a $kind are for its sponsor alone");
	}
};

subtest 'a renamed host' => sub {
	create($x, 'f.example')->expect(1000);
	$x->host(create => 'ns.f.example', addresses('192.0.2.1'))->expect(1000);
	create($_->[0], $_->[1], name_servers('ns.f.example'))->expect(1000) for [ $x, 'x.example' ], [ $y, 'y.example' ],
		[ $y, 'y2.example' ];
	$t->ctl(qw(status add host ns.f.example serverDeleteProhibited --reason sealed));
	$_->messages for $x, $y, $z;
	rename_host($x, 'ns.f.example', 'gone.example.net', element('host:rem', addresses('192.0.2.1')))->expect(1000);

	my @told = map { [ $_->messages ] } $x, $y, $z;

	is(join(' ', map { scalar @$_ } @told), '0 1 0', 'each other registrar that uses it is told once');
	like($told[1][0]->text('epp:msgQ/epp:msg'), qr/ns\.f\.example .* gone\.example\.net/, 'of both names');
	is(join(' ', $told[1][0]->texts('host:name | //changePoll:who')), 'gone.example.net ClientX', 'and who did it');
	unlike($told[1][0]->xml, qr/sealed/, "without the operator's reason");
};

$t->finish;
