#!/usr/bin/perl

# Offline review: section 3.3 of RFC 5731, 5732 and 5733.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced('example', 'review=create,update,renew,delete'), 'open' ])->run;

$t->ctl(qw(registrar deposit ClientX 100));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub approve { my (@object) = @_; return $t->try_ctl(qw(review approve), @object) }
sub reject  { my (@object) = @_; return $t->try_ctl(qw(review reject), @object) }
sub held    { return join ', ', sort map {"$_->{action} $_->{name}"} @{ $t->ctl_json(qw(review list)) } }

# The one message in the queue is the outcome of that response's command.
sub told {
	my ($response, $result, $name) = @_;

	return is_deeply([ map { $_->texts('//@paResult | //*[local-name() = "paTRID"]/*') } $x->messages ],
		[ $result, $response->texts('epp:trID/*') ], $name);
}

$x->host(create => "$_.example.net")->expect(1000) for qw(a b);

my $create = create($x, 'a.example', name_servers('a.example.net'));

is($create->code, 1001, 'a held create');
is(info($x, 'a.example')->statuses, 'pendingCreate', 'pendingCreate');
is(create($y, 'a.example')->code, 2302, 'takes the name');
is($x->domain(delete => 'a.example')->code, 2304, 'and allows no transform');
is(balance($t, 'ClientX'), '90.00', 'it is paid for');
is(held(), 'create a.example', 'and listed');
is($t->ctl_json(qw(review show domain a.example))->{request}{domain}{servers}[0]{name}, 'a.example.net', 'and shown');

reject(qw(domain a.example --reason), 'No <papers>');
like($x->poll->text('epp:msgQ/epp:msg'), qr/rejected: No <papers>/, 'a rejection has its reason');
told($create, 0, 'and panData');
is(info($x, 'a.example')->code, 2303, 'the domain is gone');
is(bookings($t, ClientX => 'a.example'), 'create -10.00, create-refund 10.00', 'the money is back');
is($x->host(info => 'a.example.net')->statuses, 'ok', 'the host is free');
like(approve(qw(domain a.example))->{stderr}, qr/no domain/, 'nothing is left to approve');

$create = create($x, 'a.example')->expect(1001);
advance($t, '20d');
approve(qw(domain a.example));
told($create, 1, 'an approval');
is(info($x, 'a.example')->grace, 'addPeriod', 'starts the add grace period');
like(approve(qw(domain a.example))->{stderr}, qr/Nothing .* waits/, 'and happens once');

my $update = $x->domain(update => 'a.example', element('domain:add', name_servers('b.example.net')),
	element('domain:chg', auth_info(domain => 'An0ther-secret-Passw0rd!')));

is($update->code, 1001, 'a held update');
is(info($x, 'a.example')->statuses, 'inactive pendingUpdate', 'changes nothing yet');
like($t->ctl(qw(review show domain a.example)), qr/add\.domain\.servers\.1\.host +b\.example\.net.*new_auth\S* +\(hidden\)/s,
	'the operator sees what it asks for');
unlike($t->ctl(qw(review show domain a.example --json)) . $t->ctl('log') . $t->redis->command(GET => '{TEST}domain:a.example'),
	qr/An0ther/, 'but its authInfo is nowhere to be read');
is(transfer($y, 'a.example', 'request')->code, 2304, 'no transfer meanwhile');
is($t->try_ctl(qw(status add domain a.example serverUpdateProhibited))->{status}, 1, 'nor a forbidden pair');

$x->host(delete => 'b.example.net')->expect(1000);
like(approve(qw(domain a.example))->{stderr}, qr/no host b.example.net/, 'an approval checks the rules again');
is(held() . $x->poll->code, 'update a.example1300', 'and leaves it held if they fail');
$x->host(create => 'b.example.net')->expect(1000);
approve(qw(domain a.example));
told($update, 1, 'approved');
is(join(' ', info($x, 'a.example')->texts('domain:hostObj | //domain:pw')), 'b.example.net An0ther-secret-Passw0rd!',
	'and carried out');

my $expiry = expiry($x, 'a.example');
my $renew = renew($x, 'a.example', period(2));

is($renew->code . ' ' . info($x, 'a.example')->statuses, '1001 pendingRenew', 'a held renew');
is($t->ctl_json(qw(review show domain a.example))->{request}{months}, 24, 'shows its period');
is(balance($t, 'ClientX'), '76.00', 'is paid for');
reject(qw(domain a.example));
told($renew, 0, 'rejected');
is(balance($t, 'ClientX') . ' ' . expiry($x, 'a.example'), "90.00 $expiry", 'and undone');
is(renew($x, 'a.example', period(20))->code, 2306, 'what breaks a rule is refused, not held');

$renew = renew($x, 'a.example')->expect(1001);
$t->ctl(qw(zone set example price-renew=50));
approve(qw(domain a.example));
told($renew, 1, 'approved');
is(balance($t, 'ClientX') . ' ' . expiry($x, 'a.example'), '83.00 ' . plus_years($expiry, 1), 'at the price of the request');

my $delete = $x->domain(delete => 'a.example');

is($delete->code . ' ' . info($x, 'a.example')->statuses, '1001 pendingDelete', 'a held delete');
is(restore_request($x, 'a.example')->code, 2304, 'is no redemption');
reject(qw(domain a.example));
told($delete, 0, 'rejected');
is(info($x, 'a.example')->grace . ' ' . balance($t, 'ClientX'), 'addPeriod renewPeriod 83.00', 'all is as before');

$delete = $x->domain(delete => 'a.example')->expect(1001);
advance($t, '10d');
is(info($x, 'a.example')->grace, '', 'the grace ends during a review');
approve(qw(domain a.example));
told($delete, 1, 'approved');
is(info($x, 'a.example')->code . ' ' . balance($t, 'ClientX'), '2303 100.00', 'a delete that came in time keeps its credit');

create($x, 'old.example')->expect(1001);
approve(qw(domain old.example));
add($x, 'old.example', statuses(domain => 'clientUpdateProhibited'))->expect(1001);
approve(qw(domain old.example));
is(remove($x, 'old.example', statuses(domain => 'clientUpdateProhibited'))->code, 1000, 'an unlock is never held');

advance($t, '360d');
renew($x, 'old.example')->expect(1001);
advance($t, '10d');
is(approve(qw(domain old.example))->{status}, 0, 'a renew that an automatic one overtook can be approved');
$x->domain(delete => 'old.example')->expect(1001);
approve(qw(domain old.example));
is(info($x, 'old.example')->grace, 'redemptionPeriod', 'an approved delete leads to redemption');
is(balance($t, 'ClientX'), '90.00', 'with both renewals credited');
is(restore_request($x, 'old.example')->code, 1000, 'a restore is not held');

$t->ctl('set', map {"review-$_=create,update,delete"} qw(host contact));
$x->messages;

for ([ host => 'c.example.net', '', name_servers('c.example.net') ],
	[ contact => 'holder', contact_data(), element('domain:registrant', 'holder') ]) {
	my ($kind, $name, $data, $link) = @$_;
	my $status = sub { $x->object($kind, info => $name)->statuses };
	my $response = $x->object($kind, create => $name, $data)->expect(1001);

	is($status->() . ' ' . create($x, 'a.open', $link)->code, 'pendingCreate 2304', "a held $kind cannot be linked");
	approve($kind, $name);
	told($response, 1, "$kind create");

	$response = $x->object($kind, update => $name, element("$kind:add", statuses($kind => 'clientDeleteProhibited')));
	is($status->(), 'pendingUpdate', "a held $kind update");
	reject($kind, $name);
	told($response, 0, "$kind update");

	$response = $x->object($kind, delete => $name)->expect(1001);
	is($status->() . ' ' . create($x, 'a.open', $link)->code, 'pendingDelete 2304', "nor a $kind whose delete is held");
	approve($kind, $name);
	told($response, 1, "$kind delete");
	is($x->object($kind, info => $name)->code, 2303, "the $kind is gone");
}

is(held(), '', 'nothing is left');

$t->finish;
