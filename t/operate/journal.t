#!/usr/bin/perl

# Each commit has one journal entry, and Redis never sees a secret.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

# A protobuf message of numbers and strings, as lists of values by field number.
sub decode {
	my ($bytes) = @_;
	my $number = sub {
		my $value = 0;

		$bytes =~ s/\A([\x80-\xff]*.)//s or return 0;
		$value = $value << 7 | $_ & 0x7f for reverse unpack 'C*', $1;

		return $value;
	};
	my @fields;

	while (my $tag = $number->()) {
		my $value = $number->();

		push @{ $fields[ $tag >> 3 ] }, $tag & 7 ? substr $bytes, 0, $value, '' : $value;
	}

	return \@fields;
}

my $seen = $t->redis->command(qw(XLEN {TEST}journal));

sub new_entries {
	my @all = @{ $t->redis->command(qw(XRANGE {TEST}journal - +)) };
	my @new = map { decode($_->[1][1]) } @all[ $seen .. $#all ];

	$seen = @all;

	return @new;
}

sub is_recorded {
	my ($response, $expected) = @_;
	my @lines = map {
		join ' ', map({ $_->[0] } @$_[ 2 .. 4 ]), map { $_->[0] } @{ decode($_->[5][0]) }[ 1 .. 3 ]
	} new_entries();
	my ($actor, $what) = split /: /, $expected;

	return is("@lines", join(' ', $actor, $response->texts('epp:trID/*'), $what), $expected);
}

my $secret = auth_info(domain => 'plain-SECRET');

is_recorded($x->domain(create => 'a.example', $secret), 'ClientX: create domain a.example');
is_recorded($x->host(create => 'ns.a.example'), 'ClientX: create host ns.a.example');
is_recorded($x->contact(create => 'owner', contact_data(password => 'SECRET')), 'ClientX: create contact owner');
is_recorded($x->domain(update => 'a.example', element('domain:chg', $secret)), 'ClientX: update domain a.example');
is_recorded($x->host(delete => 'ns.a.example'), 'ClientX: delete host ns.a.example');
is_recorded($y->domain(transfer => 'a.example', $secret, { op => 'request' }), 'ClientY: transfer domain a.example');
is_recorded($t->client('ClientY')->login(ClientY => $t->registry->password('ClientY'), new_password => 'new-SECRET'),
	'ClientY: password registrar ClientY');

$x->domain(create => 'a.example', $secret)->expect(2302);
$x->domain($_ => 'a.example')->expect(1000) for qw(check info);
$x->domain(transfer => 'a.example', { op => 'query' })->expect(1000);
$x->poll->expect(1301);
is(scalar new_entries(), 0, 'queries and refusals leave no entry');

my $before = time;

$t->ctl(qw(status add domain a.example serverHold));

my ($entry) = new_entries();

like($entry->[2][0], qr/^operator:/, 'the operator is named too');
ok($entry->[1][0] >= $before && $entry->[1][0] <= time, 'and the time');

$t->redis->command(qw(CONFIG SET rdbcompression no));

my $stored = join '', map { $t->redis->command(DUMP => $_) // '' } @{ $t->redis->command(qw(KEYS *)) };

like($stored, qr/Test Holder/, 'what is stored can be searched');
unlike($stored, qr/SECRET|pw-Client/, 'and holds no authInfo or password');

$t->finish;
