#!/usr/bin/perl

# RFC 5730 2.9.2.3: the queue of service messages.

use strict;
use warnings;

use Test::More;

use Harness;

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub queue {
	my ($response) = @_;

	return join ' ', $response->code, map { $response->texts("epp:msgQ/$_") } qw(@count epp:msg);
}

is(queue($x->poll), '1300', 'an empty queue');

$t->ctl(qw(message send ClientX), $_) for 'one & <only>', 2 .. 11;
$t->ctl(qw(message broadcast last));

my $first = $x->poll;
my $id = $first->text('epp:msgQ/@id');

is(queue($first), '1301 12 one & <only>', 'the oldest message, and the count');
like($first->text('epp:qDate'), qr/^\d{4}-.*Z$/, 'with its date');
ok($id =~ /^[1-9]\d*$/ && $id < 2**53, 'and an id that any client can hold');
is($t->session('ClientX')->poll->text('epp:msgQ/@id'), $id, 'it stays until it is acknowledged');

is($y->ack($id)->code, 2303, 'by its owner');
is($x->ack($_)->code, 2303, "msgID $_") for 0, -1, 'abc', '9' x 30, $id + 1000;
is($x->run('<poll op="ack"/>')->code, 2003, 'no msgID');

my $ack = $x->ack($id);

is(queue($ack), '1000 11', 'an acknowledgement gives the count, and no message');
is($ack->text('epp:msgQ/@id'), $id, 'and names what it acknowledged');
is($x->ack($id)->code, 2303, 'once');

is(join(' ', map { $_->text('epp:msgQ/epp:msg') } $x->messages), join(' ', 2 .. 11, 'last'),
	'first in, first out');
is(queue($y->ack($y->poll->text('epp:msgQ/@id'))), '1000', 'no msgQ once the queue is empty');

$t->finish;
