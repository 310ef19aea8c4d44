#!/usr/bin/perl

# Transfers of domains and contacts, and hosts that move with their domain.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)],
	zones => [ 'example', [qw(locked transfer-lock=60d)] ])->run;
my ($x, $y, $z) = map { $t->session($_) } qw(ClientX ClientY ClientZ);
my %name = (domain => 'a.example', contact => 'owner');

sub year { my ($response) = @_; return substr $response->text('domain:exDate'), 0, 4 }

sub outcome {
	my ($response) = @_;

	return join ' ', $response->texts('*[local-name() = "trStatus" or contains("reID acID", local-name())]');
}

sub news { my ($client) = @_; return join ', ', map { outcome($_) } $client->messages }

$x->domain(create => $name{domain}, auth_info('domain'))->expect(1000);
$x->contact(create => $name{contact}, contact_data())->expect(1000);

for my $kind (sort keys %name) {
	my $auth = auth_info($kind);
	my $info = sub { shift->object($kind, info => $name{$kind}) };
	my $transfer = sub {
		my ($client, $op, @content) = @_;

		return $client->object($kind, transfer => $name{$kind}, @content, { op => $op });
	};

	is($transfer->($x, $_)->code, 2301, "$kind: $_ with nothing pending") for qw(query approve reject cancel);
	is($transfer->($x, request => $auth)->code, 2106, 'a request by the sponsor');
	is($transfer->($y, 'request')->code, 2003, 'without authInfo');
	is($transfer->($y, request => auth_info($kind => $_))->code, 2202, "with '$_'") for 'wrong', '';

	is(outcome($transfer->($y, request => $auth)->expect(1001)), 'pending ClientY ClientX', 'request');
	is(news($x) . news($y), 'pending ClientY ClientX', 'only the sponsor is told');
	like($info->($x)->statuses, qr/pendingTransfer/, 'pendingTransfer');
	is($transfer->($z, request => $auth)->code, 2300, 'a second request');
	is($x->object($kind, delete => $name{$kind})->code, 2304, 'no delete meanwhile');
	is($x->object($kind, update => $name{$kind}, element("$kind:chg", $auth))->code, 2304, 'no update');

	is($transfer->($_, 'query')->code, 1000, 'either side may query') for $x, $y;
	is($transfer->($z, 'query')->code, 2201, 'others may not');
	is($transfer->($z, query => $auth)->code, 1000, 'but for authInfo');
	is($transfer->(@$_, $auth)->code, 2201, "$_->[1] by the wrong side")
		for [ $y, 'approve' ], [ $y, 'reject' ], [ $x, 'cancel' ], [ $z, 'cancel' ];

	is(outcome($transfer->($y, 'cancel')), 'clientCancelled ClientY ClientY', 'cancel');
	$transfer->($y, request => $auth);
	is(outcome($transfer->($x, 'reject')), 'clientRejected ClientY ClientX', 'reject');
	is($info->($x)->text("$kind:clID") . $info->($x)->count("$kind:trDate"), 'ClientX0', 'nothing has moved');
	$transfer->($y, request => $auth);
	is(outcome($transfer->($x, approve => $auth)), 'clientApproved ClientY ClientX', 'approve');

	is(news($y) =~ s/ Client.//gr, 'clientCancelled, clientRejected, clientApproved', 'the requester is told');
	is(news($x) =~ s/ Client.//gr, 'clientCancelled, pending, clientRejected, pending, clientApproved',
		'and so is the sponsor');

	is($info->($y)->text("$kind:clID") . $info->($y)->count("$kind:trDate"), 'ClientY1', 'it has moved');
	is($info->($y)->count("$kind:authInfo"), 0, 'its authInfo is unset');
	is($transfer->($x, request => $auth)->code, 2202, 'so it cannot be taken back');
	is($transfer->($x, 'query')->code, 1000, 'the loser may still query');

	$y->object($kind, update => $name{$kind}, element("$kind:chg", $auth))->expect(1000);
	$transfer->($z, request => $auth)->expect(1001);
	$t->ctl(qw(clock advance 119h));
	is(outcome($transfer->($z, 'query')), 'pending ClientZ ClientY', 'silence for under five days');
	$t->ctl(qw(clock advance 1h));
	is(news($z), 'serverApproved ClientZ ClientY', 'and then the server approves');
	is($info->($z)->text("$kind:clID"), 'ClientZ', 'for the requester');
	$y->messages;
}

# Creates a domain, and has it requested with what follows the name.
sub request {
	my ($name, $years, @content) = @_;
	my $created = $x->domain(create => $name, period($years), auth_info('domain'))->expect(1000);
	my $answer = $y->domain(transfer => $name, @content, auth_info('domain'), { op => 'request' });

	return $answer->code == 1001 ? year($answer) - year($created) : $answer->code;
}

is(request('b.example', 1), 1, 'a transfer adds a year');
is(request('c.example', 1, period(3)), 3, 'or the stated period');
is(request('d.example', 10), 0, 'or what fits under ten');
is(request('e.example', 10, period(1)), 2306, 'a stated period must fit');
is(request('a.locked', 1), 2106, 'transfer-lock');

my $promised = $y->domain(transfer => 'c.example', { op => 'query' })->text('domain:exDate');

$x->domain(transfer => 'c.example', period(9), { op => 'approve' })->expect(1000);
is($y->domain(info => 'c.example')->text('domain:exDate'), $promised, 'a period in an approval is ignored');

$x->contact(create => 'holder', contact_data(password => 'of-the-holder'))->expect(1000);
$x->domain(create => 'f.example', element('domain:registrant', 'holder'), auth_info('domain'))->expect(1000);
$x->host(create => 'ns.f.example', addresses('192.0.2.1'))->expect(1000);

is($y->domain(transfer => 'f.example', auth_info(domain => 'of-the-holder',
	roid => $x->contact(info => 'holder')->text('contact:roid')), { op => 'request' })->code, 1001,
	'a request with the registrant\'s authInfo');
is($x->host(info => 'ns.f.example')->statuses, 'pendingTransfer', 'its hosts are pending too');
is($x->host(delete => 'ns.f.example')->code, 2304, 'and cannot be changed');
$x->domain(transfer => 'f.example', { op => 'approve' })->expect(1000);

my $host = $y->host(info => 'ns.f.example');

is($host->text('host:clID') . ' ' . $host->text('host:trDate'),
	'ClientY ' . $y->domain(info => 'f.example')->text('domain:trDate'), 'they move with it');
is($x->host(delete => 'ns.f.example')->code, 2201, 'out of the loser\'s hands');
is($y->host(delete => 'ns.f.example')->code, 1000, 'into the gainer\'s');

$y->host(create => 'later.f.example')->expect(1000);
is($y->host(info => 'later.f.example')->count('host:trDate'), 0, 'a later host was never transferred');
is($x->contact(info => 'holder')->text('contact:clID'), 'ClientX', 'contacts stay');
is($y->host(transfer => 'later.f.example', { op => 'request' })->code, 2101, 'a host has no transfer');

$t->finish;
