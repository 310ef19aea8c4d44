#!/usr/bin/perl

# Commands that meet on two nodes: one wins, and the rules hold.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)])->run;
my $node = Harness->new(registry => $t->registry)->run;
my @x = map { $_->session('ClientX') } ($t, $node) x 4;
my ($y, $z) = ($t->session('ClientY'), $node->session('ClientZ'));
my $auth = auth_info('domain');

sub frame {
	my ($kind, $verb, $name, @content) = @_;
	my ($tag) = split ' ', $verb;

	return command("<$verb>" . element("$kind:$tag", name_of($kind, $name), @content) . "</$tag>");
}

# Takes pairs of a session and a frame. Redis is stopped while they are sent, so that they meet.
sub race {
	my (@entries) = @_;

	$t->redis->process->signal('STOP');
	$_->[0]->send_frame($_->[1]) for @entries;
	$t->redis->process->signal('CONT');

	return map { $_->[0]->receive->code } @entries;
}

sub all_send { my ($frame) = @_; return join ' ', sort(race(map { [ $_, $frame ] } @x)) }
sub one_wins { my ($loss) = @_; return join ' ', 1000, ($loss) x $#x }

is(all_send(frame(domain => create => 'a.example', $auth)), one_wins(2302), 'one create');

my $expiry = substr $y->domain(info => 'a.example')->text('domain:exDate'), 0, 10;

is(all_send(frame(domain => renew => 'a.example', element('domain:curExpDate', $expiry))), one_wins(2306),
	'one renew');

race(map { [ $x[$_], frame(host => create => "ns$_.a.example", addresses('192.0.2.1')) ] } 0 .. $#x);
race(map { [ $x[$_], frame(domain => update => 'a.example',
	element('domain:add', name_servers("ns$_.a.example"))) ] } 0 .. $#x);

my $info = $x[0]->domain(info => 'a.example');

is($info->count('domain:host'), scalar @x, 'no subordinate host is lost');
is($info->count('domain:hostObj'), scalar @x, 'no update is lost');

$t->ctl(qw(message send ClientX), $_) for qw(first second);
is(all_send(command('<poll op="ack" msgID="' . $x[0]->poll->text('epp:msgQ/@id') . '"/>')), one_wins(2303),
	'one acknowledgement');

for my $round (1 .. 10) {
	my ($one, $other) = $round % 2 ? @x[ 0, 1 ] : @x[ 1, 0 ];
	my ($domain, $host, $contact) = ("d$round.example", "ns$round.example.net", "contact$round");

	# Both orders are sent, so that each side gets its chance.
	my $meet = sub { join ' ', $round > 5 ? reverse(race(reverse @_)) : race(@_) };

	$one->host(create => $host)->expect(1000);
	$one->contact(create => $contact, contact_data())->expect(1000);
	$one->domain(create => "$_$domain", $auth)->expect(1000) for qw(p t);

	like($meet->([ $one, frame(host => delete => $host) ],
		[ $other, frame(domain => create => "h$domain", name_servers($host), $auth) ]),
		qr/^(1000 2303|2305 1000)$/, 'a host is deleted or linked');
	like($meet->([ $one, frame(contact => delete => $contact) ],
		[ $other, frame(domain => create => "c$domain", element('domain:registrant', $contact), $auth) ]),
		qr/^(1000 2303|2305 1000)$/, 'a contact is deleted or linked');
	like($meet->([ $one, frame(domain => delete => "p$domain") ], [ $other, frame(host => create => "ns.p$domain") ]),
		qr/^(1000 2303|2305 1000)$/, 'a domain is deleted or gets a host');

	my $requests = $meet->(map { [ $_, frame(domain => 'transfer op="request"', "t$domain", $auth) ] } $y, $z);

	like($requests, qr/^(1001 2300|2300 1001)$/, 'one transfer request');
	like($meet->([ $one, frame(domain => 'transfer op="approve"', "t$domain") ],
		[ $requests =~ /^1001/ ? $y : $z, frame(domain => 'transfer op="cancel"', "t$domain") ]),
		qr/^(1000 2301|2301 1000)$/, 'it is approved or cancelled');
}

$t->registry->add_registrar('Limited');
$t->ctl(qw(registrar set Limited max-sessions=3));

my $login = command('<login><clID>Limited</clID><pw>' . $t->registry->password('Limited') . '</pw>'
	. '<options><version>1.0</version><lang>en</lang></options><svcs><objURI>urn:example:any</objURI></svcs></login>');
my @clients = map { $_->client('Limited') } ($t, $node) x 3;

is(join(' ', sort(race(map { [ $_, $login ] } @clients))), '1000 1000 1000 2502 2502 2502',
	'logins at once keep to the session limit');

$t->finish;
