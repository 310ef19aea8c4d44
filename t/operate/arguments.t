#!/usr/bin/perl

# What the operator types, and what eppctl prints: names in Unicode, filters, money, and --json.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture write_file);

my $t = Harness->new->run;
my $x = $t->session('ClientX');

# This file's strings are bytes, as arguments are.
my ($zone, $name) = qw(xn--kln-sna xn--bcher-kva.xn--kln-sna);

# The changes that a command reports, which must be the journal's last.
sub changes {
	my (@words) = @_;
	my @changes = @{ $t->ctl_json(@words)->{changes} };
	my @logged = @{ $t->ctl_json('log') }[ -@changes .. -1 ];

	delete $_->{id} for @logged;
	is_deeply(\@changes, \@logged, "the journal agrees with $words[0]");

	return join ', ', map {"@$_{qw(action kind name)}"} @changes;
}

is(changes(qw(zone add Köln price-create=12.50), 'name-servers=ns.köln/192.0.2.1,ns.example.net', 'hostmaster=A.b@köln.de'),
	"add zone $zone", 'zone add');
like($t->ctl(qw(zone export köln)), qr/SOA\tns\.$zone\. A\\\.b\.$zone\.de\. /, 'names in settings');
is(changes(qw(reserved load köln), write_file($t->path('list'), "grün\n")), "reserved zone $zone", 'reserved load');
is(changes(qw(token issue GRÜN.köln)), "issue token xn--grn-ioa.$zone", 'token issue');
is(changes(qw(token revoke grün.köln.)), "revoke token xn--grn-ioa.$zone", 'a final dot');
is(changes(qw(registrar deposit ClientX 100)), 'deposit registrar ClientX', 'registrar deposit');
is(changes(qw(zone set köln review=create)), "set zone $zone", 'zone set');

$x->domain(create => $name, auth_info('domain'))->expect(1001);
like($t->ctl(qw(review show domain bücher.köln)), qr/^name +\Q$name\E$/m, 'review show');
like($t->ctl(qw(domain show bücher.köln)), qr/^review\.amount +12\.50$/m, 'an amount is money');
like(changes(qw(review approve domain bücher.köln)), qr/domain \Q$name/, 'review approve');

$x->host(create => "ns.$name", element('host:addr', '192.0.2.2'))->expect(1000);
$x->domain(update => $name, element('domain:add', name_servers("ns.$name")))->expect(1000);
$x->contact(create => 'Büro-1', contact_data())->expect(1000);
is(changes(qw(status add host ns.bücher.köln serverDeleteProhibited)), "status host ns.$name", 'status add');
is(changes(qw(status add contact Büro-1 serverDeleteProhibited)), "status contact B\x{fc}ro-1", 'an id is not converted');
is(scalar @{ $t->ctl_json(qw(log --object Büro-1)) }, 2, 'nor in a filter');
is($t->ctl_json(qw(log --object), "BU\xcc\x88CHER.köln")->[0]{name}, $name, 'where a name is');
is_deeply($t->ctl_json(qw(domain reports bücher.köln)), [], 'domain reports');

$t->ctl(qw(ca init *.köln --credentials), $t->path(''));
like(capture([ qw(openssl x509 -text -in), $t->path('server.pem') ])->{stdout}, qr/DNS:\*\.$zone$/m, 'ca init');

my $shown = $t->ctl(qw(domain show bücher.köln));

like($shown, qr/^domain\.grace\.1\.amount +12\.50$/m, 'the amount of a grace period');
is($t->ctl_json(qw(domain show bücher.köln))->{domain}{grace}[0]{amount}, 1250, 'JSON has minor units');
unlike($shown . $t->ctl(qw(contact show Büro-1)), qr/clear_org|servers\.1\.host/, 'no internal fields');
ok(exists $t->ctl_json(qw(contact show Büro-1))->{contact}{postal}[0]{clear_org}, 'JSON keeps them');

$t->ctl(qw(set review-contact=update));
$x->contact(update => 'Büro-1',
	'<contact:chg><contact:postalInfo type="int"><contact:org/></contact:postalInfo></contact:chg>')->expect(1001);
like($t->ctl(qw(review show contact Büro-1)), qr/postal\.1\.org +\(removed\)$/m, 'a reviewer sees what a flag means');

is(changes(@{ $_->[0] }), $_->[1], "@{ $_->[0] }") for (
	[ [qw(set password-cost=11)],       'set repository TEST' ],
	[ [qw(registrar add ClientZ)],      'add registrar ClientZ, password registrar ClientZ' ],
	[ [qw(registrar suspend ClientZ)],  'suspend registrar ClientZ' ],
	[ [qw(message send ClientZ Hello)], 'message registrar ClientZ' ],
	[ [qw(pool add 10.0.0.0/8)],        'add pool 10.0.0.0/8' ],
	[ [qw(clock advance 1s)],           'advance clock TEST' ],
);
like(changes(qw(key reseal)), qr/\Areseal key/, 'key reseal');
is($t->ctl_json(qw(init --repository OTHER))->{changes}[0]{action}, 'init', 'init');
is($t->ctl_json(qw(zone export köln -o), $t->path('zone'))->{delegations}, 1, 'zone export');
is($t->ctl(qw(registrar resume ClientZ)), '', 'without --json a change is silent');
is($t->try_ctl(qw(zone add köln --json))->{stdout}, '', 'and so is a refusal with it');

my %kinds = map { $_->{kind} => 1 } @{ $t->ctl_json('log') };

ok(@{ $t->ctl_json(qw(log --kind), $_) }, "--kind $_") for sort keys %kinds;
is_deeply($t->ctl_json(qw(log --since), '2001-02-03 04:05:06Z'), $t->ctl_json('log'), 'a time with a space');

for my $case (
	[ 'there are domain, host, ' => qw(log --kind domains) ],
	[ 'no registrar clientx'     => qw(log --registrar clientx) ],
	[ 'is not a name'            => qw(log --kind domain --object *.example) ],
	[ 'is not a name'            => qw(log --object), 'one.example,two.example' ],
	[ 'is not a name'            => qw(log --object), '' ],
	[ 'not directly under'       => qw(domain reports a.exmaple) ],
	[ 'lies in no pool'          => qw(network tree 11.0.0.0/8) ],
	[ 'not valid by IDNA2008'    => qw(domain show ☃.example) ],
) {
	my ($cause, @words) = @$case;
	my $done = $t->try_ctl(@words);

	like("$done->{status} $done->{stdout}$done->{stderr}", qr/\A1 eppctl: .*$cause/, "@words");
}

like($t->try_ctl(qw(log --object never.example))->{stderr}, qr/no change of "never.example"/, 'an empty history is said');

$t->finish;
