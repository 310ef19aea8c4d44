#!/usr/bin/perl

# A dump is a picture of one instant, whatever is written meanwhile, or else it fails.

use strict;
use warnings;

use Test::More;

use Backup qw(contents fill vacant_twin);
use Faults ();
use Harness;
use Lifecycle qw(create create_many meanwhile renew restore_report restore_request transfer);
use Networks qw(made);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

my $t = Harness->new(zones => [], redis => Faults::tcp_redis())->run;
my $redis = $t->redis;
my ($acl) = read_file(Harness->root . '/docs/operators/high-availability.md') =~ /^user epp (.*)/m;
my @login = (qw(--redis-user backup --redis-password-file), write_file($t->path('password'), 'PASSWORD'));

fill($t);
$t->ctl(qw(status remove domain full.example serverUpdateProhibited));    # so that its host can be renamed
$t->ctl(qw(registrar deposit ClientX 10000000));
$redis->command(qw(ACL SETUSER backup), split ' ', $acl =~ s/EXAMPLE/TEST/r);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub held { return @{ $redis->command(KEYS => '{TEST}snapshot*') } }

# Starts a dump with the least ACL, and stops it when it has its snapshot and has read nothing yet.
# The function that it gives lets it go on, and gives its output.
sub begun {
	my $out = write_file($t->path('out' . held()), '');

	$redis->command(qw(CLIENT PAUSE 60000 WRITE));

	my $dump = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', 'dump', @login ],
		env => $t->registry->environment, stdout => $out);

	wait_until('the dump', sub { $redis->command(qw(CLIENT LIST)) =~ /flags=b.* user=backup/ });
	$dump->signal('STOP');

	my $before = held();

	$redis->command(qw(CLIENT UNPAUSE));
	wait_until('its snapshot', sub { held() > $before });

	return sub { my ($signal) = @_; $dump->signal($signal // 'CONT'); $dump->finish; return read_file($out) };
}

sub same { my ($got, $expected, $name) = @_; return is_deeply(contents($got), contents($expected), $name) }

subtest 'every kind of change' => sub {
	# More than one page of each: keys that will be gone, and messages.
	my @many = map {"many$_.example"} 1 .. 510;

	create_many($x, \@many);
	create($x, 'late.example')->expect(1000);
	$t->ctl(qw(clock advance 366d));
	create_many($x, [ map {"new-$_"} @many ]);
	$x->domain(delete => 'late.example')->expect(1001);

	my $first = $t->ctl('dump');
	my $dump = begun();
	my @queue = $first =~ /"of":"ClientX","id":"(\d+)"/g;

	cmp_ok(scalar @queue, '>', 510, 'a long queue');
	$x->ack($queue[$_])->expect(1000) for 0, 1, 300, 499, 500, -1;
	$y->messages;
	$x->domain(delete => "new-$_")->expect(1000) for @many;
	create($x, $_)->expect(1000) for 'new-many1.example', 'fresh.example';
	renew($x, 'many1.example')->expect(1000);
	$x->host(update => 'ns.example.net', element('host:chg', element('host:name', 'renamed.example.net')))->expect(1000);

	my $second = $t->ctl('dump');
	my $other = begun();

	transfer($y, 'many2.example', 'request')->expect(1001);
	transfer($x, 'many2.example', 'approve')->expect(1000);
	$y->messages;
	restore_request($x, 'late.example')->expect(1000);
	restore_report($x, 'late.example')->expect(1000);
	$x->contact(delete => 'hashed')->expect(1000);
	made($x, '10.2.0.0/16', 'org', 'allocation');
	$t->registry->add_registrar('ClientZ');
	$t->ctl(@$_) for [qw(registrar deposit ClientZ 5)], [qw(message send ClientZ hello)], [qw(token revoke nic.example)],
		[qw(premium clear example)], [ qw(reserved load example), write_file($t->path('list'), 'other') ],
		[qw(zone add later)], [qw(zone export later)], [qw(zone export example)], [qw(clock advance 40d)];

	isnt($second =~ s/.*\n//r, $first =~ s/.*\n//r, 'the two instants differ');
	wait_until('its lease to age', sub { grep { $redis->command(TTL => $_) <= 57 } held() });
	$redis->command(qw(CONFIG RESETSTAT));
	same($dump->(), $first, 'a dump shows none of them');
	like($redis->command(qw(INFO commandstats)), qr/cmdstat_expire:/, 'and renews its lease');
	create($x, 'between.example')->expect(1000);
	same($other->(), $second, 'nor does a later one beside it');
	is(held(), 0, 'they leave nothing');
};

subtest 'registrars at full speed' => sub {
	my $paid = sub { my ($session, $n) = @_; create_many($session, [ map {"live-$$-$n-$_.example"} 1 .. 5 ]) };
	my $moving = sub {
		my ($session, $n) = @_;

		create($session, "move-$n.example")->expect(1000);
		$session->host(update => $n ? "h$n.example.net" : 'renamed.example.net',
			element('host:chg', element('host:name', 'h' . ($n + 1) . '.example.net')))->expect(1000);
		$session->domain(delete => "move-$n.example")->expect(1000);
	};
	my @dumps;

	is(meanwhile($t, sub { push @dumps, $t->ctl('dump', @login) for 1, 2 }, $paid, $paid, $moving), 0, 'no command fails');
	isnt(scalar @{ contents($dumps[0]) }, scalar @{ contents($dumps[1]) }, 'they wrote meanwhile');

	for my $dump (@dumps) {
		my $copy = vacant_twin($t);
		my %charged;

		$copy->ctl(load => write_file($t->path('dump.jsonl'), $dump));
		is($copy->try_ctl('verify')->{status}, 0, 'it loads, and is sound');
		$charged{$2} += $1 while $dump =~ /"amount":(-?\d+),"operation":"[^"]+","object":"((?:live|move)-[^"]+)"/g;
		is_deeply([ $dump =~ /^\{"object":\{"name":"((?:live|move)-[^"]+)"/mg ], [ sort grep { $charged{$_} } keys %charged ],
			'the domains are those that are paid for');
	}
};

subtest 'killed' => sub {
	begun()->('KILL');
	create($x, 'after.example')->expect(1000);

	my @keys = held();

	is(scalar(grep { $_ > 0 && $_ <= 60 } map { $redis->command(TTL => $_) } @keys), 3, 'all that it leaves expires');
	is($t->try_ctl($_)->{status}, 0, "$_ does not mind it") for qw(verify dump);

	$redis->command(DEL => grep { /snapshot:/ } @keys);
	create($x, 'later.example')->expect(1000);
	is_deeply([ held() ], ['{TEST}snapshots'], 'and does not come back');
	$redis->command(DEL => held());
};

subtest 'what a snapshot cannot hold' => sub {
	for my $case (
		[ 'went unread', sub { $redis->command(DEL => held()); create($x, 'unread.example') } ],
		[ 'a load replaced it', sub { $t->ctl(qw(load --replace), $t->path('dump.jsonl')) } ],
		[ 'does not keep snapshots', sub { $redis->command(qw(XADD {TEST}journal * e), ''); create($x, 'old.example') } ],
		[ '"journal" was archived', sub { $t->ctl(qw(log archive --until 1d), $t->path('archive')) } ],
		[ '"{TEST}domain:odd.example" is damaged', sub { $redis->command(qw(HSET {TEST}domain:odd.example a b)) } ],
	) {
		my ($reason, $change) = @$case;
		my $dump = begun();

		$change->();

		my $output = $dump->();

		ok(index($output, $reason) >= 0, $reason) or diag(substr $output, -300);
		unlike($output, qr/^\{"end"/m, 'the dump has no end');
		is(held(), 0, 'and leaves nothing');
	}

	$redis->command(DEL => '{TEST}domain:odd.example');

	my ($still, $dump) = ($t->ctl('dump'), begun());

	$redis->command(DEL => held());
	same($dump->(), $still, 'one that expires does no harm while nothing changes');

	$dump = begun();
	$redis->command(SET => grep({ /:index$/ } held()), 'damaged');
	is(renew($x, 'many3.example')->code, 1000, 'a commit goes on if it cannot save for a snapshot');
	like($dump->(), qr/the snapshot is lost/, 'and the dump fails');
};

subtest 'a Redis that takes no writes' => sub {
	my $dump = $t->ctl('dump');

	$redis->command(qw(CONFIG SET maxmemory 1));
	same($t->ctl('dump'), $dump, 'full');
	$redis->command(qw(CONFIG SET maxmemory 0 min-replicas-to-write 1));
	same($t->ctl('dump'), $dump, 'short of replicas');
	$redis->command(qw(CONFIG SET min-replicas-to-write 0));

	my $replica = vacant_twin($t, redis => Faults::replica_of($redis));
	my $refused;

	same($replica->ctl('dump'), $dump, 'a replica at rest');
	meanwhile($t, sub {
		$refused = wait_until('a dump to meet a write', sub { $replica->try_ctl('dump')->{stderr} });
	}, sub { create($_[0], "replica-$_[1].example") });
	like($refused, qr/changed while it was read.* is a replica/, 'but not one that changes');
};

$t->finish;
