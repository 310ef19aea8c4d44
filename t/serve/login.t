#!/usr/bin/perl

# Login binds an id, a password and a certificate; the operator can end a session.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Harness->new->run;
my %uri = namespaces();
my $password = $t->registry->password('ClientX');
my $address = 1;

# Each comes from an address of its own, so that failures do not add up.
sub client {
	my ($certificate, @options) = @_;

	return $t->client($certificate, from => '127.0.0.' . ++$address, @options);
}

my $x = client('ClientX');

is($x->domain(check => 'a.example')->code, 2002, 'a command before login');
is($x->poll->code, 2002, 'poll before login');
is($x->logout->code, 2002, 'logout before login');
is($x->login(ClientX => $password, version => '2.0')->code, 2100, 'another version');
is($x->login(ClientX => $password, lang => 'fr')->code, 2102, 'another language');
is($x->login(ClientX => $password)->code, 1000, 'none of those counts as a failure');
is($x->login(ClientX => $password)->code, 2002, 'a second login');
is($x->logout->code, 1500, 'logout');
ok($x->is_closed, 'closes');

my @failures = (client('ClientX')->login(ClientX => 'not-the-one'),
	client('ClientY')->login(ClientX => $password), client('ClientX')->login(Nobody => $password));

is_deeply([ map { $_->code . $_->reason } @failures ], [ (2200 . $failures[0]->reason) x 3 ],
	'a wrong password, certificate or id all look the same');
like($t->error_log, $_, 'the log has the cause')
	for qr/"ClientX" failed: wrong password/, qr/certificate \w{64} is not registered/, qr/no such registrar/;

$x = client('ClientX');
is(join(' ', map { $x->login(ClientX => "guess-$_")->code } 1 .. 3), '2200 2200 2501', 'three failures');
ok($x->is_closed, 'close');

is(eval { client(undef) }, undef, 'no certificate, no greeting');
is(client('ClientX', ssl => { SSL_version => $_ })->login(ClientX => $password)->code, 1000, $_)
	for qw(TLSv1_2 TLSv1_3);

$x = $t->session('ClientX', objects => [ @uri{qw(epp domain)}, 'urn:example:other' ],
	extensions => ['urn:example:extension']);

is($x->domain(create => 'a.example', auth_info('domain'))->code, 1000, 'unknown URIs are ignored');
is($x->host(check => 'ns.example.net')->code, 2307, 'an object that was not named');
is($x->domain(info => 'a.example')->count('epp:extension'), 0, 'no data of an extension that was not named');
is($x->domain(update => 'a.example', { extension => '<rgp:update><rgp:restore op="request"/></rgp:update>' })
	->code, 2103, 'nor its commands');

is(client('ClientX')->login(ClientX => 'not-the-one', new_password => 'stolen-1')->code, 2200,
	'newPW with a wrong password');
is(client('ClientY')->login(ClientX => $password, new_password => 'stolen-2')->code, 2200,
	'newPW with a wrong certificate');
is(client('ClientX')->login(ClientX => $password, new_password => 'fresh & <new>')->code, 1000, 'newPW');
is(client('ClientX')->login(ClientX => $password)->code, 2200, 'the old password is void');
is(client('ClientX')->login(ClientX => $password = 'fresh & <new>')->code, 1000, 'the new one works');

my $next = $t->registry->certificate('next');

is(client('next')->login(ClientX => $password)->code, 2200, 'a certificate that is not registered yet');
$t->ctl(qw(registrar cert add ClientX), $next);

my $rolled = client('next');

is($rolled->login(ClientX => $password)->code, 1000, 'roll-over: the new certificate');
is($x->poll->code, 1300, 'beside the old');
$t->ctl(qw(registrar cert remove ClientX), $t->registry->path('ClientX.pem'));
is($x->poll->code, 2501, 'whose sessions end when it is removed');
is($rolled->poll->code, 1300, 'while the others go on');

$t->ctl(qw(registrar suspend ClientX));
is($rolled->domain(create => 'late.example', auth_info('domain'))->code, 2501, 'suspension ends a session');
ok($rolled->is_closed, 'and closes it');
is(client('next')->login(ClientX => $password)->code, 2200, 'and refuses logins');
$t->ctl(qw(registrar resume ClientX));
$x = client('next');
is($x->login(ClientX => $password)->code, 1000, 'until it is lifted');
is($x->domain(info => 'late.example')->code, 2303, 'the refused command did nothing');

$t->ctl(qw(registrar set ClientY max-sessions=2));

my $node = Harness->new(registry => $t->registry)->run;
my @sessions = ($t->session('ClientY'), $node->session('ClientY'));
my @login = (ClientY => $t->registry->password('ClientY'));
my $third = client('ClientY');

is($third->login(@login)->code, 2502, 'the session limit counts all nodes');
ok($third->is_closed, 'and closes');

$sessions[1]->disconnect;
wait_until('a free place', sub { $t->ctl_json(qw(registrar show ClientY))->{sessions} == 1 });
is(client('ClientY')->login(@login)->code, 1000, 'a lost connection frees its place');

unlike($t->error_log, qr/pw-Client|not-the-one|guess-|stolen|fresh/, 'no password is logged');

$t->finish;
