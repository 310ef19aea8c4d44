#!/usr/bin/perl

# The operator's hand, and the journal that eppctl log reads and archives.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub logged {
	my (@filters) = @_;

	return join ', ', map { join ' ', $_->{actor} =~ s/:.*//r, $_->{action} } @{ $t->ctl_json('log', @filters) };
}

my $create = create($x, 'a.example')->expect(1000);

$x->host(create => 'old.example.net')->expect(1000);
$x->host(update => 'old.example.net', element('host:chg', element('host:name', 'new.example.net')))->expect(1000);
$x->contact(create => 'Holder', contact_data())->expect(1000);

for ([qw(domain a.example)], [qw(host new.example.net)], [qw(contact Holder)]) {
	my ($kind, $name) = @$_;

	$t->ctl(qw(status add), $kind, $name, qw(serverDeleteProhibited --reason), 'Court order <7>');
	is($x->object($kind, info => $name)->text("$kind:status"), 'Court order <7>', "a $kind status has its reason");
	is($x->object($kind, delete => $name)->code, 2304, 'and its effect');
	$t->ctl(qw(status remove), $kind, $name, 'serverDeleteProhibited');
	is(scalar notices($x, $name), 2, 'the sponsor hears of each change');
}

is($t->try_ctl(qw(status add), @$_)->{status}, 1, "refused: @$_")
	for [qw(domain a.example clientHold)], [qw(host new.example.net serverHold)], [qw(domain b.example serverHold)];

$t->ctl(qw(message send ClientY), 'For <you>');
$t->ctl(qw(message broadcast), 'For all');
is(join('|', map { $_->text('epp:msgQ/epp:msg') } $x->messages, $y->messages), 'For all|For <you>|For all',
	'a message to one registrar, and to all');

advance($t, '10d');
transfer($y, 'a.example', 'request')->expect(1001);
advance($t, '10d');

is(logged(qw(--object A.example)), 'ClientX create, operator status, operator status, ClientY transfer, server transfer',
	'the log of an object');
is(logged(qw(--object new.example.net)), 'ClientX rename, ClientX update, operator status, operator status',
	'of a host, from its rename on');
is(logged(qw(--object holder)), '', "a contact's id keeps its case");
is(logged(qw(--kind domain --registrar ClientY)), 'ClientY transfer, server transfer', 'of a registrar');
is(logged(qw(--kind domain --registrar ClientX --since 15d)), 'ClientY transfer, server transfer', 'and of the other side');
is(logged(qw(--kind domain --since 15d --until 5d)), 'ClientY transfer', 'of a time');
is_deeply([ @{ $t->ctl_json(qw(log --kind domain))->[0] }{qw(cltrid svtrid)} ], [ $create->texts('epp:trID/*') ],
	'a line has its trID');
like($t->ctl(qw(log --kind domain)), qr/\A\S+Z  T\w+  ClientX +create +domain +a\.example\n/, 'for people');
like($t->try_ctl(qw(log --since yesterday))->{stderr}, qr/not a time such as/, 'a bad time');

my $follower = Test::Nginx::EPP::Process->start([ $t->build . '/eppctl', qw(log --follow --json --kind domain) ],
	env => $t->registry->environment, stdout => $t->path('followed'));

wait_until('the past', sub { read_file($t->path('followed')) =~ /serverApproved/ });
create_many($x, [ map {"n$_.example"} 1 .. 450 ]);
wait_until('what is new', sub { read_file($t->path('followed')) =~ /n450.*\n/ });
$follower->stop;
is_deeply([ map { decode_json($_) } split /\n/, read_file($t->path('followed')) ], $t->ctl_json(qw(log --kind domain)),
	'--follow shows each change once');

advance($t, '10d');
create($x, 'recent.example')->expect(1000);

my ($whole, $file) = ($t->ctl_json('log'), $t->path('archive.jsonl'));

is($t->try_ctl(qw(log archive), $file)->{status}, 2, 'an archive needs --until');
is($t->try_ctl(qw(log archive), $t->path('no/folder'), qw(--until 5d))->{status}, 1, 'a file that cannot be written');
is_deeply($t->ctl_json('log'), $whole, 'trims nothing');

$t->ctl(qw(log archive), $file, qw(--until 5d));
is(logged(), 'ClientX create, operator archive', 'an archive leaves what is recent, and a line of its own');
is_deeply([ (map { decode_json($_) } split /\n/, read_file($file)), $t->ctl_json('log')->[0] ], $whole, 'nothing is lost');
like($t->try_ctl(qw(log archive), $file, qw(--until 0))->{stderr}, qr/never replaced/, 'it keeps an earlier archive');
is($t->ctl_json(qw(log archive), "$file.2", qw(--until 5d))->{entries}, 0, 'nothing is archived twice');

$t->redis->command(XADD => '{TEST}journal', '*', e => "\xff");
create($x, 'last.example')->expect(1000);
like(join('|', @{ $t->try_ctl('log') }{qw(status stderr stdout)}), qr/\A1\|.*is damaged.*last\.example/s,
	'a damaged entry is reported, and hides no other');

$t->finish;
