#!/usr/bin/perl

# Messages about changes (RFC 8590), and namespaces that a session cannot read (RFC 9038).

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(made organization);
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ 'example', [qw(test at-expiry=redemption)] ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my %uri = namespaces();

# Each message of a queue, as its operation or else as the name of its data.
sub queue {
	my ($client) = @_;

	return join ' ',
		map { $_->text('changePoll:operation') // ($_->nodes('epp:resData/*'))[0]->localname } $client->messages;
}

$x->host(create => 'ns.example.net')->expect(1000);
$x->contact(create => 'owner', contact_data(password => 'the-secret'))->expect(1000);
$x->domain(create => 'a.example', name_servers('ns.example.net'), element('domain:registrant', 'owner'),
	auth_info(domain => 'the-secret'), secdns_create(ds_data()))->expect(1000);

for ([ domain => 'a.example' ], [ host => 'ns.example.net' ], [ contact => 'owner' ]) {
	my ($kind, $name) = @$_;
	my $reason = 'A <court> has ordered it, in case number 17';

	$t->ctl(qw(status add), $kind, $name, 'serverDeleteProhibited', '--reason', $reason);

	my $info = $x->object($kind, info => $name);

	$t->ctl(qw(status remove), $kind, $name, 'serverDeleteProhibited', '--reason', ' ');

	my ($added, $removed, @more) = $x->messages;

	is(scalar @more, 0, "$kind: one message for each change");
	is_deeply([ $added->texts('changePoll:changeData/*[not(self::changePoll:svTRID)]') ],
		[ 'update', $added->text('epp:qDate'), 'operator', substr $reason, 0, 32 ], 'what, when, who and why');
	like($added->text('epp:msgQ/epp:msg'), qr/\Q$reason/, 'the text has the whole reason');
	is_deeply([ map { $_->toString } $added->nodes('epp:resData/*/* | //secDNS:infData | //rgp:infData') ],
		[ map { $_->toString } grep { $_->localname ne 'authInfo' }
			$info->nodes('epp:resData/*/* | //secDNS:infData | //rgp:infData') ],
		'the state right after the change, without the authInfo');
	unlike($removed->statuses, qr/server/, 'and after the next');
}

$t->try_ctl(qw(status remove domain a.example serverHold));
$x->domain(update => 'a.example', element('domain:add', statuses(domain => 'clientHold')))->expect(1000);
is(queue($x) . queue($y), '', 'none for a refused change, for one of its own, or for another registrar');

subtest 'networks and organizations' => sub {
	$t->ctl(qw(pool add 10.0.0.0/8));

	my $holder = $t->session('ClientY');
	my $roid = made($holder, '10.1.0.0/16', organization($holder, 'firm'));

	$t->ctl(qw(status add), @$_, 'serverDeleteProhibited') for [ network => $roid ], [ contact => 'firm' ];
	is_deeply([ map { [ $_->texts('ipnetwork:roid | //brorg:organization | //changePoll:operation') ] }
		$holder->messages ], [ [ $roid, 'update' ], [ 'firm', 'update' ] ], 'one message each, with its state');
};

subtest 'unhandled namespaces' => sub {
	$t->ctl(qw(status add domain a.example serverHold));

	my $partly = $t->session('ClientX', extensions => [ @uri{qw(rgp secDNS)} ])->poll;

	is($partly->count('epp:resData/domain:infData'), 1, 'what the session can read stays');
	is($partly->count('epp:extValue/epp:value/changePoll:changeData'), 1, 'the rest moves');
	is($partly->reason, "$uri{changePoll} not in login services", 'with the reason');

	my ($moved) = $t->session('ClientX', objects => [ $uri{host} ], extensions => [])->messages;

	is(join(' ', map { $_->nodeName } $moved->nodes('epp:value/*')),
		'domain:infData rgp:infData secDNS:infData changePoll:changeData', 'all of it, if need be');
	is($moved->count('epp:resData | //epp:extension'), 0, 'nothing is left behind');
	is(queue($x), '', 'and it can be acknowledged');

	my $aware = $t->session('ClientX',
		extensions => [ $uri{rgp}, 'urn:ietf:params:xml:ns:epp:unhandled-namespaces-1.0' ]);

	is(join(' ', map { $_->nodeName } $aware->domain(info => 'a.example')->nodes('epp:value/*')),
		'secDNS:infData', 'an info does the same for a session that names the practice');
	is($t->session('ClientX', extensions => [])->domain(info => 'a.example')->count('secDNS:infData'), 0,
		'and not for others');
};

subtest 'time' => sub {
	$x->domain(create => 'a.test', auth_info('domain'))->expect(1000);
	$t->ctl(qw(clock advance 367d));

	my @messages = $x->messages;
	my %by_name = map { $_->text('domain:name') => $_ } @messages;
	my ($renewed, $expired) = @by_name{qw(a.example a.test)};

	is(scalar @messages, 2, 'one for each domain');
	is(join(' ', $renewed->texts('changePoll:operation | //changePoll:who'), $renewed->grace),
		'autoRenew server autoRenewPeriod', 'renewal');
	is($renewed->text('domain:exDate'), $x->domain(info => 'a.example')->text('domain:exDate'), 'new date');
	is(join(' ', $expired->text('changePoll:operation'), $expired->statuses, $expired->grace),
		'autoDelete inactive pendingDelete redemptionPeriod', 'expiry');

	$t->ctl(qw(clock advance 731d));
	is(join(' ', sort split ' ', queue($x)), 'autoRenew autoRenew panData', 'two years, and a purge');
};

subtest 'trnData and panData have no twin' => sub {
	$y->domain(transfer => 'a.example', auth_info(domain => 'the-secret'), { op => 'request' })->expect(1001);
	$t->ctl(qw(clock advance 6d));
	is(queue($x) . ', ' . queue($y), 'trnData trnData, trnData', 'a transfer that the server approves');

	$t->ctl(qw(zone set test review=create));
	$x->domain(create => 'b.test', auth_info('domain'))->expect(1001);
	$t->ctl(qw(review approve domain b.test));
	is(queue($x), 'panData', 'a review');
};

subtest 'a command that comes upon an expired domain before the workers do' => sub {
	$x->host(create => 'old.example.org')->expect(1000);
	$x->domain(create => 'b.example', name_servers('old.example.org'), auth_info('domain'))->expect(1000);
	is($t->redis->command(ZREM => '{TEST}due', 'domain:b.example'), 1, 'hidden from them');
	$t->ctl(qw(clock advance 367d));
	$x->messages;

	$x->domain(info => 'b.example')->expect(1000);
	is(queue($x), '', 'a query sends nothing');
	is($x->host(update => 'old.example.org', element('host:add', addresses('192.0.2.1')),
		element('host:chg', name_of(host => 'ns.b.example')))->code, 1000, 'its name server moves under it');
	is(queue($x), 'autoRenew', 'one message');
};

$t->ctl(qw(set change-poll=off));
$t->ctl(qw(status add domain b.example serverHold));
is_deeply([ map { $_->count('epp:resData | //epp:extension | //epp:extValue') } $x->messages ], [0],
	'off: the plain notice');

$t->finish;
