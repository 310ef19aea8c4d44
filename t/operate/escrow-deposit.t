#!/usr/bin/perl

# eppctl escrow deposit: what it has, what it warns of, and that it comes back the same.

use strict;
use warnings;

use Test::More;

use Backup qw(fill vacant_twin);
use Escrow qw(:all);
use Harness;
use Lifecycle qw(create restore_request transfer);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(zones => [])->run;

fill($t);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub comes_back {
	my ($deposit, $zone) = @_;
	my $twin = vacant_twin($t);

	$twin->ctl(qw(escrow import --sandbox), $deposit->{xml});
	is_deeply(objects_of(deposit($twin, $zone)->{xml}), objects_of($deposit->{xml}), 'out, in and out again');
	is($twin->try_ctl('verify')->{status}, 0, 'the copy is sound');

	return $twin;
}

subtest 'one of several TLDs' => sub {
	$t->ctl(qw(registrar set ClientX iana-id=9994 country=NL phone=+31.152000000 whois-server=whois.example.net),
		'name=X & <Co>', "city=K\xc3\xb6ln");
	$t->ctl(qw(reserved load example), write_file($t->path('list'), "nic\nfull\nxn--bcher-kva\n"));
	$x->domain(delete => 'back.example')->expect(1001);
	restore_request($x, 'back.example')->expect(1000);

	my $deposit = deposit($t, 'example', '--dcp' => 'recipient=ours; purpose=admin expiry=P1Y');
	my $xml = parsed($deposit->{xml});

	like("@{ files_in($deposit->{folder}) }", qr/^(example_\d{4}-\d\d-\d\d_full_S1_R0)\.rep \1\.xml$/, 'the files');
	is((stat $deposit->{xml})[2] & oct 77, 0, 'are private');
	is(schema_errors($deposit->{xml}), '', 'valid');
	is_deeply(texts($xml, '//Domain:name'), [ map {"$_.example"} qw(back full gone moved moving) ], 'its domains');
	is_deeply(texts($xml, '//Contact:id'), ['owner'], 'only the contacts that they use');
	is_deeply(texts($xml, '//Host:name'), [qw(ns.example.net ns.full.example)], 'the hosts');
	is_deeply(texts($xml, '//NNDN:aName'), [qw(nic.example xn--bcher-kva.example)], 'reserved names that are no domains');
	is_deeply(texts($xml, '//Domain:rgpStatus/@s'), [qw(pendingRestore redemptionPeriod transferPeriod)], 'grace');
	is_deeply(texts($xml, '//Domain:trStatus'), [qw(clientApproved pending)], 'transfers');
	is_deeply(texts($xml, '//Registrar:registrar/Registrar:name'), [ 'X & <Co>', 'ClientY' ], 'registrars');
	is($xml->findvalue('count(//epp:statement)'), 2, 'the data collection policy');
	unlike(read_file($deposit->{xml}), qr/ipnetwork|brorg|secret|authInfo/, 'no networks and no secrets');

	my $twin = comes_back(deposit($t, 'example'), 'example');

	is($twin->ctl(qw(zone export example)) =~ s/.*SOA.*|.*\t7200\t.*|^full.*NS.*//mgr,
		$t->ctl(qw(zone export example)) =~ s/.*SOA.*|.*\t7200\t.*|^full.*NS.*//mgr, 'the same zone, but for TTLs');
};

subtest 'held commands' => sub {
	$t->ctl(qw(review approve domain changing.held));
	$t->ctl(qw(zone set held review=delete));
	$t->ctl(qw(clock advance 6d));
	$x->domain(delete => 'changing.held')->expect(1001);

	my $twin = comes_back(deposit($t, 'held'), 'held');

	$twin->ctl(qw(review approve domain), $_) for qw(new.held changing.held);
	is_deeply(texts(parsed(deposit($twin, 'held')->{xml}), '//Domain:rgpStatus/@s'), [qw(redemptionPeriod addPeriod)],
		'and they can be approved there');
};

subtest 'zones below it, and the glue of another TLD' => sub {
	$t->ctl(qw(zone add co.held));
	create($y, 'a.co.held', name_servers('ns.full.example'))->expect(1000);

	my $deposit = deposit($t, 'held');
	my $xml = parsed($deposit->{xml});

	is_deeply(texts($xml, '//Domain:name'), [qw(a.co.held changing.held new.held)], 'their domains');
	is_deeply(texts($xml, '//Host:name | //Host:addr'), ['ns.full.example'], 'the host, without addresses');
	comes_back($deposit, 'held');
};

subtest 'warnings' => sub {
	$t->ctl(qw(zone add bare));
	create($x, 'a.bare')->expect(1000);
	$x->host(create => 'ns.a.bare')->expect(1000);
	$t->ctl(qw(zone set bare contacts=required));
	$t->ctl(qw(registrar set ClientX iana-id= country=));
	$t->ctl(qw(set secdns=off));

	my ($lax, $strict) = map { deposit($t, 'bare', @$_) } [], ['--strict'];

	is($lax->{stderr}, join('', map {"eppctl: warning: $_\n"} 'rde-07: domain a.bare has no registrant',
		'rde-08: host ns.a.bare is in the zone, and has no address', 'rde-10: registrar ClientX has no iana-id',
		'rde-04: registrar ClientX has an address without a city or a country, which is left out',
		'rde-05: zone bare has no contact, though it is not thin', 'rde-13: zone bare is served with secdns=off'),
		'each is named');
	is($lax->{status} . schema_errors($lax->{xml}), '0', 'and the deposit is written');
	is_deeply([ $strict->{status}, files_in($strict->{folder}) ], [ 1, [] ], 'but not with --strict');
};

subtest 'refusals' => sub {
	my $first = deposit($t, 'bare');
	my @again = (qw(escrow deposit bare -o), $first->{folder});

	unlink $first->{xml};
	like($t->try_ctl(@again)->{stderr}, qr/\.rep exists; .* --resend/, 'nothing is overwritten');
	is(scalar @{ files_in($first->{folder}) }, 1, 'and no part stays');
	like($t->ctl_json(@again, qw(--resend 1))->{files}[0], qr/_R1\.xml$/, '--resend');
	like(deposit($t, 'nowhere')->{stderr}, qr/nowhere/, 'an unknown zone');
	like(deposit($t, qw(bare --dcp colour=red))->{stderr}, qr/colour=red/, 'a bad policy');
	is(deposit($t, qw(bare --resend -1))->{status}, 2, 'a bad number');
	like($t->try_ctl(qw(escrow deposit bare -o), "$first->{folder}/none")->{stderr}, qr/cannot write in/, 'no folder');
};

subtest 'what is due is applied, though no worker has done it' => sub {
	$t->ctl(qw(zone add late transfer-contacts=copy));
	create($x, $_, element('domain:registrant', 'owner'))->expect(1000) for qw(moving.late staying.late);
	transfer($y, 'moving.late', 'request')->expect(1001);

	my $twin = vacant_twin($t);
	my $offset = 400 * 86_400;

	$twin->ctl(load => write_file($t->path('dump'), $t->ctl('dump') =~ s/"clock_offset":\K\d+/$offset/r));

	my $deposit = deposit($twin, 'late');
	my $xml = parsed($deposit->{xml});

	unlike($deposit->{stderr}, qr/rde-07/, 'nothing has expired or is missing');
	is_deeply(texts($xml, '//Domain:clID'), [qw(ClientY ClientX)], 'the transfer is done');
	is_deeply(texts($xml, '//Contact:id'), texts($xml, '//Domain:registrant'), 'with its copy of the contact');
};

subtest 'one instant' => sub {
	$t->ctl(qw(zone add busy));

	my $folder = new_folder();
	my $writer = Test::Nginx::EPP::Process->start(
		[ 'sh', '-c', 'for n in 1 2 3 4 5 6 7 8; do "$0" escrow deposit busy -o "$1" --resend $n; done',
			Harness->build . '/eppctl', $folder ],
		env => $t->registry->environment, stdout => $t->path('output'));

	for (my $n = 0; $writer->is_running; $n++) {
		$x->contact(create => "busy$n", contact_data())->expect(1000);
		create($x, "d$n.busy", element('domain:registrant', "busy$n"))->expect(1000);
		next if $n < 3;
		$x->domain(delete => 'd' . ($n - 3) . '.busy')->expect(1000);
		$x->contact(delete => 'busy' . ($n - 3))->expect(1000);
	}

	my @deposits = map { parsed($_) } glob "$folder/*.xml";

	is(scalar @deposits, 8, 'deposits were made beside the commands');
	is_deeply(texts($_, '//Contact:id'), texts($_, '//Domain:registrant'), 'its references resolve') for @deposits;
};

$t->finish;
