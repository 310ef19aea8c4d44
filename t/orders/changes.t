#!/usr/bin/perl

# "domain set" and "apply": any change, by the rules of EPP but with the operator's authority.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Orders qw(:all);
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(zones => [ priced('example') ])->run;

$t->ctl(qw(registrar deposit ClientX 1000));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $digest = 'AB' x 32;

sub domain_frame { my ($verb, $name, @rest) = @_; return frame_file($t, domain => $verb, name_of(domain => $name), @rest) }

$x->contact(create => $_, contact_data())->expect(1000) for qw(old new);
$y->contact(create => 'foreign', contact_data())->expect(1000);
$y->host(create => "ns$_.urs.net")->expect(1000) for 1, 2;
$x->host(create => 'ns.example.net')->expect(1000);
create($x, $_, name_servers('ns.example.net'), element('domain:registrant', 'old'),
	element('domain:contact', { type => 'tech' }, 'old'))->expect(1000) for qw(a.example b.example);
$t->ctl(qw(zone set example), 'review=create,update,renew,delete');

subtest 'domain set' => sub {
	$t->ctl(qw(domain lock a.example));
	told($x);
	changes_nothing($t, map { [ [ qw(domain set a.example), @$_[ 1 .. $#$_ ] ], $_->[0] ] }
		[ qr/^would update domain a.example/, qw(name-servers= --dry-run) ],
		[ qr/ns3.urs.net/, 'name-servers=ns1.urs.net,ns3.urs.net' ],
		[ qr/names of hosts/, 'name-servers=ns1.urs.net/192.0.2.1' ],
		[ qr/KEYTAG/, 'ds=1 13 2 XY' ], [ qr/KEYTAG/, "ds=65536 13 2 $digest" ], [ qr/digest/i, 'ds=1 13 2 ABCD' ],
		[ qr/nobody/, 'registrant=new', 'tech=nobody' ],
		[ qr/a date/, 'expires=soon' ], [ qr/between now and/, 'expires=2001-01-01' ], [ qr/between now and/, 'expires=2999-01-01' ],
		[ qr/renew or redemption/, 'at-expiry=never' ],
		[ qr/twice/, 'tech=new', 'tech=old' ],
		[ qr/there are name-servers=/, 'colour=red' ]);

	my $date = plus_years(now($t), 3) =~ s/T.*//r;

	$t->ctl(qw(domain set A.Example), 'name-servers=NS1.urs.net,ns2.urs.net', "ds=7 13 2 $digest", 'registrant=new',
		'admin=new,foreign', 'tech=', "expires=$date");
	is(published($t, example => 'a.example'), "a.example DS 7 13 2 $digest, a.example NS ns1.urs.net, a.example NS ns2.urs.net",
		'neither a lock nor a review holds it up');
	is(join(' ', info($x, 'a.example')->texts('domain:registrant | //domain:contact | //domain:exDate')),
		"new new foreign ${date}T00:00:00Z", 'contacts and expiry');
	is(told($x), 'update', 'one message');
};

subtest 'a URS suspension ends with the registration' => sub {
	$t->ctl(qw(domain set a.example ds= at-expiry=redemption --case urs:FA1234));
	is(($x->messages)[0]->text('changePoll:caseId[@type = "urs"]'), 'FA1234', 'the case');
	advance_to($t, expiry($x, 'a.example'));
	is(info($x, 'a.example')->grace, 'redemptionPeriod', 'the locked domain is deleted');
	is(restore_request($x, 'a.example')->code, 2304, 'and its sponsor cannot bring it back');
	unlike(info($x, 'b.example')->statuses, qr/pending/, 'its neighbour was renewed');
	told($x);
};

subtest 'apply' => sub {
	$t->ctl(qw(reserved load example), write_file($t->path('reserved'), "nic\n"));

	my $create = domain_frame(create => 'nic.example', auth_info('domain'), secdns_create(ds_data()));
	my $update = sub { domain_frame(update => 'nic.example', element('domain:add', @_)) };

	changes_nothing($t,
		[ "apply $create", qr/--for/ ],
		[ "apply $create --for Nobody", qr/Nobody/ ],
		[ "apply $create --for ClientY --dry-run", qr/^would create domain nic.example/ ],
		[ 'apply ' . domain_frame(delete => 'b.example') . ' --for ClientY', qr/only with a create/ ],
		[ 'apply ' . domain_frame(info => 'b.example'), qr/eppctl send/ ],
		[ 'apply ' . domain_frame(create => 'b.example', auth_info('domain')) . ' --for ClientY', qr/exists/ ],
		[ 'apply ' . domain_frame(create => '-.example', auth_info('domain')) . ' --for ClientY', qr/A label starts/ ],
		[ 'apply ' . domain_frame(create => 'c.example') . ' --for ClientY', qr/authInfo/ ],
		[ 'apply ' . write_file($t->path('broken'), '<epp'), qr/broken: / ],
		[ 'apply ' . $t->path('absent'), qr/No such file/ ]);

	$t->ctl(apply => $create, qw(--for ClientY));
	is(info($y, 'nic.example')->count('secDNS:dsData'), 1, 'a reserved name, with its extension');
	$t->ctl(apply => $update->(statuses(domain => qw(serverHold clientUpdateProhibited))));
	$t->ctl(apply => domain_frame(renew => 'nic.example', element('domain:curExpDate', expiry($y, 'nic.example') =~ s/T.*//r)));
	is(info($y, 'nic.example')->statuses, 'clientUpdateProhibited inactive serverHold', 'statuses of both owners');
	is(bookings($t, ClientY => 'nic.example'), '', 'no charge');
	is(told($y), 'create, update, renew', 'messages');

	$t->ctl(apply => domain_frame(transfer => 'nic.example', { op => 'request' }), qw(--for ClientX));
	changes_nothing($t, [ 'apply ' . $update->(statuses(domain => 'serverTransferProhibited')), qr/pendingTransfer/ ]);
	$t->ctl(apply => domain_frame(transfer => 'nic.example', { op => 'approve' }));
	is(told($x), 'transfer:request, transfer:approve', 'a transfer needs no authInfo');
	$t->ctl(apply => domain_frame(delete => 'nic.example'));
	is(bookings($t, ClientX => 'nic.example'), '', 'what was not charged is not refunded');

	$t->ctl(apply => frame_file($t, contact => update => name_of(contact => 'foreign'),
		element('contact:chg', element('contact:email', 'new@example.net'))));
	is($y->contact(info => 'foreign')->text('contact:email'), 'new@example.net', 'a contact');
	told($x);
	$t->ctl(apply => frame_file($t, host => update => name_of(host => 'ns1.urs.net'),
		element('host:chg', name_of(host => 'ns9.urs.net'))));
	is(info($x, 'a.example')->text('domain:hostObj'), 'ns9.urs.net', "a host that another's locked domain uses");
	is(told($x), 'update', 'whose sponsor is told');
};

subtest 'host attributes' => sub {
	my $other = Harness->new(settings => ['host-model=attributes'])->run;

	create($other->session('ClientX'), 'a.example')->expect(1000);
	$other->ctl(qw(domain set a.example), "name-servers=ns.a.example/192.0.2.$_,ns.example.net") for 1, 2;
	is(published($other, example => 'a.example'), 'a.example NS ns.a.example, a.example NS ns.example.net, ns.a.example A 192.0.2.2',
		'name servers with glue');
	changes_nothing($other, [ 'domain set a.example name-servers=ns.a.example/x', qr/ADDRESS/ ],
		[ 'host delete ns.a.example --unlink', qr/ns.a.example/ ]);
	$other->ctl(qw(domain transfer a.example ClientY));
	$other->ctl(qw(registrar move ClientY ClientX --zone example));
	$other->ctl(qw(domain delete a.example --unlink));
	is(published($other, example => 'a.example'), '', 'deleted');
	$other->finish;
};

$t->finish;
