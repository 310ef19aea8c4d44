#!/usr/bin/perl

# Adding, replacing and removing tables while the zone serves; races; dump, load and verify.

use strict;
use warnings;
use utf8;

use Test::More;

use Backup qw(contents vacant_twin);
use Harness;
use IDN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until write_file);

my $VARIANT = 'Variant of a registered name';
my $t = Harness->new(zones => [qw(example other)])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub stored { my ($pattern) = @_; return scalar @{ $t->redis->command(KEYS => "{TEST}$pattern:*") } }
sub tables { return join ' ', map {"$_->{zone}/$_->{tag}:$_->{state}"} @{ $t->ctl_json(qw(idn list)) } }
sub fault  { my (@words) = @_; return $t->try_ctl(@words)->{stderr} }
sub sound  { return $t->try_ctl('verify')->{status} == 0 }

sub send_create {
	my ($session, $label) = @_;

	return $session->send_frame(command(element(create =>
		element('domain:create', name_of(domain => a_name($label)), auth_info('domain')))));
}

create($x, $_)->expect(1000) for qw(straße strasse fuß masse café plain);

subtest 'adding' => sub {
	is_deeply(add_table($t, example => de => german(), qw(--url https://nic.example/de)), {
		'strasse.example' => 'The name is blocked as a variant of ' . a_name('straße'),
		a_name('straße')  => 'The name is blocked as a variant of strasse.example',
		a_name('café')    => 'U+00E9 is not allowed there (table de)',
	}, 'the report');
	is(reason($y, $_), $VARIANT, 'older names block') for qw(fuss maße);
	is($x->domain(update => a_name($_), element('domain:add', statuses(domain => 'clientHold')))->code, 1000,
		'those in the report stay') for qw(straße café);
	is($t->session('ClientX')->domain(info => a_name('fuß'))->text('idn:table'), 'de', 'an older IDN has its table');
	is(stored('variants'), 3, 'only the IDNs take room');
	like($t->ctl(qw(idn index example)), qr/strasse.example +The name.*zone: 6\..*stay: 3\./s, 'the report again');

	my $file = table_file($t, german());

	like(fault(qw(idn add nowhere de), $file), qr/no zone/, 'an unknown zone');
	like(fault(qw(idn add example), 'd e', $file), qr/tag has/, 'a bad tag');
	like(fault(qw(idn add example de), $file, qw(--url de.xml)), qr/https/, 'a bad URL');
	like(fault(qw(idn remove example fr)), qr/no IDN table fr/, 'an unknown table');
};

subtest 'replacing and removing' => sub {
	add_table($t, other => de => german());
	is(stored('idn-rules'), 1, 'zones share a table');

	is_deeply(add_table($t, example => DE => "0061..007A\n00DF\n00E9|0065\n"), {}, 'a new version');
	is(join('|', map { reason($y, $_) } qw(fuss cafe)), "|$VARIANT", 'has its own variants');
	is($t->ctl_json(qw(idn list example))->[0]{url}, 'https://nic.example/de', 'and keeps the URL');
	ok(sound(), 'it verifies');

	$t->ctl(qw(idn remove), $_, 'de') for qw(example other);
	is(join('|', tables(), reason($y, 'cafe'), stored('idn-rules'), stored('variants')), '||0|0', 'nothing is left');
	is($t->ctl_json(qw(domain show), a_name('fuß'))->{domain}{idn_table}, undef, 'not in a domain either');
	like($t->ctl(qw(log --kind zone)), qr/idn-add.*idn-replace.*idn-remove/s, 'the journal tells');
};

my @old = map {"ß$_"} 1 .. 600;

send_create($x, $_) for @old;
$x->receive->expect(1000) for @old;

# Stopped in its first pass.
sub half_add {
	for (1 .. 20) {
		my $add = Test::Nginx::EPP::Process->start(
			[ Harness->build . '/eppctl', qw(idn add example de), table_file($t, german()) ],
			env => $t->registry->environment, stdout => $t->path('added'));

		1 while !stored('idn-rules') && $add->is_running;
		$add->signal('STOP');

		return $add if tables() eq 'example/de:pending';

		$add->stop('KILL');
		$t->ctl(qw(idn remove example de));
	}

	return BAIL_OUT('eppctl always ran away');
}

subtest 'cut short' => sub {
	my $add = half_add();

	is(reason($y, 'ss1') . reason($y, 'ñ'), '', 'a pending table has no say');
	create($x, $_)->expect(1000) for qw(größe grösse süß);
	ok(sound(), 'it verifies meanwhile');
	like($t->try_ctl('doctor')->{stdout}, qr/idn index example/, 'doctor tells');

	$add->signal('CONT');
	wait_until('eppctl', sub { !$add->is_running });
	is(reason($y, 'süss'), $VARIANT, 'what was created meanwhile is indexed');
	like(Test::Nginx::EPP::Process::read_file($t->path('added')), qr/^@{[ a_name('größe') ]} /m, 'and reported');

	$t->ctl(qw(idn remove example de));
	$add = half_add();
	$t->ctl(qw(idn index example));
	$add->signal('CONT');
	wait_until('eppctl', sub { !$add->is_running });
	is(join('|', tables(), stored('idn-rules'), stored('variants')), '|0|0', 'a later change takes over');
};

add_table($t, example => de => german());
add_table($t, example => el => greek());

subtest 'races' => sub {
	my @forms = qw(ssxss ßxss ssxß ßxß);
	my @sessions = map { $t->session($_) } qw(ClientX ClientY) x 2;
	my %outcomes;

	for my $round (1 .. 40) {
		send_create($sessions[$_], $forms[ ($_ + $round) % @forms ] . $round) for 0 .. $#forms;
		$outcomes{ join ' ', sort map { $_->receive->code } @sessions }++;
	}

	is_deeply(\%outcomes, { '1000 2306 2306 2306' => 40 }, 'of variants, one wins');
};

subtest 'dump and load' => sub {
	my $dump = $t->ctl('dump');
	my $twin = vacant_twin($t);
	my $load = sub { $twin->try_ctl(load => write_file($t->path('dump'), $_[0] =~ s/"lines":\d+//r), @_[ 1 .. $#_ ]) };

	like($load->($dump =~ s/^\{"idn_rules".*\n//mr)->{stderr}, qr/no good line has the idn-rules/, 'rules that are missing');
	like($load->($dump =~ s/"repertoire":\[45,/"repertoire":[44,/r)->{stderr}, qr/have been changed/, 'or changed');
	is($load->($dump =~ s/^\{"object".*\K"idn_table":"de"/"idn_table":""/mgr)->{status}, 0, 'domains need not name their tables');
	is_deeply(contents($twin->ctl('dump')), contents($dump), 'the same dump again');
	is($load->($dump, qw(--replace))->{status}, 0, 'over a repository');
	is(reason($twin->run->session('ClientY'), 'ss600'), $VARIANT, 'the index is rebuilt');
	is($twin->try_ctl('verify')->{status}, 0, 'and sound');
};

subtest 'damage' => sub {
	$t->redis->command(DEL => '{TEST}variants:fuss.example');
	like($t->try_ctl('verify')->{stdout}, qr/variants:fuss.example +it lacks xn--fu-hia/, 'a lost list');
	$x->domain(delete => a_name('fuß'))->expect(1000);

	$t->redis->command(DEL => $_) for @{ $t->redis->command(KEYS => '{TEST}idn-rules:*') };
	like($t->try_ctl('verify')->{stdout}, qr/add the table el to example again/, 'lost rules');
	$t->stop;
	is($t->run->session('ClientX')->domain(check => 'a.example')->code, 2400, 'give no name away');
	$t->try_ctl(qw(idn add example de), table_file($t, german()));
	add_table($t, example => el => greek());
	ok(sound(), 'and come back from their files');
};

$t->redis->command(APPEND => '{TEST}config', "\x40\x01");
like(fault(qw(idn add other de), table_file($t, german())), qr/eppctl migrate/, 'no table before a migration is done');

$t->finish;
