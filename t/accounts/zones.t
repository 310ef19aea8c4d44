#!/usr/bin/perl

# A registrar that is accredited for some zones only.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ 'example', 'co.example', priced('other'), 'xn--bcher-kva', [qw(held review=create)] ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub accredit { my ($zones) = @_; return $t->try_ctl(qw(registrar set ClientY), "zones=$zones") }
sub reason   { my ($name) = @_; return $y->domain(check => $name)->text('domain:reason') // 'free' }

$t->ctl(qw(registrar deposit), $_, 100) for qw(ClientX ClientY);
create($x, $_)->expect(1000) for qw(x.other asked.other x.example);
create($y, 'y.other')->expect(1000);
create($y, 'y.held')->expect(1001);
transfer($y, 'asked.other', 'request')->expect(1001);

like(accredit('example,exmaple')->{stderr}, qr/no zone exmaple/, 'the zones must exist');
is(accredit($_)->{status}, 1, "not a list: '$_'") for ',', 'example other';
is(reason('a.other'), 'free', 'a refusal changes nothing');
like($t->try_ctl(qw(registrar add ClientZ zones=nowhere))->{stderr}, qr/no zone nowhere/, 'also for a new registrar');

accredit('EXAMPLE');
is(create($y, 'y.example')->code, 1000, 'a create in its zone, in a session that was open');
is(create($y, 'a.other')->code, 2201, 'and not elsewhere');
is(create($y, 'a.co.example')->code, 2201, 'a zone below is another zone');
is(reason('a.other') . ', ' . reason('a.example'), 'Not accredited for this zone, free', 'a check says so');
is(transfer($y, 'x.other', 'request')->code, 2201, 'no transfer request elsewhere');
is(transfer($y, 'x.example', 'request')->code, 1001, 'but in its zone');
is(balance($t, 'ClientY'), '85.00', 'what is refused costs nothing');
is(create($x, 'a.other')->code, 1000, 'others are not concerned');

is(renew($y, 'y.other')->code, 1000, 'it keeps what it has');
is(transfer($x, 'asked.other', 'approve')->code, 1000, 'and gets what it had asked and paid for');

like($t->try_ctl(qw(review approve domain y.held))->{stderr}, qr/ClientY is not accredited for the zone held/,
	'a held create is not approved');
accredit("held,b\xc3\xbccher");
is($t->try_ctl(qw(review approve domain y.held))->{status}, 0, 'until it is accredited');
is($t->ctl_json(qw(registrar show ClientY))->{settings}{zones}, 'held,xn--bcher-kva', 'a zone may be typed in Unicode');
is(create($y, 'a.xn--bcher-kva')->code, 1000, 'and counts');

accredit('');
is(create($y, 'b.other')->code, 1000, 'none stands for all');

# Protocol buffers merge what is appended: this makes it format 1.
$t->redis->command(APPEND => '{TEST}config', "\x08\x01");
$t->redis->command(SET => '{TEST}version', '12345678');

like($t->try_ctl(split)->{stderr}, qr/eppctl migrate/, "an older release would ignore $_")
	for 'registrar set ClientY zones=example', 'registrar set ClientY low-balance=1', 'set delete-unused=1d',
	'registrar remove ClientY', 'zone remove held';
$t->ctl('migrate');

$t->finish;
