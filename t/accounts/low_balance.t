#!/usr/bin/perl

# The message for a balance that falls below a threshold: once for each crossing.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ priced('example'), priced(qw(held review=create)), [qw(cheap price-create=1)] ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub told {
	my ($session) = @_;

	return join ', ', map { $_->text('epp:msgQ/epp:msg') =~ /balance has fallen below (.*)/ } $session->messages;
}

sub set_balance { my ($id, $to) = @_; return $t->ctl(qw(registrar deposit), $id, sprintf '%.2f', $to - balance($t, $id)) }

is($t->try_ctl(qw(registrar set ClientX), "low-balance=$_")->{status}, 1, "no threshold of '$_'") for qw(ten 1.001);
$t->ctl(qw(registrar set ClientX low-balance=20));
set_balance($_, 30) for qw(ClientX ClientY);

create($x, 'a.example')->expect(1000);
is(told($x), '', 'at the threshold is not below it');
create($x, 'b.example', period(3))->expect(2104);
is(told($x), '', 'a refusal sends nothing');
create($x, 'a.cheap')->expect(1000);
is(told($x), '20.00 USD', 'the command that crosses sends it');
create($x, 'b.cheap')->expect(1000);
set_balance('ClientX', 19.99);
create($x, 'c.cheap')->expect(1000);
is(told($x), '', 'below it, nothing more comes');

$x->domain(delete => 'a.example')->expect(1000);
create($x, 'a.held')->expect(1001);
is(told($x), '20.00 USD', 'a credit lifts the balance, and a held create crosses again');
$t->ctl(qw(review approve domain a.held));
is(told($x), '', 'which its approval does not repeat');

set_balance('ClientX', $_) for 20, 19.99;
is(told($x), '20.00 USD', 'a withdrawal');

create($y, "y$_.example")->expect(1000) for 1 .. 3;
is(told($y), '', 'it is off by default');

$t->ctl(qw(registrar set ClientY low-balance=-10));
advance($t, '367d');
is(balance($t, 'ClientY') . ', ' . told($y), '-21.00, -10.00 USD', 'automatic renewals, and a threshold below zero');

# Sessions on two workers, whose commits go to Redis in groups.
my @sessions = map { $t->session('ClientX') } 1 .. 12;

told($x);
srand($ENV{EPP_SEED} // 20);

for my $round (1 .. 10) {
	set_balance('ClientX', 20 + int rand 12);
	$sessions[$_]->send_frame(command(element(create =>
		element('domain:create', name_of(domain => "r$round-$_.cheap"), auth_info('domain'))))) for 0 .. $#sessions;
	$_->receive->expect(1000) for @sessions;
}

is(told($x), join(', ', ('20.00 USD') x 10), 'of commands that race, one sends it');

$t->finish;
