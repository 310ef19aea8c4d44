#!/usr/bin/perl

# RFC 3915's way from a delete to a restore or the purge.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced('example'), priced(qw(lapsing at-expiry=redemption)),
	[qw(brief add-grace=0 redemption=2d restore-report=1d pending-delete=1h)] ])->run;

$t->ctl(qw(registrar deposit ClientX 1000));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub state_of {
	my ($name) = @_;
	my $info = info($x, $name);

	return $info->code == 2303 ? 'purged' : $info->grace;
}

$x->host(create => 'ns.example.net')->expect(1000);
create($x, 'purged.example', name_servers('ns.example.net'))->expect(1000);
create($x, "$_.example")->expect(1000) for qw(back silent late locked);
add($x, 'back.example', statuses(domain => 'clientHold'))->expect(1000);
add($x, 'locked.example', statuses(domain => 'clientTransferProhibited'))->expect(1000);
advance($t, '6d');

is(restore_request($x, 'back.example')->code, 2304, 'no restore of a live domain');
is(restore_report($x, 'back.example')->code, 2304, 'nor a report');

my $delete = $x->domain(delete => 'purged.example')->expect(1001);

$x->domain(delete => "$_.example")->expect(1001) for qw(back silent late locked);
is(info($x, 'purged.example')->statuses, 'pendingDelete', 'deleted');
is(state_of('purged.example'), 'redemptionPeriod', 'in redemption');
is($_->[1]->code, 2304, "no $_->[0] in redemption") for [ renew => renew($x, 'back.example') ],
	[ update => add($x, 'back.example', name_servers('ns.example.net')) ],
	[ delete => $x->domain(delete => 'back.example') ], [ transfer => transfer($y, 'back.example', 'request') ],
	[ host => $x->host(create => 'ns.back.example', addresses('192.0.2.1')) ],
	[ 'report without a request' => restore_report($x, 'back.example') ];
is(create($y, 'back.example')->code, 2302, 'the name is still taken');
is($t->try_ctl(qw(status add domain back.example serverDeleteProhibited))->{status}, 1,
	'the operator cannot make a forbidden pair');

is(restore_request($y, 'back.example')->code, 2201, 'only the sponsor restores');
is(restore_request($x, 'back.example', element('domain:rem', statuses(domain => 'clientHold')))->code, 2306,
	'a restore changes nothing else');
is(restore_request($x, 'back.example', '')->text('rgp:upData/rgp:rgpStatus/@s'), 'pendingRestore', 'a request');
is(restore_request($x, 'back.example')->code, 2304, 'only one at a time');
is(restore_report($x, 'back.example', 'A <b xmlns="urn:example:markup">slip</b> &amp; more')->code, 1000, 'a report');
is(info($x, 'back.example')->statuses, 'clientHold inactive', 'brings back the earlier statuses');
is(state_of('back.example'), '', 'and no grace');
is(restore_report($x, 'back.example', "Corrected\x{9b}" . chr 0x2192)->code, 1000, 'a report can be corrected');
is(bookings($t, ClientX => 'back.example'), 'create -10.00, restore -40.00', 'one charge');

my $reports = $t->ctl_json(qw(domain reports BACK.example));

is(join(' ', map { $_->{registrar} } @$reports), 'ClientX ClientX', 'both reports are kept');
like($reports->[0]{xml}, qr{A <b xmlns="urn:example:markup">slip</b> &amp; more}, 'with their markup');
like($t->ctl(qw(domain reports back.example)), qr/from ClientX\n.*Corrected(?:\\x9b|&#x9B;)/s, 'and safe to show');

$t->ctl(qw(status add domain locked.example serverUpdateProhibited));
is(restore_request($x, 'locked.example')->code, 2304, "the operator's lock stops a restore");

restore_request($x, 'silent.example')->expect(1000);
advance($t, '167h');
is(state_of('silent.example'), 'pendingRestore', 'a report may take seven days');
advance($t, '1h');
is(state_of('silent.example'), 'redemptionPeriod', 'then it is redemption again');
is(restore_report($x, 'silent.example')->code, 2304, 'and too late for the report');

advance($t, '22d');
restore_request($x, 'late.example')->expect(1000);
advance($t, '1d');
is(state_of($_), 'pendingDelete', "$_ after 30 days") for qw(purged.example silent.example);
is(restore_request($x, 'purged.example')->code, 2304, 'too late for a restore');
is($x->host(delete => 'ns.example.net')->code, 2305, 'its links still hold');

$x->messages;
advance($t, '5d');
is(state_of('purged.example'), 'purged', 'purged after five more');

my @told = notices($x, 'purged.example');

is_deeply([ map { $_->texts('domain:panData//@paResult | //domain:paTRID/*') } @told ],
	[ 1, $delete->texts('epp:trID/*') ], "one panData, with the delete's trID");
is($x->host(delete => 'ns.example.net')->code, 1000, 'the links are free');
is(create($x, 'purged.example')->code, 1000, 'and so is the name');

is(state_of('late.example'), 'pendingRestore', 'a late request has its seven days');
advance($t, '1d');
is(state_of('late.example'), 'pendingDelete', 'but gains no more redemption');
advance($t, '5d');
is(state_of('late.example'), 'purged', 'and is purged');

create($x, "$_.brief")->expect(1000) for qw(a b);
$x->domain(delete => "$_.brief")->expect(1001) for qw(a b);
restore_request($x, 'b.brief')->expect(1000);

for ([ '1d', 'redemptionPeriod' ], [ '1d', 'pendingDelete' ], [ '1h', 'purged' ]) {
	advance($t, $_->[0]);
	is(state_of('a.brief') . ' ' . state_of('b.brief'), "$_->[1] $_->[1]", "a zone's own durations: $_->[1]");
}

create($x, "$_.lapsing")->expect(1000) for qw(gone back kept parent leaving);
add($x, 'back.lapsing', statuses(domain => 'clientUpdateProhibited'))->expect(1000);
add($x, 'kept.lapsing', statuses(domain => 'clientDeleteProhibited'))->expect(1000);
$x->host(create => 'ns.parent.lapsing', addresses('192.0.2.1'))->expect(1000);
$t->ctl(qw(registrar deposit ClientY 5));

my $expiry = expiry($x, 'back.lapsing');

advance($t, '363d');
transfer($y, 'leaving.lapsing', 'request')->expect(1001);
$x->messages;
advance($t, '4d');
is(state_of('gone.lapsing'), 'redemptionPeriod', 'a zone may let domains expire into redemption');
is(scalar notices($x, 'gone.lapsing'), 1, 'the sponsor is told');
is(state_of("$_.lapsing"), 'autoRenewPeriod', "$_.lapsing cannot be deleted, so it renews") for qw(kept parent leaving);

is(restore_request($x, 'back.lapsing')->code, 2304, 'a locked domain');
remove($x, 'back.lapsing', statuses(domain => 'clientUpdateProhibited'))->expect(1000);
is(restore_request($x, 'back.lapsing')->code, 1000, 'can be unlocked and restored');
restore_report($x, 'back.lapsing')->expect(1000);
is(expiry($x, 'back.lapsing'), plus_years($expiry, 1), 'having expired, it gains a year');
is(bookings($t, ClientX => 'back.lapsing'), 'create -10.00, restore -40.00, renew -7.00', 'at the price of one');

advance($t, '35d');
is(state_of('gone.lapsing'), 'purged', 'the other is purged');
is(bookings($t, ClientX => 'gone.lapsing'), 'create -10.00', 'and was never renewed');

$t->finish;
