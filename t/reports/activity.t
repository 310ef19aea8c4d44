#!/usr/bin/perl

# ICANN's activity report, and how workers write their counts.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Reports;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Harness->new(zones => [qw(example other)])->run_public;
my $month = go_to_next_month($t, 2);
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub activity { my ($zone, @rest) = @_; return $t->ctl_json(qw(report activity), $zone, $month, @rest)->[0] }
sub counted  { my ($zone, $columns) = @_; return nonzero(activity($zone), $columns) =~ s/srs-//gr }

$x->domain(check => [qw(a.example b.example)])->expect(1000);
$x->domain(check => [qw(a.example A.OTHER b.other)])->expect(1000);
$x->domain(check => 'a.unserved')->expect(1000);
create($x, 'a.example')->expect(1000);
create($y, 'a.example')->expect(2302);
$y->domain(create => 'B.Example')->expect(2003);
info($x, 'missing.example')->expect(2303);
renew($x, 'a.example')->expect(1000);
add($x, 'a.example', statuses(domain => 'clientHold'))->expect(1000);
transfer($y, 'a.example', $_) for qw(request query query cancel approve reject nonsense);
restore_request($x, 'a.example')->expect(2304);
restore_report($x, 'a.example')->expect(2304);
$x->domain(delete => 'a.example')->expect(1000);
$x->host($_ => 'ns.example.net') for qw(check create info update delete);
$x->contact($_ => 'nobody') for qw(check create info update delete);
$x->contact(transfer => 'nobody', { op => $_ }) for qw(request query cancel approve reject);
$x->poll;
$x->hello;
$t->rdap($_) for qw(domain/a.example domain/B.EXAMPLE nameserver/ns.a.other entity/nobody help);
$t->whois($_) for qw(a.example a.other b.other);

my $domains = 'dom-check 2, dom-create 3, dom-delete 1, dom-info 2, dom-renew 1, dom-rgp-restore-report 1, '
	. 'dom-rgp-restore-request 1, dom-transfer-approve 1, dom-transfer-cancel 1, dom-transfer-query 2, dom-transfer-reject 1, '
	. 'dom-transfer-request 1, dom-update 1';

ok(wait_until('the counts', sub { counted(example => qr/dom/) eq $domains && counted(other => qr/whois/) =~ /2/
	&& counted(example => qr/queries/) eq 'rdap-queries 4, whois-43-queries 1' && counted(other => qr/rdap/) =~ /3/ }),
	'a worker writes its counts unasked, with look-ups and what failed');
is(counted(other => qr/dom/), 'dom-check 1', 'a check counts once in each zone that it names');
is(counted($_ => qr/host|cont/), join(', ', (map {"cont-$_ 1"} qw(check create delete info),
	(map {"transfer-$_"} qw(approve cancel query reject request)), 'update'), map {"host-$_ 1"} qw(check create delete info update)),
	"hosts and contacts count for every zone: $_") for qw(example other);

subtest 'the file' => sub {
	my $done = $t->try_ctl(qw(report activity example), $month, qw(zfa-passwords=CZDS dns-udp-queries-received=9000000000 rdap-queries=10));
	my ($header, $row, @rest) = split /\r\n/, $done->{stdout}, -1;
	my @transfers = map {"transfer-$_"} qw(approve cancel query reject request);

	is($header, join(',', qw(operational-registrars zfa-passwords whois-43-queries web-whois-queries searchable-whois-queries
		dns-udp-queries-received dns-udp-queries-responded dns-tcp-queries-received dns-tcp-queries-responded),
		(map {"srs-dom-$_"} qw(check create delete info renew rgp-restore-report rgp-restore-request), @transfers, 'update'),
		(map {"srs-host-$_"} qw(check create delete info update)),
		(map {"srs-cont-$_"} qw(check create delete info), @transfers, 'update'), 'rdap-queries'), '38 columns');
	like("$row|@rest", qr/^2,CZDS,1,0,0,9000000000,0,0,0,2,3(?:,\d+){26},14\|$/, 'one row, with the figures that were given');
	unlike($done->{stderr}, qr/DNS/, 'no word of the DNS then');
	like($t->try_ctl(qw(report activity example), $month)->{stderr}, qr/the DNS columns are 0/, 'but without them');
	like($t->try_ctl(qw(report activity example), $month, $_)->{stderr}, qr/is not COLUMN=NUMBER/, "refused: $_")
		for qw(srs-dom-check=1 ClientX:rdap-queries=1 rdap-queries);
	like($t->try_ctl(qw(report activity example 2001-01))->{stderr}, qr/Counting began on/, 'a month before counting');
};

subtest 'exits and failures' => sub {
	my $first = $month;
	my $check = sub { $t->session('ClientX')->domain(check => 'a.other')->expect(1000) };

	$check->();
	$month = go_to_next_month($t, 2);
	$check->() for 1 .. 2;
	$_->domain(check => 'a.other') for $x, $y;
	undef $_ for $x, $y;
	$t->stop;
	is(counted(other => qr/srs/), 'dom-check 4', 'a worker writes them before it exits');
	is($t->ctl_json(qw(report activity other), $first)->[0]{'srs-dom-check'}, 2, 'each in its own month');

	$t->run;
	$x = $t->session('ClientX');
	$t->redis->command(qw(CONFIG SET maxmemory 1));
	$x->domain(check => 'a.other')->expect(1000);
	wait_until('a refusal', sub { $t->error_log =~ /counts for the activity report are not written/ });
	$t->redis->command(qw(CONFIG SET maxmemory 0));
	$x->domain(check => 'a.other')->expect(1000);
	undef $x;
	$t->stop;
	is(counted(other => qr/srs/), 'dom-check 6', 'what Redis has refused is written later, once');
};

$t->ctl(qw(registrar suspend ClientY));
is(activity('example')->{'operational-registrars'}, 1, 'a suspended registrar is not operational');
$t->ctl(qw(registrar set ClientX zones=other));
is(join(' ', map { activity($_)->{'operational-registrars'} } qw(example other)), '0 1', 'nor one that is not accredited');

$t->finish;
