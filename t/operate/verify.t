#!/usr/bin/perl

# eppctl verify finds each kind of damage, and raises no alarm while registrars write.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced('example'), [ 'held', 'review=update' ] ])->run;

$t->ctl(qw(registrar deposit ClientX 100000));

my $x = $t->session('ClientX');

$x->contact(create => 'holder', contact_data())->expect(1000);
$x->host(create => 'ns.example.net')->expect(1000);
create($x, 'a.example', name_servers('ns.example.net'), element('domain:registrant', 'holder'))->expect(1000);
$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
create($x, 'b.held')->expect(1000);
add($x, 'b.held', statuses(domain => 'clientHold'))->expect(1001);
$t->ctl(qw(message send ClientX Hello));

my $id = $x->host(info => 'ns.example.net')->text('host:roid') =~ s/-TEST//r;

$t->stop;
is($t->ctl('verify'), "No problems in 7 records.\n", 'a sound repository');
is_deeply($t->ctl_json('verify'), [], 'as JSON');

sub redis { my ($command, $key, @rest) = @_; return $t->redis->command($command, "{TEST}$key", @rest) }

sub problems {
	my $done = $t->try_ctl(qw(verify --json));

	return join "\n", "exit $done->{status}", map {"$_->{key}: $_->{problem}"} @{ decode_json($done->{stdout}) };
}

# Damages one key, and mends it again.
sub finds {
	my ($expected, $command, $key, @rest) = @_;
	my $sound = redis(DUMP => $key);

	redis($command, $key, @rest);
	like(problems(), qr/\Aexit 1\n.*$expected/s, "$command $key: $expected");

	return defined $sound ? redis(RESTORE => $key, 0, $sound, 'REPLACE') : redis(DEL => $key);
}

# A field of a record. One that is appended overrides an earlier one, or adds to a list.
sub field { my ($number, $bytes) = @_; return pack 'C C/a', $number << 3 | 2, $bytes }

finds('counts 2 links of ClientX, and the records have 1', HINCRBY => "links:host:$id", 'ClientX', 1);
finds('counts 0 links of ClientX', DEL => 'links:contact:holder');
finds('links:contact:ghost: it counts 1', HSET => 'links:contact:ghost', 'ClientY', 1);
finds('due: it lacks domain:a.example', ZREM => 'due', 'domain:a.example');
finds('due: it has domain:a.example at 5,', ZADD => 'due', 5, 'domain:a.example');
finds('due: it has domain:ghost.example, which no record', ZADD => 'due', 5, 'domain:ghost.example');
finds('reviews: it lacks domain:b.held', DEL => 'reviews');
finds('registrars: it lacks ClientY', ZREM => 'registrars', 'ClientY');
finds('subordinates:a.example: it lacks ns.a.example', DEL => 'subordinates:a.example');
finds('it has ghost.a.example', APPEND => 'subordinates:a.example', field(1, 'ghost.a.example'));
finds("it uses the host $id, which does not exist", DEL => "host-name:$id");
finds("host-name:$id. is damaged", SET => "host-name:$id", 'x');
finds('it has ns.example.net, which no record', DEL => 'host:ns.example.net');
finds('it uses the contact holder, which does not exist', DEL => 'contact:holder');
finds('host:ns.a.example: its superordinate domain a.example is missing', DEL => 'domain:a.example');
finds('its sponsor "ClientX" is no registrar', DEL => 'registrar:ClientX');
finds('domain:b.held. is damaged', SET => 'domain:b.held', '12345678 nonsense');
finds('domain:c.example: it holds the record of "a.example"', SET => 'domain:c.example', redis(GET => 'domain:a.example'));
finds('not a name directly under a served zone', SET => 'domain:a.gone', redis(GET => 'domain:a.example') . field(1, 'a.gone'));
finds('opens its authInfo', APPEND => 'contact:holder', field(2, 'C1'));
finds('opens its held request', APPEND => 'domain:b.held', field(2, 'D1'));
finds('both pendingUpdate and serverUpdateProhibited', APPEND => 'domain:b.held', field(9, field(1, 'serverUpdateProhibited')));
finds('a host cannot be given the status clientHold', APPEND => 'host:ns.a.example', field(9, field(1, 'clientHold')));
finds('sums to 99990.00, and the balance is 99990.01', HINCRBY => 'balances', 'ClientX', 1);
finds('ClientY sums to 0.00, and the balance is 0.05', HSET => 'balances', 'ClientY', 5);
finds('sums to -10.00', XTRIM => 'ledger:ClientX', MAXLEN => 1);
finds('ledger:ClientX: the entry \S+ is damaged', XADD => 'ledger:ClientX', '*', e => "\xff");
finds('the message 1 is damaged', ZADD => 'queue:ClientX', 0, '0' x 15 . "1\xff");
finds('a message has no id', ZADD => 'queue:ClientX', 0, 'x');
finds('is ahead of the last id', SET => 'serial', 1);
finds('queue:Ghost: there is no registrar', ZADD => 'queue:Ghost', 0, '0' x 16);
is(problems(), 'exit 0', 'all is mended');

$t->run;
create_many($t->session('ClientX'), [ map {"n$_.example"} 1 .. 600 ], name_servers('ns.example.net'));

my @links = (name_servers('ns.example.net'), element('domain:registrant', 'holder'));
my @steps = (
	sub { my ($session, $n) = @_; create($session, "grow$$-$n.example", @links)->expect(1000) },
	sub { my ($session) = @_; create($session, 'brief.example', @links)->expect(1000); $session->domain(delete => 'brief.example')->expect(1000) },
	sub { my ($session) = @_; $_->($session, 'n1.example', name_servers('ns.example.net'))->expect(1000) for \&remove, \&add },
	sub {
		my ($session) = @_;

		$session->host(update => "$_->[0].a.example", element('host:chg', element('host:name', "$_->[1].a.example")))->expect(1000)
			for [qw(ns other)], [qw(other ns)];
	},
);

is(meanwhile($t, sub {
	is(problems(), 'exit 0', 'no false alarm') for 1 .. 8;
	redis(HSET => 'links:contact:ghost', 'ClientY', 1);
	like(problems(), qr/\Aexit 1\nlinks:contact:ghost: .*\z/, 'but a true one');
	redis(DEL => 'links:contact:ghost');
}, @steps), 0, 'while four sessions wrote');

$t->finish;
