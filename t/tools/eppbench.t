#!/usr/bin/perl

# eppbench sends what it says, and notices wrong answers. Its figures are not tested.

use strict;
use warnings;

use JSON::PP qw(decode_json);
use List::Util qw(uniq);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture);

my $t = Harness->new(zones => [ 'example', [qw(vetted review=create)] ])->run;

sub eppbench {
	my (@words) = @_;
	my $registry = $t->registry;

	return capture([ Harness->build . '/eppbench', '--server', '127.0.0.1:' . $t->port, '--as', 'ClientX',
		'--ca-file', $registry->path('ca.pem'), '--cert', $registry->path('ClientX.pem'),
		'--password-file', $registry->path('ClientX.password'), qw(--sessions 4 --domains 20), @words ]);
}

sub report  { my (@words) = @_; return decode_json(eppbench('--json', @words)->{stdout}) }
sub domains { return scalar @{ $t->ctl_json(qw(domain list)) } }

for my $workload (qw(hello check info create mix)) {
	my $report = report('--count', 200, $workload);

	is("$report->{commands} $report->{failures}", '200 0', $workload);
}

my $before = domains();

is_deeply(report(qw(--count 50 create))->{codes}, { 1000 => 50 }, 'codes are counted');
is(domains(), $before + 50, 'each create is of a new name');

my $drop = report(qw(--count 200 drop));

is($drop->{codes}{1000} + $drop->{codes}{2302}, 200, 'a drop has winners and losers');
is(domains(), $before + 50 + $drop->{codes}{1000}, 'and a domain for each winner');

my $paced = report(qw(--count 30 --rate 100 check));

cmp_ok($paced->{seconds}, '>=', 0.29, 'a fixed rate is not exceeded');
ok(0 < $paced->{p50_ms} && $paced->{p50_ms} <= $paced->{p99_ms} && $paced->{p99_ms} <= $paced->{p999_ms}, 'percentiles');
like(eppbench(qw(--count 5 info))->{stdout}, qr/^latency +p50 .* p99 .* p99\.9 .*^failures +0$/ms, 'as text');

my @domains = map { $t->ctl_json(qw(domain show), "bench-$_.example")->{domain} } 0 .. 19;

is(scalar(uniq map { $_->{contacts}[0]{id} } @domains), 20, 'each domain has a contact of its own');
cmp_ok(scalar(uniq map { $_->{servers}[0]{name} } @domains), '>', 5, 'and the hosts of some provider');

my $held = eppbench(qw(--json --count 5 --zone vetted create));

like("$held->{status} $held->{stderr}", qr/^1 .*another code: expected 1000, got 1001 "Command completed/, 'an unexpected code fails the run');
is("@{ decode_json($held->{stdout}) }{qw(rate p50_ms)}", '0 0', 'and counts for nothing');
like(eppbench(qw(--count 5 --zone other info))->{stderr}, qr/could not set up.*got 2306 ".*: .+"/, "a failed set-up gives the server's reason");

$t->session('ClientX')->domain(delete => "bench-$_.example")->expect(1000) for 0 .. 9;
like(eppbench(qw(--count 200 --prepared check))->{stderr}, qr/wrong availability/, 'a wrong check fails the run');
is(report(qw(--count 200 check))->{failures}, 0, 'the set-up finds any name that is missing');

is(eppbench('frobnicate')->{status}, 2, 'usage');

$t->finish;
