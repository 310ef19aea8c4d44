#!/usr/bin/perl

# Moving in from another registry: what a load takes, what it refuses, and being killed.

use strict;
use warnings;

use Test::More;

use Backup qw(half_load vacant_twin);
use Harness;
use Lifecycle qw(balance);
use Networks qw(info ranges);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

my $t = Harness->new(empty => 1);
my @example = split /^/, read_file(Harness->root . '/docs/examples/moving-in.jsonl');

write_file($t->registry->path('epp.secret'), 'k' x 40);

sub load { my ($harness, @lines) = @_; return $harness->try_ctl(load => write_file($t->path('in'), join '', @lines)) }

# The example with more lines, the first of which is line 10.
sub with { my (@lines) = @_; return @example[ 0 .. $#example - 1 ], (map {"$_\n"} @lines), $example[-1] }

sub object {
	my ($name, $rest) = @_;

	return qq({"object": {"name": "$name", "sponsor": "ClientX", "created_at": "2020-01-01", $rest}});
}

sub domain {
	my ($name, $body, $rest) = @_;

	return object($name, sprintf '"expires_at": "2999-01-01", "domain": {%s}%s', $body // '', $rest ? ", $rest" : '');
}

sub network {
	my ($roid, $range, $type) = @_;

	return object($roid, qq("expires_at": "2999-01-01", "network": {"range": "$range", "type": "$type", "organization": "o"}));
}

sub message { my ($xml) = @_; return qq({"of": "ClientX", "message": {"queued_at": "2020-01-01", "text": "Hi", "fragments": [{"uri": "urn:ietf:params:xml:ns:host-1.0", "xml": "$xml"}]}}) }

my $contact = $example[4] =~ s/holder1/holder2/r =~ s/C17/C18/r =~ s/\n//r;
my $transfer = '"transfer": {"state": "clientRejected", "gaining": "ClientY", "losing": "ClientX", '
	. join(', ', map {qq("${_}_at": "2020-01-01")} qw(requested action expires)) . '}';
my $host = "xmlns='urn:ietf:params:xml:ns:host-1.0'";
my @bad = (
	[ '{"object": ',                                          'not JSON' ],
	[ '[]',                                                   'a line must be a JSON object' ],
	[ '{}',                                                   'exactly one record' ],
	[ '{"domain": {}}',                                       'domain is not a field' ],
	[ '{"registrar": {"id": 7}}',                             'registrar.id must be text' ],
	[ '{"registrar": {"id": "ClientX"}}',                     'registrar:ClientX is in line 3 already' ],
	[ '{"registrar": {"id": "Z12", "settings": {"x": "1"}}}', '"x=1" is not KEY=VALUE with a known key' ],
	[ '{"balance": {"value": 1}, "of": "Nobody"}',            'no good line has the registrar "Nobody"' ],
	[ '{"reserved": {"label": "a.b"}, "of": "example"}',      'not one label' ],
	[ '{"journal": {}, "id": "0-0"}',                         'its id must be above' ],
	[ domain('A.example'),                                    'domain:a.example is in line 6 already' ],
	[ domain('b.test'),                                       'not directly under a zone' ],
	[ domain('b_.example'),                                   'only letters' ],
	[ domain('b1.example') =~ s/2020-01-01/1.1.2020/r,         'object.created_at must be a time' ],
	[ domain('b2.example') =~ s/ClientX/ClientZ/r,             'no good line has the registrar "ClientZ"' ],
	[ domain('b3.example', '', '"id": "D42-OLD"'),             'ROID:D42-OLD is in line 6 already' ],
	[ domain('b4.example', '', '"id": "D 1"'),                 'must be a ROID' ],
	[ domain('b5.example', '', '"statuses": [{"value": "ok"}]'), 'no client or server status' ],
	[ domain('b6.example', '', '"auth": {"key": 1, "sealed": "00"}'), 'the key file lacks key 00000001' ],
	[ domain('b7.example', '"servers": [{"name": "no.example.net"}]'), 'the host "no.example.net"' ],
	[ domain('b8.example', '"contacts": [{"role": "admin", "id": "nobody"}]'), 'the contact "nobody"' ],
	[ domain('b9.example', '"contacts": [{"role": "boss", "id": "holder1"}]'), 'role here is one of' ],
	[ domain('b10.example', '"ds": [{"key_tag": 70000, "digest": "ab"}]'), 'ds.key_tag must be from 0 to 65535' ],
	[ object('b11.example', '"domain": {}'),                    'object.expires_at is missing' ],
	[ object('b12.example', '"domain": {}, "host": {}'),        'exactly one of domain' ],
	[ domain('t.example', '', '"ttls": [{"type": "NS"}, {"type": "NS"}]'), 'TTL of NS is given twice' ],
	[ object('ns.c.example', '"host": {"addresses": ["192.0.2.1"]}'), 'the domain "c.example"' ],
	[ object('n.a.example', '"host": {"addresses": ["2001:DB8::1"]}'), 'as RFC 5952 prints it' ],
	[ $contact =~ s/"GB"/"UK"/r,                              'address.cc must be a country code' ],
	[ $contact =~ s/\+44\./0/r,                               'voice.number must be like' ],
	[ $contact =~ s/Leeds/\\u0001/r,                          'a character that XML cannot carry' ],
	[ $contact =~ s/"city": "Leeds", //r,                     'address.city is missing' ],
	[ $contact =~ s/holder2/holder3/r =~ s/"id": "C18-OLD"/$transfer/r, "only a domain's transfer has expires_at" ],
	[ $contact =~ s/holder2/holder4/r =~ s/C18/C19/r =~ s/Leeds/K\\u00f6ln/r, 'type int is 7-bit ASCII' ],
	[ domain('b13.example') =~ s/2999/2019/r,                  'expires_at is before object.created_at' ],
	[ domain('b14.example') =~ s/2020-01-01/2020-01-01 09:00:00 CET/r, 'object.created_at must be a time' ],
	[ message("<creData $host/>"),                            'a fragment is not valid' ],
	[ message("<a $host/></resData><b>"),                     'must be one element' ],
);
my $done = load($t, with(map { $_->[0] } @bad));

like($done->{stderr}, qr/line ${\ (10 + $_)}: .*\Q$bad[$_][1]\E/, $bad[$_][1]) for 0 .. $#bad;
like($done->{stderr}, qr/${\ scalar @bad} faults; nothing was loaded/, 'all are reported at once');

my $pools = $example[1] =~ s/"zones"/"pools": ["10.0.0.0\/8"], "zones"/r;
my $organization = $contact =~ s/"email"/"organization": {"id": "o", "contacts": [{"role": "admin", "id": "holder1"}]}, "email"/r;

sub with_networks { my (@lines) = @_; return $example[0], $pools, (with($organization, @lines))[ 2 .. @lines + 10 ] }

for my $case (
	[ 'no "end" line',           @example[ 0 .. 8 ] ],
	[ 'had 12 lines, and has 10', @example[ 0 .. 8 ], '{"end": {"lines": 12}}' ],
	[ 'line 1: the dump has version 2', '{"dump": {"version": 2}}', "\n", @example[ 1 .. 9 ] ],
	[ 'line 2: .* has format 99', $example[0], qq({"config": {"format": 99}}\n), @example[ 2 .. 9 ] ],
	[ 'line 1: a dump starts with', @example[ 1 .. 9 ] ],
	[ 'line 4: the ledger of ClientX sums to 5', with('{"ledger": {"amount": 5}, "of": "ClientX"}') ],
	[ 'line 11: a host under the deleted domain b.example has no addresses',
		with(domain('b.example', '"deletion": {"redemption_ends_at": "2999-01-01", "purge_at": "2999-01-06"}'),
			object('ns.b.example', '"host": {"addresses": ["192.0.2.2"]}')) ],
	[ 'line 11: .* in no pool',  with_networks(network('N1-OLD', '11.0.0.0/24', 'assignment')) ],
	[ 'line 12: .* line 11 in part',
		with_networks(map { network("N$_-OLD", "10.0.0.$_-10.0.0.1$_", 'allocation') } 1, 2) ],
) {
	my ($reason, @lines) = @$case;

	like(load($t, @lines)->{stderr}, qr/$reason/, $reason);
}

unlike(load($t, with('{"auth_info": "top-secret'))->{stderr}, qr/top-secret/, 'no message quotes a secret');
like($t->try_ctl(qw(load /dev/zero))->{stderr}, qr/line 1: the line is longer than 16 MiB\n.*1 fault;/, 'an endless line');
is($t->redis->command('DBSIZE'), 0, 'nothing was written');

subtest 'what is stored already always loads' => sub {
	my ($other, @lines) = (vacant_twin($t), with($contact =~ s/Leeds/K\\u00f6ln/r, map { domain("e$_.example") =~ s/2999/2019/r } 1 .. 30));
	my $warned = load($other, qq({"dump": {"version": 1, "made_at": "2020-01-01"}}\n), @lines[ 1 .. $#lines ]);

	is($warned->{status}, 0, 'a dump that eppctl wrote');
	like($warned->{stderr}, qr/line 10: warning: .*ASCII.*line 11: warning: .*is before.*31 warnings in all/s, 'with warnings');
};

subtest 'times as databases print them' => sub {
	my ($other, $n) = (vacant_twin($t), 0);
	my @times = ('2011-04-03 09:00:00Z', '2011-04-03 09:00:00', '2011-04-03 11:00:00.25+02', '2011-04-03 05:30:00-03:30');

	load($other, with(map { domain('t' . ++$n . '.example') =~ s/2020-01-01/$_/r } @times));
	is(scalar(() = $other->ctl('dump') =~ /"name":"t\d.*"created_at":"2011-04-03T09:00:00Z"/g), 4, 'all are the same');
};

subtest 'what falls due' => sub {
	my $other = vacant_twin($t);
	my $year = 1900 + (gmtime)[5] - 2;    # so it has lapsed three times
	my $lapsed = sub { domain(@_) =~ s/2999/$year/r };
	my @lines = with('{"registrar": {"id": "ClientY"}}',
		'{"premium": {"label": "gold", "create": 100, "renew": 10000}, "of": "example"}',
		(map { $lapsed->($_) } qw(old.example gold.example gone.test parent.test)),
		object('ns.parent.test', '"host": {"addresses": ["192.0.2.2"]}'),
		$lapsed->('moved.example', '', '"transfer": {"state": "pending", "gaining": "ClientY", "losing": "ClientX", '
			. '"requested_at": "2020-02-01", "action_at": "2020-02-06", "months": 12}'));

	$lines[1] =~ s/\]\}\}/, {"name": "test", "settings": {"at-expiry": "redemption", "price-renew": "1.00"}}]}}/;

	my $file = write_file($t->path('due'), join '', @lines);
	my $table = $other->ctl(qw(load --check), $file);

	like($table, qr/RENEWALS +DELETIONS +PURGES +TRANSFERS +COST.*\nClientX +9 +1 +1 +0 +321\.00 +EUR\nClientY +2 +0 +0 +1 +12\.00/,
		'is told by a check, with premium prices, hosts and transfers');
	is($other->ctl(load => $file), $table, 'and by a load');
	is($other->ctl_json(qw(load --check), $file)->{due}[0]{cost}, '321.00', 'in JSON too');

	$other->run;
	ok(wait_until('the charges', sub { balance($other, 'ClientX') == 1250 - 321 && balance($other, 'ClientY') == -12 }),
		'and that is what is charged');
	$other->stop;
};

subtest 'killed, overtaken, and out of room' => sub {
	my $other = vacant_twin($t);
	my $large = write_file($t->path('large'), join '', with(map { domain("d$_.example") } 1 .. 20_000));

	half_load($other, $large)->stop('KILL');
	like($other->try_ctl('show')->{stderr}, qr/holds no repository/, 'a killed load leaves no repository');
	like($other->try_ctl('init')->{stderr}, qr/load --discard/, 'and none is made over its keys');
	$other->ctl(qw(load --discard));
	is($other->redis->command('DBSIZE'), 0, 'discarded');

	my ($used) = $other->redis->command(INFO => 'memory') =~ /used_memory:(\d+)/;

	$other->redis->command(qw(CONFIG SET maxmemory), $used + 1_500_000);
	like($other->try_ctl(load => $large)->{stderr}, qr/OOM/, 'a load that does not fit');
	cmp_ok($other->redis->command('DBSIZE'), '<=', 1, 'takes its records away');
	$other->redis->command(qw(CONFIG SET maxmemory 0));

	my $slow = half_load($other, $large);

	is(load($other, @example)->{status}, 0, 'a load overtakes another');
	$slow->signal('CONT');
	is($slow->finish, 1, 'which gives up');
	is(scalar @{ $other->ctl_json(qw(domain list)) }, 1, 'and has left nothing');
	is($other->try_ctl('verify')->{status}, 0, 'verified');

	$other->redis->command(DEL => '{TEST}config');
	like(load($other, @example)->{stderr}, qr/that no load has left/, 'the remains of a repository are not cleared');
};

my @lines = with_networks(network('N2-OLD', '10.1.2.0-10.1.2.255', 'assignment'), network('N1-OLD', '10.1.0.0/16', 'allocation'));

is(load($t, "\xef\xbb\xbf", map { s/\n/\r\n\r\n/r } @lines)->{stderr}, '', 'with a mark, CRLF and blank lines');
is($t->try_ctl('verify')->{status}, 0, 'verified');
$t->ctl(qw(registrar cert add ClientX), $t->registry->certificate('ClientX'));
$t->ctl(qw(registrar password ClientX --password-file), write_file($t->registry->path('ClientX.password'), 'moved-in'));

my $x = $t->run->session('ClientX');
my $info = $x->domain(info => 'a.example');

is_deeply([ map { $info->texts("domain:$_") } qw(roid registrant hostObj host crDate pw) ],
	[qw(D42-OLD holder1 ns.a.example ns.example.net ns.a.example 2011-04-03T09:05:00Z 2fooBAR-from-before)], 'a domain');
is($x->contact(delete => 'holder1')->code, 2305, 'links are counted');
is(ranges(info($x, '10.1.2.0/24'), 'parentNetwork'), '10.1.0.0-10.1.255.255', 'networks find their parents');
like($t->ctl(qw(registrar statement ClientX)), qr/carried over .* 1250\.00/, 'a balance gets its line in the ledger');
unlike($t->redis->command(GET => '{TEST}domain:a.example'), qr/2fooBAR/, 'authInfo is sealed');

$t->finish;
