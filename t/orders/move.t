#!/usr/bin/perl

# "registrar move": a portfolio or a part of it, while registrars work, killed and repeated.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Networks qw(made organization);
use Orders qw(:all);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ Big)], zones => [ priced('example'), qw(test held) ])->run;

$t->ctl(qw(registrar deposit), $_, 1000) for qw(ClientX ClientZ);
$t->ctl(qw(pool add 10.0.0.0/8));

my ($x, $y, $z, $big) = map { $t->session($_) } qw(ClientX ClientY ClientZ Big);

sub move {
	my (@words) = @_;
	my $moved = $t->ctl_json(qw(registrar move), @words);

	return join ' ', map {"$_=$moved->{$_}"} grep { $moved->{$_} } qw(domains hosts contacts contacts_copied networks left_under_review);
}

sub owned { my ($id) = @_; return element('domain:registrant', $id) }

$x->contact(create => $_, contact_data())->expect(1000) for qw(own shared idle);
$x->host(create => $_)->expect(1000) for qw(own.example.net shared.example.net);
create($x, 'a.test', name_servers(qw(own.example.net shared.example.net)), owned('own'))->expect(1000);
create($x, $_, name_servers('shared.example.net'), owned('shared'))->expect(1000) for qw(b.test c.test a.example b.example c.example);
create($x, 'xn--mnchen-3ya.example')->expect(1000);
$x->host(create => 'ns.a.test', addresses('192.0.2.1'))->expect(1000);
create($z, 'z.example')->expect(1000);
made($x, '10.1.0.0/16', organization($x, 'ISP'));

subtest 'bad input' => sub {
	my $list = sub { 'registrar move ClientX ClientY --names ' . write_file($t->path("list$_[0]"), $_[1]) };

	changes_nothing($t,
		[ 'registrar move ClientX ClientY --dry-run', qr/^domains +7\nhosts +2\ncontacts +5\n.*^networks +1$/ms ],
		[ 'registrar move ClientX ClientX', qr/two different/ ],
		[ 'registrar move ClientX Nobody', qr/Nobody/ ],
		[ 'registrar move ClientX ClientY --zone other', qr/other/ ],
		[ $list->(1, "a.example\nz.example\n"), qr/z.example belongs to ClientZ/ ],
		[ $list->(2, "a.example\nq.example\n"), qr/q.example/ ],
		[ $list->(3, "# none\n"), qr/has no names/ ]);
};

subtest 'a zone' => sub {
	is(move(qw(ClientX ClientY --zone test)), 'domains=3 hosts=1 contacts=1 contacts_copied=1', 'the summary');
	is(sponsors($t, host => qw(ns.a.test own.example.net shared.example.net)), 'ClientY ClientY ClientX', 'a shared host stays');
	is(sponsors($t, contact => qw(own shared idle)), 'ClientY ClientX ClientX', 'and so does a shared contact');

	my @copies = map { info($y, $_)->text('domain:registrant') } qw(b.test c.test);

	is($copies[0], $copies[1], 'one copy serves all that moved');
	is($y->contact(info => $copies[0])->text('contact:clID'), 'ClientY', "it is the new sponsor's");
	like(join('|', map { $_->text('epp:msgQ/epp:msg') } $_->messages), qr/^[^|]*ClientX to ClientY: 3 domains[^|]*$/, 'one message')
		for $x, $y;
	is(move(qw(ClientX ClientY --zone test)) . told($y), '', 'a second run finds nothing');
};

subtest 'names in a file' => sub {
	my $list = write_file($t->path('list'), "\xEF\xBB\xBFname,sponsor\r\n\"A.Example\",ClientX\r\n\r\nm\xC3\xBCnchen.example\r\na.example\r\n");

	is(move(qw(ClientX ClientY --names), $list), 'domains=2', 'as a spreadsheet saves them; the copy is used again');
	is(sponsors($t, domain => qw(a.example b.example)), 'ClientY ClientX', 'only those');
};

subtest 'all that is left' => sub {
	$t->ctl(qw(zone set held review=create));
	create($x, 'a.held')->expect(1001);
	transfer($z, 'b.example', 'request')->expect(1001);
	transfer($x, 'z.example', 'request')->expect(1001);
	$t->ctl(qw(domain lock c.example));
	$t->ctl(qw(registrar suspend ClientX));

	is(move(qw(ClientX ClientY)), 'domains=2 hosts=1 contacts=4 networks=1 left_under_review=1', 'the summary');
	advance($t, '6d');
	is(sponsors($t, domain => qw(b.example c.example z.example)), 'ClientY ClientY ClientZ', 'no transfer completes, out or in');
	like(bookings($t, ClientZ => 'b.example'), qr/transfer-refund/, 'they are refunded');
	is(bookings($t, ClientY => 'b.example'), '', 'the move is free');
	$t->ctl(qw(registrar resume ClientX));
	told($y);
};

subtest 'killed and repeated, while registrars work' => sub {
	$big->contact(create => 'many', contact_data())->expect(1000);
	create_many($big, [ map {"d$_.test"} 1 .. 3000 ], owned('many'));

	is(meanwhile($t, sub {
		my $order = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(registrar move Big ClientY) ],
			env => $t->registry->environment);

		1 while !$t->redis->command(HGET => '{TEST}moved', "Big\nClientY\ndomains") && $order->is_running;
		$order->stop('KILL');
		is(told($y), '', 'killed');
		$t->ctl('verify');
		like(move(qw(Big ClientY)), qr/^domains=3000 contacts=1$/, 'the summary counts both runs');
	}, sub { create($_[0], "n$_[1].test", name_servers('shared.example.net'))->expect(1000) }), 0, 'others were served');

	is(told($y) . ' ' . told($big), 'text text', 'one message for each side');
	is($t->ctl(qw(domain list --registrar Big --json)) =~ s/\s//gr, '[]', 'nothing is left');
};

$t->finish;
