#!/usr/bin/perl

# A dump and a load give the same repository again, and a dump is whole or says that it is not.

use strict;
use warnings;

use Test::More;

use Backup qw(contents fill redis_from vacant_twin);
use Harness;
use Networks qw(info);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture read_file);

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

	for my $key (grep { !/\}(?:sessions:|activity:|bucket:|config$|journal$)/ } @{ $redis->command(KEYS => '*') }) {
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

my $table = read_file(Harness->root . '/backend/operate/dump/dump.c');

is(join(' ', grep { $table !~ /\b$_\b/ } read_file(Harness->root . '/backend/store/keys.h') =~ /define (EPP_KEY_\w+)/g),
	'EPP_KEY_ABSENT', 'the dump knows every key that is ever written');

$t->redis->command(SET => '{TEST}novelty:1', 'x');
like($t->try_ctl(qw(dump -o), $file)->{stderr}, qr/does not know the key "\{TEST\}novelty:1"/, 'an unknown key');
is(read_file($file), $dump, 'a dump that fails leaves the old file');
$t->redis->command(DEL => '{TEST}novelty:1');

chmod oct 644, $file;
$t->ctl(qw(dump -o), $file);
is((stat $file)[2] & oct 777, oct 640, 'a file that is replaced is closed to others');

capture([ qw(sh -c), 'umask 022; "$0" dump >"$1"', Harness->build . '/eppctl', "$file.2" ], env => $t->registry->environment);
is((stat "$file.2")[2] & oct 777, oct 600, 'and so is one that the shell made');

$t->redis->command(qw(CONFIG SET repl-diskless-sync-delay 0));
capture([ qw(redis-cli -s), $t->redis->path, '--rdb', $t->path('copy.rdb') ]);
is_deeply(contents(vacant_twin($t, redis => redis_from($t->path('copy.rdb')))->ctl('dump')), contents($dump),
	"Redis's own copy holds the same");

$t->finish;
