#!/usr/bin/perl

# After random commands, with two publishers that are killed and held up, the zone equals the export.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use NameServer;
use SecDNS qw(ds_data secdns_update);
use Test::Nginx::EPP::Frame qw(:all);

my $seed = $ENV{SEED} // 1;
my @domains = ((map {"d$_.example"} 1 .. 6), 'd.co.example');
my @hosts = ((map { ("ns.$_", "ns2.$_") } @domains[ 0, 1, 2, 6 ]), 'd1.example', map {"ns$_.example.net"} 1, 2);
my ($t, $x, $model);

sub pick    { my (@items) = @_; return $items[ rand @items ] }
sub address { return pick(qw(192.0.2.1 192.0.2.2 2001:db8::1)) }
sub ttl     { my ($type) = @_; return { extension => element('ttl:update', element('ttl:ttl', { for => $type }, pick(600, 900))) } }
sub glue_of { my ($host) = @_; return $host =~ /\.net$/ ? () : addresses(address()) }
sub decide  { my (@object) = @_; return $t->try_ctl('review', pick(qw(approve approve reject)), @object) }

sub server {
	my ($host) = @_;

	return name_servers($host) if $model eq 'objects';
	return element('domain:ns', element('domain:hostAttr', element('domain:hostName', $host),
		$host =~ /\.net$/ ? () : element('domain:hostAddr', pick(qw(192.0.2.1 192.0.2.2)))));
}

# Each takes a domain and a host. Many are refused, which is as good.
my @commands = (
	(sub { create($x, $_[0]) }, sub { add($x, $_[0], server($_[1])) }) x 4,
	(sub { remove($x, $_[0], server($_[1])) }, sub { $x->host(create => $_[1], glue_of($_[1])) }) x 3,
	(sub { rename_host($x, $_[1], pick(@hosts)) }, sub { remove($x, $_[0], statuses(domain => 'clientHold')) }) x 2,
	sub { add($x, $_[0], statuses(domain => 'clientHold')) },
	sub { $x->domain(delete => $_[0]) },
	sub { restore_request($x, $_[0]) },
	sub { $x->host(delete => $_[1]) },
	sub { $x->host(update => $_[1], element(pick(qw(host:add host:rem)), addresses(address()))) },
	sub { $x->host(update => $_[1], ttl('A')) },
	sub { $x->domain(update => $_[0], ttl(pick(qw(NS DS)))) },
	sub { $x->domain(update => $_[0], secdns_update(pick(qw(add rem)) => ds_data(keyTag => pick(1, 2)))) },
	sub { $t->try_ctl('status', pick(qw(add remove remove)), domain => $_[0], 'serverHold') },
	sub {
		$t->try_ctl(@{ pick([ qw(host delete --unlink), $_[1] ], [ qw(domain delete --purge --unlink), $_[0] ],
			[ qw(domain restore), $_[0] ], [ qw(domain set), $_[0], "name-servers=$_[1]" ]) });
	},
);

my @upsets = (
	sub { advance($t, pick(qw(6d 40d))) },
	sub { $t->ctl(qw(zone set example), pick(qw(ttl=1h ttl=2h name-servers=ns.example.net name-servers=ns.d2.example/192.0.2.9))) },
	sub {
		my $host = pick(@hosts);

		$t->ctl(qw(set review-host=update));
		rename_host($x, $host, pick(@hosts));
		decide(host => $host);
		$t->ctl(qw(set review-host=));
	},
);

note("SEED=$seed");
srand $seed;

for (qw(objects attributes)) {
	$model = $_;
	$t->stop if $t;
	$t = Harness->new(settings => ["host-model=$model"], zones => [ [qw(example name-servers=ns.example.net)], 'co.example' ])->run;
	$x = $t->session('ClientX', schema => undef);

	my $knot = NameServer->new($t, 'example');
	my @publishers = map { $knot->publisher } 1, 2;
	my %seen;

	for my $round (1 .. $ENV{ROUNDS} // 12) {
		# The first is never restarted, so what it serves rests on the journal.
		for (1 .. 40) {
			my $domain = pick(@domains);

			pick(@commands)->($domain, pick("ns.$domain", pick(@hosts)));
			$publishers[1]->signal(pick(qw(STOP CONT CONT))) if rand() < 0.2;
		}

		$publishers[1]->signal('CONT');
		$publishers[1]->stop('KILL');
		$knot->follows("$model: round $round");
		$seen{ $knot->exported } = 1;
		pick(@upsets)->() if $round % 3 == 0;
		$publishers[1] = $knot->publisher;
	}

	cmp_ok(scalar(grep {/^ns2?\.d[13-6]\.example\. \d+ in a/m} keys %seen), '>', 1, 'zones with glue were among them');
	ok($publishers[0]->is_running, 'the publisher has lasted');
}

$t->finish;
