#!/usr/bin/perl

# "registrar remove" and "zone remove".

use strict;
use warnings;

use Test::More;

use Backup ();
use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(registrars => [qw(ClientX ClientY ClientZ)], zones => [qw(example co.example other)])->run;
my ($x, $y, $z) = map { $t->session($_) } qw(ClientX ClientY ClientZ);

sub refusal { my (@words) = @_; return $t->try_ctl(@words)->{stderr} }
sub ids     { my ($noun) = @_; return join ' ', map { $_->{id} // $_->{name} } @{ $t->ctl_json($noun, 'list') } }

# As a removal leaves a record that is killed once it has closed it.
sub close_registrar {
	my ($id) = @_;

	$t->redis->command(APPEND => "{TEST}registrar:$id", "\x42\x01T");

	return $t->redis->command(SET => '{TEST}version', sprintf '%08d', int rand 1e8);
}

create($y, 'a.example')->expect(1000);
$y->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
$y->contact(create => 'c-1', contact_data())->expect(1000);
$t->ctl(qw(registrar deposit ClientY 5));
$t->ctl(qw(registrar set ClientY iana-id=9995), 'name=Gone B.V.');

like(refusal(qw(registrar remove Nobody)), qr/no registrar Nobody/, 'an unknown registrar');
like(refusal(qw(registrar remove ClientY)), qr/balance of 5.00/, 'one with money');
$t->ctl(qw(registrar deposit ClientY -5));
like(refusal(qw(registrar remove ClientY)), qr/still has 1 domain, 1 host, 1 contact/, 'one with objects');
is(info($y, 'a.example')->code, 1000, 'whose sessions go on');

transfer($x, 'a.example', 'request')->expect(1001);
like(refusal(qw(registrar remove ClientX)), qr/still has 1 domain/, 'one that has asked for a transfer');
transfer($y, 'a.example', 'approve')->expect(1000);

close_registrar('ClientY');
is($y->contact(create => 'c-2', contact_data())->code, 2501, 'while it is looked at, it can make nothing');
like(refusal(qw(registrar deposit ClientY 5)), qr/being removed.*repeat/, 'and gets nothing');
like(refusal(qw(registrar remove ClientY)), qr/still has 1 contact/, 'a killed removal is repeated');
is($t->session('ClientY')->contact(delete => 'c-1')->code, 1000, 'and opens what is not empty');

$y = $t->session('ClientY');
$t->redis->command(ZADD => '{TEST}queue:ClientY', map { (0, sprintf '%016d', $_) } 1 .. 450);
is($t->ctl_json(qw(registrar remove ClientY))->{changes}[0]{action}, 'remove', 'an empty one goes');
is(ids('registrar'), 'ClientX ClientZ', 'from the list');
is(info($y, 'a.example')->code, 2501, 'its sessions end');
is($t->client('ClientY')->login('ClientY', $t->registry->password('ClientY'))->code, 2200, 'and no new one begins');
like(refusal(split), qr/no registrar ClientY/, "refused: $_") for map {"registrar $_ ClientY"} qw(show resume remove);
$t->ctl(qw(message broadcast Hello));
is($t->redis->command(EXISTS => '{TEST}queue:ClientY'), 0, 'it has no queue');
like($t->ctl(qw(registrar statement ClientY)), qr/withdrawal/, 'its statement stays');
like($t->ctl(qw(log --registrar ClientY)), qr/create +domain/, 'and so does its part of the journal');
like($t->ctl(qw(report transactions example), substr now($t), 0, 7), qr/^Gone B.V.,9995,/m, "and its row in the month's report");
is($x->host(info => 'ns.a.example')->text('host:clID'), 'ClientX', 'a host that it made is as it was');

$t->ctl(qw(dump -o), $t->path('dump'));

my $copy = Backup::vacant_twin($t);

$copy->ctl(load => $t->path('dump'));
is(scalar @{ $copy->ctl_json(qw(registrar list)) } . $copy->try_ctl('verify')->{status}, '20', 'it stays removed through a dump');

$t->ctl(qw(registrar add ClientY));
is(ids('registrar'), 'ClientX ClientY ClientZ', 'the id can be opened again');

like(refusal(qw(zone remove nowhere)), qr/no zone nowhere/, 'an unknown zone');
create($x, 'a.other')->expect(1000);
advance($t, '6d');
$x->domain(delete => 'a.other')->expect(1001);
like(refusal(qw(zone remove other)), qr/still has 1 domain/, 'one with a domain, even a deleted one');
advance($t, '36d');
write_file($t->path('names'), "www\n");
$t->ctl(qw(reserved load other), $t->path('names'));
like(refusal(qw(zone remove other)), qr/reserved clear/, 'one with a list');
$t->ctl(qw(reserved clear other));
$t->ctl(qw(registrar set ClientY zones=other));
like(refusal(qw(zone remove other)), qr/zones of ClientY/, 'one that a registrar is accredited for');
$t->ctl(qw(registrar set ClientY zones=));

$t->ctl(qw(zone remove), $_) for qw(OTHER co.example);
is(ids('zone'), 'example', 'empty ones go');
is(join(' ', map { create($x, $_)->code } qw(b.other co.example)), '2306 1000', 'and their names are as any other');

$x->host(create => 'ns.shop.net')->expect(1000);
$t->ctl(qw(zone), $_, 'net') for qw(add remove);
is(add($x, 'a.example', name_servers('ns.shop.net'))->code, 1000, 'a host that was older than the zone is external again');
is($t->redis->command(EXISTS => '{TEST}subordinates:shop.net'), 0, 'and is listed nowhere');

# One domain comes and goes all the while. If the zone is removed, it must be while there is none.
create_many($x, [ map {"d$_.example"} 1 .. 1500 ]);

my $orphans = 0;

for my $zone (map {"race$_"} 1 .. 12) {
	$t->ctl(qw(zone add), $zone);
	$orphans += meanwhile($t, sub { $t->try_ctl(qw(zone remove), $zone) }, sub {
		my ($session, $n) = @_;

		return if create($session, "a$n.$zone")->code != 1000;
		die "a$n.$zone has no zone\n" if ($session->domain(check => "b.$zone")->text('domain:reason') // '') =~ /served/;
		$session->domain(delete => "a$n.$zone")->expect(1000);
	});
}

note(ids('zone'));
is($orphans, 0, 'a create that races with a removal leaves no domain without a zone');

$t->finish;
