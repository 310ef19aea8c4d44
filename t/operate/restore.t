#!/usr/bin/perl

# Restoring over a repository that is in use, and going back to a point in time as docs/operators/backup.md has it.

use strict;
use warnings;

use POSIX qw(strftime);
use Test::More;

use Backup qw(contents fill half_load);
use Harness;
use Lifecycle qw(create info);
use Test::Nginx::EPP::Process qw(capture read_file wait_until write_file);
use Test::Nginx::EPP::Redis;

my $redis = Test::Nginx::EPP::Redis->new(args => [qw(--appendonly yes --aof-timestamp-enabled yes)]);
my $t = Harness->new(zones => [], redis => $redis)->run;
my $file = $t->path('dump.jsonl');

fill($t);
$t->ctl(qw(dump -o), $file);
$redis->command(SET => '{TEST2}config', 'a neighbour');

my $dump = read_file($file);
my $x = $t->session('ClientX');

sub restored {
	my ($name, $expected) = @_;

	is_deeply(contents($t->ctl('dump')), contents($expected // $dump), "$name: restored");

	return is($t->try_ctl('verify')->{status}, 0, "$name: verified");
}

create($x, 'newer.example')->expect(1000);

like($t->try_ctl(load => $file)->{stderr}, qr/exists already; "load --replace"/, 'only if asked');
is($t->try_ctl(qw(load --replace), write_file($t->path('cut'), $dump =~ s/.*\n\z//r))->{status}, 1, 'not from half a file');
is($t->try_ctl(qw(load --replace --secret-file), write_file($t->path('key'), 'k' x 40), $file)->{status}, 1,
	'nor with another key');
$t->ctl(qw(load --replace --check), $file);
$redis->command(qw(CONFIG SET maxmemory 1));
like($t->try_ctl(qw(load --replace), $file)->{stderr}, qr/OOM/, 'nor in a full Redis');
$redis->command(qw(CONFIG SET maxmemory 0));
is(info($x, 'newer.example')->code, 1000, 'none of which touches anything');

$t->ctl(qw(load --replace), $file);
restored('a sound one');
is(info($x, 'newer.example')->code, 2303, 'a session goes on, with the restored data');

for my $damage ([ SET => 'config', 'garbage!garbage' ], [ SET => 'version', 'x' ], [ SET => 'loading', 'x' ], [ DEL => 'config' ],
	[ SET => 'novelty', 1 ], map { [ LPUSH => $_, 'x' ] } qw(config version loading journal balances snapshots domain:full.example))
{
	my ($command, $key, @value) = @$damage;

	$redis->command(DEL => "{TEST}$key");
	$redis->command($command, "{TEST}$key", @value);
	$t->ctl(qw(load --replace), $file);
	restored("$command $key");
}

my $domains = join '', map {qq({"object":{"name":"d$_.example","sponsor":"ClientX","created_at":"2020-01-01",)
	. qq("expires_at":"2999-01-01","domain":{}}}\n)} 1 .. 10_000;
my $load = half_load($t, '--replace', write_file($t->path('large'), $dump =~ s/.*\n\z/$domains\{"end":{}}/r));

is(info($x, 'full.example')->code, 2400, 'no reads while it switches');
is(create($x, 'during.example')->code, 2400, 'and no writes');
$load->stop('KILL');
is(info($x, 'full.example')->code, 2400, 'nor after it is killed');
$t->ctl(qw(load --replace), $file);
restored('repeated');
is($redis->command(GET => '{TEST2}config'), 'a neighbour', 'another repository is left alone');

create($x, 'kept.example')->expect(1000);

my ($then, $instant) = ($t->ctl('dump'), time);

wait_until('the next second', sub { ($redis->command('INFO', 'server') =~ /server_time_usec:(\d+)/)[0] > ($instant + 1) * 1e6 });
$x->domain(delete => 'kept.example')->expect(1000);
create($x, 'mistake.example')->expect(1000);

my ($recipe) = read_file(Harness->root . '/docs/operators/backup.md') =~ /^```sh\n([^`]*truncate-to-timestamp[^`]*)```/m;
my %ours = ('/var/lib/redis' => $redis->dir, EXAMPLE => 'TEST', '/etc/nginx/epp/epp.secret' => $t->registry->path('epp.secret'),
	'2030-01-31T12:00:00Z' => strftime('%FT%TZ', gmtime $instant));

$recipe =~ s/\Q$_/$ours{$_}/g for keys %ours;

my $done = capture([ qw(timeout 60 sh -ec), 'cd ' . $t->path('') . "\n$recipe" ],
	env => { %{ $t->registry->environment }, PATH => Harness->build . ":$ENV{PATH}" });

is($done->{status}, 0, 'the recipe for a point in time') or diag(@$done{qw(stdout stderr)});
restored('that instant', $then);
is((stat $t->path('past'))[2] & oct 77, 0, 'its files are private');

$t->finish;
