#!/usr/bin/perl

# Questions about the past: history, show --at, archives, and erasing personal data.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Networks qw(made organization);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

# The changes of one field, as "ACTOR ACTION FROM>TO".
sub changes {
	my ($kind, $name, $field, @options) = @_;

	return join '; ', map { join ' ', $_->{actor} =~ s/:.*//r, $_->{action}, ($_->{from} // '') . '>' . ($_->{to} // '') }
		grep { ($_->{field} // '') eq $field } @{ $t->ctl_json($kind, history => $name, @options) };
}

sub at      { my ($kind, $name, $time, @options) = @_; return $t->ctl_json($kind, show => $name, '--at', $time, @options) }
sub servers { my (@words) = @_; return join ' ', map { $_->{name} } @{ at(domain => @words)->{domain}{servers} } }
sub refusal { my (@words) = @_; my $done = $t->try_ctl(@words); return $done->{status} ? $done->{stderr} : 'done' }
sub mark    { my $now = now($t); advance($t, '1d'); return $now }

sub email { my ($id, $to) = @_; return $x->contact(update => $id, element('contact:chg', element('contact:email', $to)))->expect(1000) }

sub stored {
	$t->redis->command(qw(CONFIG SET rdbcompression no));

	return join '', map { $t->redis->command(DUMP => $_) // '' } @{ $t->redis->command(qw(KEYS *)) };
}

my %time = (empty => mark());

$x->host(create => "ns$_.example.net")->expect(1000) for 1, 2;
$x->contact(create => 'ann', contact_data(name => 'Ann Private', email => 'first@private.example'))->expect(1000);
create($x, 'a.example', name_servers('ns1.example.net'), element('domain:registrant', 'ann'))->expect(1000);
$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
$time{created} = mark();
is(scalar(grep { $_->{replaced} } @{ $t->ctl_json('log') }), 0, 'a create keeps nothing more');

rename_host($x, 'ns1.example.net', 'old.example.net')->expect(1000);
$time{renamed} = mark();
$x->domain(update => 'a.example', element('domain:add', name_servers('ns2.example.net')),
	element('domain:rem', name_servers('old.example.net')), element('domain:chg', element('domain:registrant', ''),
	auth_info('domain')))->expect(1000);
$x->host(delete => 'old.example.net')->expect(1000);
email(ann => 'second@private.example');
$time{updated} = mark();
transfer($y, 'a.example', 'request')->expect(1001);
$time{asked} = mark();
advance($t, '3y');
$y->host(update => 'ns.a.example', element('host:add', addresses('192.0.2.2')))->expect(1000);
$t->ctl(qw(status add domain a.example serverHold --reason Court));
$time{held} = mark();
$y->host(delete => 'ns.a.example')->expect(1000);
$y->domain(delete => 'a.example')->expect(1001);
$x->contact(delete => 'ann')->expect(1000);
$time{deleted} = mark();
advance($t, '40d');
$time{purged} = mark();
create($x, 'a.example')->expect(1000);

my $servers = 'ClientX create >ns1.example.net; ClientX rename ns1.example.net>old.example.net; '
	. 'ClientX update old.example.net>ns2.example.net; server purge ns2.example.net>';
my $emails = 'ClientX create >first@private.example; ClientX update first@private.example>second@private.example; '
	. 'ClientX delete second@private.example>';

is(changes(qw(domain A.example domain.servers)), $servers, 'name servers, by the names that they had');
is(changes(qw(domain a.example sponsor)),
	'ClientX create >ClientX; server transfer ClientX>ClientY; server purge ClientY>; ClientX create >ClientX',
	'sponsors, of each domain that had the name');
like(changes(qw(domain a.example statuses)), qr/\Aoperator status >serverHold Court;/, "the operator's hand");
like(changes(qw(domain a.example auth)), qr/update \(secret\)>\(secret\); server transfer \(secret\)>;/, 'that a secret changed');
is(scalar(() = changes(qw(domain a.example expires_at)) =~ /autoRenew/g), 2, 'each thing that time did in one commit');
is(changes(qw(host ns.a.example sponsor)), 'ClientX create >ClientX; server transfer ClientX>ClientY; ClientY delete ClientY>',
	'a host moves with its domain');
like(changes(qw(host ns.a.example host.addresses)), qr/ClientY update 192.0.2.1>192.0.2.1, 192.0.2.2/, 'its addresses');
is(join(' ', map { $_->{action} } grep { ($_->{field} // 'sponsor') eq 'sponsor' } @{ $t->ctl_json(qw(host history old.example.net)) }),
	'begin rename update delete', 'a host that got its name by a rename');
is(changes(qw(contact ann contact.email)), $emails, 'a contact that is gone');
like($t->ctl(qw(domain history a.example)),
	qr/\A\S+Z  begin  The repository was made\n.*^\S+Z  T\w+  ClientX  update\n.*^    domain.contacts: registrant ann -> \(none\)$/ms,
	'for people');
like($t->ctl(qw(domain history a.example --csv)), qr/\Atime,actor,action,field,from,to,detail,svtrid\r\n/, 'and as CSV');
unlike($t->ctl(qw(log --json)), qr/sealed|salt|private/i, 'the journal has no secret and no personal data');

is(join(', ', map { servers('a.example', $time{$_}) } qw(created renamed updated)),
	'ns1.example.net, old.example.net, ns2.example.net', 'a domain as it was');
is(join(', ', map {"$_->{sponsor} @{ $_->{status} } @{ $_->{grace} // [] }"} map { at(qw(domain a.example), $time{$_}) } qw(asked deleted)),
	'ClientX pendingTransfer addPeriod, ClientY serverHold pendingDelete redemptionPeriod', 'with the statuses of the time');
is(at(qw(domain a.example), '2y')->{sponsor}, 'ClientY', 'what time did counts from when it fell due');
is(at(qw(domain a.example), substr now($t), 0, 10)->{sponsor}, 'ClientX', "today's date is now");
is(join(' ', map { at(qw(host ns.a.example), $time{$_})->{sponsor} } qw(asked held)), 'ClientX ClientY', 'a host');
is(at(qw(contact ann), $time{created})->{contact}{email}, 'first@private.example', 'a contact');
like(refusal(qw(domain show a.example --at), $_), qr/There was no domain/, "none at $_") for @time{qw(empty purged)}, '1999-01-01';
like(refusal(qw(domain show a.example --at 2999-01-01)), qr/yet to come/, 'the future');
like(refusal(qw(domain show a.example --at March)), qr/not a time/, 'a bad time');
like(refusal(qw(domain history b.example)), qr/There has been no domain b.example since/, 'a name that nobody had');

my $story = $t->ctl(qw(domain history a.example));

mkdir $t->path('moved');
$t->ctl(qw(log archive), $t->path('one'), '--until', $time{updated});
$t->ctl(qw(log archive), $t->path('two'), qw(--until 0));
$t->ctl(qw(log archive), $t->path('three'), qw(--until 0));
is($t->ctl(qw(domain history a.example)), $story, 'archives are found and read');
is(changes(qw(contact ann contact.email)), $emails, 'for a contact too');

rename $t->path('one'), $t->path('moved/one');
like($t->ctl(qw(domain history a.example)), qr/\A\S+Z  begin  .* archived to \S+\/one, .*\n\S+Z .*transfer/, 'one that is missing is named');
like(refusal(qw(domain show a.example --at), $time{created}), qr/known only since .*--archive/, 'and nothing is guessed');
is(servers('a.example', $time{held}), 'ns2.example.net', 'but later times need it not');
is(servers('a.example', $time{created}, '--archive', $t->path($_)), 'ns1.example.net', "--archive $_") for qw(moved moved/one);
like(refusal(qw(domain history a.example --archive), $t->path('nowhere')), qr/no such file/, 'a slip in its path');

my $one = read_file($t->path('moved/one'));

write_file($t->path('one'), $one =~ s/.*\n\z//r);
like(refusal(qw(domain show a.example --at), $time{created}), qr/known only since/, 'one that was cut short is not taken');
write_file($t->path('one'), $one =~ s/"replaced"/replaced/r);
like(refusal(qw(domain history a.example)), qr/damaged/, 'a damaged line is reported');
write_file($t->path('one'), $one);

$t->ctl(qw(dump -o), $t->path('dump'));
$t->stop;
$t->ctl(qw(load --replace), $t->path('dump'));
$t->run;
($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
is(changes(qw(domain a.example domain.servers)) . changes(qw(contact ann contact.email)), $servers . $emails, 'a dump keeps the past');

$x->contact(create => 'bob', contact_data(email => 'first@bob.example'))->expect(1000);
email(bob => 'second@bob.example');
$time{bob} = mark();
email(bob => 'third@bob.example');
like(stored(), qr/Ann Private/, 'Redis has the data of a deleted contact');
is($t->ctl_json(qw(erase contact ann))->{erased}, 2, 'until it is erased');
unlike(stored() . join('', map { read_file($t->path($_)) } qw(one two three)), qr/private/i, 'and then nothing has');
is(changes(qw(contact ann contact)), 'ClientX update (erased)>; ClientX delete (erased)>', 'its history says so');
is_deeply([ @{ at(qw(contact ann), $time{created}) }{qw(sponsor contact)} ], [ 'ClientX', '(erased)' ], 'and keeps the rest');
like(refusal(qw(erase contact ann)), qr/no data of one is kept/, 'a contact of which nothing is left');
like(refusal(qw(erase contacts)), qr/--until/, 'all contacts, but only up to a time');
is($t->ctl_json(qw(erase contacts --until), $time{bob})->{erased}, 1, 'which leaves what is newer');
is(changes(qw(contact bob contact.email)), 'ClientX update second@bob.example>third@bob.example', 'to be read');
like($t->try_ctl(qw(erase contact bob))->{stderr}, qr/still exists/, "today's data is not the past");

advance($t, '6d');
$x->domain(delete => 'a.example')->expect(1001);
restore_request($x, 'a.example')->expect(1000);
restore_report($x, 'a.example', 'Ann Private forgot')->expect(1000);
is($t->ctl_json(qw(erase reports a.example))->{erased}, 1, 'restore reports are erased');
unlike(stored(), qr/private/i, 'for good');
like($t->ctl(qw(log --kind journal)), qr/erase +journal +a.example +1 restore reports/, 'and the journal says who did it');

$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
create($y, 'b.example', name_servers('ns.a.example'))->expect(1000);
$time{before_orders} = mark();
$t->ctl(qw(registrar move ClientX ClientY));
is_deeply([ @{ $t->ctl_json(qw(log --object a.example))->[-1]{replaced}{values} }{qw(sponsor name expires_at)} ], [ 'ClientX', undef, undef ],
	'a move keeps only what it changed');
$t->ctl(qw(domain delete a.example --purge --unlink));
like(changes(qw(domain b.example domain.servers)), qr/; operator \w+ ns.a.example>\z/, 'an order, and a host that it removed');
is(at(qw(host ns.a.example), $time{before_orders})->{sponsor}, 'ClientX', 'which is recalled with its purged domain');

$t->ctl(qw(pool add 10.0.0.0/8));

my $holder = $t->session('ClientX');
my $roid = made($holder, '10.1.0.0/16', organization($holder, 'firm'));

$time{network} = mark();
$t->ctl(qw(registrar move ClientX ClientY));
like(changes(network => $roid, 'sponsor'), qr/\AClientX create >ClientX; operator transfer ClientX>ClientY\z/, 'a network');
is(at(network => $roid, $time{network})->{sponsor}, 'ClientX', 'and its past');

# As format 1, in which nothing is kept. Protocol buffers merge what is appended.
$t->redis->command(APPEND => '{TEST}config', "\x08\x01");
$t->redis->command(SET => '{TEST}version', '12345678');
add($y, 'b.example', name_servers('ns2.example.net'))->expect(1000);
$time{format_1} = mark();
rename_host($y, 'ns2.example.net', 'ns3.example.net')->expect(1000);
ok(!$t->ctl_json('log')->[-1]{replaced}, 'format 1 gets nothing that its release would not know');
like($t->ctl(qw(domain history b.example)), qr/\A\S+  begin .*eppctl migrate.*\n.*ClientY  create\n/, 'its history has only the lines');
$t->ctl('migrate');
remove($y, 'b.example', name_servers('ns3.example.net'))->expect(1000);
is(servers('b.example', $time{format_1}), 'ns2.example.net', 'knowledge reaches back to its last change');
like(refusal(qw(domain show b.example --at), $time{before_orders}), qr/did not keep what it replaced/, 'and no further');

$t->finish;
