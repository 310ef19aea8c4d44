#!/usr/bin/perl

# "eppctl migrate": from format 1 to today's, while the registry serves.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

# Protocol buffers merge what is appended, and the last value wins.
sub patch_config {
	my ($bytes) = @_;

	$t->redis->command(APPEND => '{TEST}config', $bytes);

	return $t->redis->command(SET => '{TEST}version', sprintf '%08d', int rand 1e8);
}

sub indexes { return scalar @{ $t->redis->command(KEYS => '{TEST}index:*') } }
sub waiting { return $t->try_ctl('doctor')->{stdout} =~ /eppctl migrate/ ? 'waits' : 'done' }
sub sound   { return $t->try_ctl('verify')->{status} == 0 }

is($t->ctl_json('show')->{format} . ' ' . waiting(), '2 done', 'a new repository needs none');
is($t->ctl_json('migrate')->{objects}, 0, 'and it does nothing there');

patch_config("\x08\x01");

$x->host(create => "ns$_.example.net")->expect(1000) for 1 .. 3;
$y->host(create => 'ns.shop.late')->expect(1000);
create($x, "locked$_.example", name_servers("ns$_.example.net"))->expect(1000) for 1 .. 3;
create_many($x, [ map {"d$_.example"} 1 .. 1000 ], name_servers('ns1.example.net'));
$t->ctl(qw(status add domain), "locked$_.example", 'serverUpdateProhibited') for 1 .. 3;
$t->ctl(qw(zone add late));
create($x, 'shop.late')->expect(1000);

is($t->ctl_json('show')->{format} . ' ' . indexes(), '1 0', 'format 1 is served, and stays format 1');
is(waiting(), 'waits', 'doctor says what is waiting');
ok(sound(), 'it verifies');
is($x->host(info => 'ns.shop.late')->text('host:clID'), 'ClientX', 'a rule that needs no index holds already');

# As a migration leaves it that is killed after its first commit.
patch_config("\x08\x02\x40\x01");
$t->ctl(qw(status remove domain locked3.example serverUpdateProhibited));
is(waiting(), 'waits', 'a killed migration is noticed');
ok(sound(), 'and verifies');
patch_config("\x08\x01\x40\x00");

is(meanwhile($t, sub { $t->ctl('migrate') }, sub { create($_[0], "busy$_[1].example")->expect(1000) },
	sub { ($_[1] % 2 ? \&remove : \&add)->($_[0], 'd1.example', statuses(domain => 'clientHold'))->expect(1000) }), 0,
	'registrars work during it');
is($t->ctl_json('show')->{format} . ' ' . waiting() . ' ' . indexes(), '2 done 2', 'then the format is raised, with its indexes');
is(join(' ', map { rename_host($x, "ns$_.example.net", "new$_.example.net")->code } 1 .. 3), '2305 2305 1000', 'which work');
is(info($x, 'shop.late')->text('domain:host'), 'ns.shop.late', 'a host that is older than its zone is listed');
ok(sound(), 'all is sound');

$t->redis->command(DEL => @{ $t->redis->command(KEYS => '{TEST}index:*') });
like($t->try_ctl('verify')->{stdout}, qr/index:locked-users:\w+ +it lacks locked1.example/, 'verify checks the indexes now');
patch_config("\x40\x01");
$t->ctl('migrate');
is(waiting() . ' ' . indexes(), 'done 2', 'a killed migration is finished by the next');

$t->finish;
