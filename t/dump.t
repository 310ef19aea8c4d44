#!/usr/bin/perl

# A dump and a load give the same repository again, and a dump is whole or says that it is not.

use strict;
use warnings;

use Test::More;

use Backup qw(contents fill redis_from vacant_twin);
use Harness;
use Lifecycle qw(meanwhile);
use Networks qw(info);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture read_file wait_until);

my $t = Harness->new(zones => [])->run;
my $token = fill($t);
my $file = $t->path('dump.jsonl');

$t->ctl(qw(dump -o), $file);

my $dump = read_file($file);

is((stat $file)[2] & oct 77, 0, 'only its owner reads a dump');
unlike($dump, qr/(?:domain|contact|held) secret|$token|pw-Client/, 'it has no secret in the clear');
like($dump, qr/"servers":\[\{"name":"ns.example.net"\},\{"name":"ns.full.example"\}\]/, 'hosts by name');

# Every key and all that it holds, but for version stamps and what a load makes anew.
sub stored {
	my ($redis) = @_;
	my %read = (hash => ['HGETALL'], zset => [qw(ZRANGE 0 -1 WITHSCORES)], stream => [qw(XRANGE - +)], string => ['GET']);
	my %stored;

	for my $key (grep { !/\}(?:sessions:|bucket:|config$|journal$)/ } @{ $redis->command(KEYS => '*') }) {
		my $type = $redis->command(TYPE => $key);
		my ($command, @arguments) = @{ $read{$type} };
		my $value = $redis->command($command, $key, @arguments);

		$stored{$key} = $type eq 'hash' ? {@$value} : $type eq 'string' && $key !~ /\}serial$/ ? substr $value, 8 : $value;
	}

	return \%stored;
}

sub answers {
	my ($harness) = @_;
	my ($x, $y) = map { $harness->session($_) } qw(ClientX ClientY);

	return [ map { $_->expect(1000, 1301)->xml =~ s{<trID>.*}{}sr } $x->poll, $y->poll, info($x, '10.1.0.0/16'),
		(map { $x->domain(info => $_) } 'new.held', map {"$_.example"} qw(full moving moved gone back)),
		$x->host(info => 'ns.full.example'), (map { $x->contact(info => $_) } qw(owner org)),
		$y->contact(info => 'hashed', auth_info('contact')),
		$x->domain(check => [qw(r7.example gold.example free.example)]) ];
}

my $copy = vacant_twin($t);

$copy->ctl(qw(load --check), $file);
is($copy->redis->command('DBSIZE'), 0, 'a check writes nothing');
$copy->ctl(load => $file);
is_deeply(stored($copy->redis), stored($t->redis), 'the same keys, byte for byte');
is_deeply(contents($copy->ctl('dump')), contents($dump), 'the same dump');
like($copy->try_ctl(load => $file)->{stderr}, qr/exists already/, 'only into a new repository');

my $renamed = vacant_twin($t, id => 'OTHER');

$renamed->ctl(load => $file);

for my $twin ($copy, $renamed) {
	my $id = $twin->registry->id;

	is($twin->try_ctl('verify')->{status}, 0, "$id: verified");
	is_deeply(answers($twin->run), answers($t), "$id: the same answers, ROIDs and message ids");

	my $x = $twin->session('ClientX');

	$twin->ctl(qw(review approve domain changing.held));
	is($x->domain(info => 'changing.held')->text('domain:pw'), 'held secret', "$id: a held request");
	is($x->domain(create => 'nic.example', auth_info('domain'),
		{ extension => element('allocationToken:allocationToken', $token) })->code, 1000, "$id: a token");
	$twin->stop;
}

my $table = read_file(Harness->root . '/backend/dump/dump.c');

is(join(' ', grep { $table !~ /\b$_\b/ } read_file(Harness->root . '/backend/store/keys.h') =~ /define (EPP_KEY_\w+)/g),
	'EPP_KEY_ABSENT', 'the dump knows every key that is ever written');

$t->redis->command(SET => '{TEST}novelty:1', 'x');
like($t->try_ctl(qw(dump -o), $file)->{stderr}, qr/does not know the key "\{TEST\}novelty:1"/, 'an unknown key');
is(read_file($file), $dump, 'a dump that fails leaves the old file');
$t->redis->command(DEL => '{TEST}novelty:1');

subtest 'a live registry' => sub {
	my ($snapshot, $n, $refused) = ($t->path('snapshot.rdb'), 0);
	my $charged = sub { $_[0]->domain(create => "live-$$-" . $n++ . '.example', auth_info('domain'))->expect(1000) };

	$t->ctl(qw(registrar deposit ClientX 10000000));
	$t->redis->command(qw(CONFIG SET repl-diskless-sync-delay 0));

	is(meanwhile($t, sub {
		$refused = wait_until('a dump to meet a write', sub { my $done = $t->try_ctl('dump'); $done->{status} && $done });
		is(capture([ qw(redis-cli -s), $t->redis->path, '--rdb', $snapshot ])->{status}, 0, 'a snapshot');
	}, $charged, $charged), 0, 'while registrars write');

	like($refused->{stderr}, qr/changed while it was read/, 'a dump of it is refused');
	unlike($refused->{stdout}, qr/^\{"end"/m, 'and has no end');

	my $restored = vacant_twin($t);

	vacant_twin($t, redis => redis_from($snapshot))->ctl(qw(dump -o), $file);
	$restored->ctl(load => $file);
	is($restored->try_ctl('verify')->{status}, 0, "the snapshot's dump loads, and is sound");

	my $domains = grep { /^\{"object":\{"name":"live-/ } @{ contents(read_file($file)) };

	ok($domains > 0, 'with some of those writes');
	is($restored->ctl_json(qw(registrar show ClientX))->{balance} + 10 * $domains,
		10_000_000 + ($dump =~ /"balance":\{"value":(\d+)\},"of":"ClientX"/)[0] / 100, 'each paid for once');
};

$t->finish;
