#!/usr/bin/perl

# eppctl escrow import, of another registry's deposit.

use strict;
use warnings;

use Encode qw(decode encode);
use Test::More;

use Backup qw(vacant_twin);
use Escrow qw(:all);
use Harness;
use Lifecycle qw(advance_to info restore_report restore_request);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $origin = Harness->new;
my $t = vacant_twin($origin);
my $sample = Harness->root . '/t/fuzz/corpus/deposit/foreign.xml';
my $good = read_file($sample);

sub attempt {
	my ($xml, @arguments) = @_;

	return $t->try_ctl(qw(escrow import), write_file($t->path('deposit.xml'), $xml), @arguments);
}

sub edited {
	my ($from, $to) = @_;

	index($good, $from) >= 0 or die "the sample has no $from\n";

	return $good =~ s/\Q$from/$to/r;
}

subtest 'refusals' => sub {
	my $host = '<h:host><h:name>ns.full.old';

	for (
		[ '>ns.example.net</dd', '>ns.lost.net</dd', 'line 11: domain full.old: the deposit has no good host "ns.lost.net"' ],
		[ '<d:registrant>owner', '<d:registrant>nobody', 'line 11: domain full.old: the deposit has no good contact "nobody"' ],
		[ '<h:clID>ClientY', '<h:clID>ClientZ', 'host ns.example.net: the deposit has no good registrar "ClientZ"' ],
		[ '"someone">ClientY', '"someone">ClientZ', 'line 11: domain FULL.old: the deposit has no registrar "ClientZ"' ],
		[ 'id="de"', 'id="fr"', 'the deposit has no IDN table "de"' ],
		[ '<h:name>ns.gone.old', '<h:name>ns.none.old', 'host ns.none.old: the deposit has no good domain "none.old"' ],
		[ 'rdeHost-1.0">3', 'rdeHost-1.0">2', 'line 76: header: it counts 2 of urn:ietf:params:xml:ns:rdeHost-1.0, and the deposit has 3' ],
		[ 'rdeHost-1.0">3', 'other-1.0">0', 'it has no count of urn:ietf:params:xml:ns:rdeHost-1.0' ],
		[ 'D2-OLD', 'D1-OLD', 'line 28: domain gone.old: ROID:D1-OLD is in line 11 already' ],
		[ '>gone.old', '>gone.new', 'gone.new is not directly under a zone' ],
		[ '<s:alg>13', '<s:alg>x', q(line 23: domain FULL.old: Element 'alg') ],
		[ $host, "\n" x 70_000 . '<h:host><h:nom/><h:name>ns.full.old', 'line 70042: host ns.full.old' ],
		[ '192.0.2.1<', '192.0.2<', 'not an IPv4 address' ],
		[ '<tld>old</tld>', '<registrar>1</registrar>', q(not a registry's deposit) ],
		[ '"FULL"', '"DIFF"', 'a differential deposit' ],
		[ '"FULL"', '"INCR"', 'an incremental deposit' ],
		[ 'rdeHeader-1.0</e', 'csvDomain-1.0</e', 'the CSV model' ],
		[ 'ns:rde-1.0', 'ns:epp-1.0', 'this is no deposit' ],
		[ '<e:deposit', '<!DOCTYPE a [<!ENTITY b "c">]><e:deposit', 'no DOCTYPE' ],
		[ $host, '<a>' x 100_000, 'more than 16 deep' ],
		[ $host, '<a' . join('', map {" a$_=''"} 1 .. 65) . '>', 'more than 64 attributes' ],
		[ $host, '<a' . join('', map {" a$_=''"} 1 .. 100_000) . '>', 'longer than 64 KiB' ],
		[ $host, $host . 'a' x 1_100_000, 'longer than 1 MiB' ],
		[ '</e:deposit>', '', 'cut short' ],
		[ '</e:deposit>', '</e:deposit><a/>', 'not well-formed' ],
		[ "Zo\xc3\xab", "Zo\xeb", 'not well-formed' ],
	) {
		my ($from, $to, $reason) = @$_;
		my $done = attempt(edited($from, $to));

		like("$done->{status} $done->{stderr}", qr/^1 .*\Q$reason\E.*nothing was imported/s, $reason);
	}

	like(attempt('')->{stderr}, qr/cut short/, 'an empty file');
	like(attempt($good, 'colour=red')->{stderr}, qr/"colour=red" is no KEY=VALUE/, 'an unknown setting');
	like(attempt($good, 'redemption=long')->{stderr}, qr/redemption/, 'a bad one');

	truncate $t->path('deposit.xml'), 2**36 + 1;
	like($t->try_ctl(qw(escrow import), $t->path('deposit.xml'))->{stderr}, qr/longer than 64 GiB/, 'a huge file');
	is($t->redis->command('DBSIZE'), 0, 'nothing was written');
};

subtest '--check' => sub {
	my $done = attempt($good, qw(--check --sandbox price-renew=7.50));

	like($done->{stdout}, $_, "it says $_") for qr/cannot carry:\n  authInfo.*passwords.*balances.*prices/s,
		qr/^  maxSigLife: domain FULL.old$/m, qr/^  an object that is not of RFC 9022: watch urn:example/m,
		qr/^  the addresses of a host outside the zone: host ns.example.net$/m, qr/^  a pending update/m,
		qr/^  an IDN table.*de$/m, qr/^ClientY +1 +0 +0 +0 +7.50 /m, qr/next 30 days: 3$/m;

	is(attempt($good =~ s/\n/ /gr, qw(--check --sandbox price-renew=7.50))->{stdout}, $done->{stdout}, 'all in one line');
	is(attempt(encode('UTF-16', decode('UTF-8', edited('UTF-8', 'UTF-16'))), '--check')->{status}, 0, 'in UTF-16');
	like(attempt($good, '--check')->{stderr}, qr/warning: its watermark is in the future/, 'outside a sandbox');
	is($t->redis->command('DBSIZE'), 0, 'nothing was written');
};

my $report = $t->ctl_json(qw(escrow import --sandbox), $sample);

is_deeply([ @$report{qw(zone watermark domains hosts contacts registrars reserved)} ],
	[ 'old', '2090-06-10T00:00:00Z', 4, 3, 1, 3, 1 ], 'it is imported');
is_deeply([ @{ $report->{settings} }{qw(contacts required-roles ttl rgp)} ], [ qw(required tech off), undef ],
	'with the settings that it shows');
like(attempt($good)->{stderr}, qr/exists already/, 'only once');

subtest 'what it keeps' => sub {
	my $xml = parsed(deposit($t, 'old')->{xml});

	is_deeply(texts($xml, '//Registrar:registrar//*[not(*)]'), [ qw(ClientW W terminated ClientX), 'X & Co', 9994, 'ok', 'Kade 1, Floor 2',
		qw(Delft NL x@example.net whois.example.net ClientY Y readonly) ], 'registrars');
	is_deeply(texts($xml, '//Domain:rgpStatus'), [ map {"endDate=2090-${_}T00:00:00Z"} qw(07-16 07-01 06-12 07-24) ],
		'the ends of periods, given or worked out');
	like($t->ctl(qw(zone export old)), qr/\bAAAA\s+2001:db8::1$ .* \bDS\s+7\ 13\ 2\ 00112233/msx, 'DS data and glue');
	like($t->ctl(qw(reserved list old)), qr/nic\.old/, 'reserved names');
};

$t->run;
ok(!eval { $t->session('ClientX') }, 'no registrar can log in yet');
$t->ctl(qw(registrar password ClientX --password-file), $t->registry->path('ClientX.password'));
$t->ctl(qw(registrar cert add ClientX), $t->registry->path('ClientX.pem'));

my $x = $t->session('ClientX');

subtest 'what a registrar sees' => sub {
	my ($domain, $contact) = (info($x, 'full.old'), $x->contact(info => 'owner'));

	is_deeply([ map { $domain->text("domain:$_") } qw(roid status crID crDate exDate contact) ],
		[ 'D1-OLD', 'Niet wissen & zo', qw(ClientY 2080-06-01T00:00:00Z 2091-06-01T00:00:00Z owner) ], 'a domain');
	is_deeply([ map { $contact->text("contact:$_") } qw(email voice/@x cc disclose/@flag disclose/contact:name/@type) ],
		[qw(zoe@example.net 12 NL 0 loc)], 'a contact');
};

subtest 'life goes on' => sub {
	restore_request($x, 'gone.old')->expect(1000);
	restore_report($x, 'gone.old')->expect(1000);
	is(restore_request($x, 'lost.old')->code, 2304, 'a restore only in redemption');

	advance_to($t, '2090-06-14T00:00:00Z');
	is(info($x, 'lost.old')->code, 2303, 'the purge');
	is_deeply([ map { info($x, 'full.old')->text("domain:$_") } qw(clID exDate) ], [qw(ClientY 2091-06-01T00:00:00Z)],
		'the transfer, with the expiry that it announced');
	is($x->host(info => 'ns.full.old')->text('host:trDate'), '2090-06-13T00:00:00Z', 'and its host');
};

$t->finish;
