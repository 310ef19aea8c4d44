#!/usr/bin/perl

# eppctl zone export. t/interop/zone_files.t has name servers judge its files.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(zones => [ 'example', 'test', [qw(co.example name-servers=ns.co.example/192.0.2.9)],
	'deep.co.example' ])->run;
my $x = $t->session('ClientX');

sub records {
	my ($text, $pattern) = @_;

	return join '; ', sort grep {/$pattern/} map { join ' ', (split /\t/)[ 0, 3, 4 ] } split /\n/, $text;
}

sub exported { my (@words) = @_; return $t->ctl(qw(zone export), @words ? @words : 'example') }
sub serial   { my ($text) = @_; return ($text =~ /SOA\t\S+ \S+ (\d+)/)[0] }

is(records(exported('TEST'), ' NS '), 'test. NS localhost.', 'a zone that was only added');

is($t->try_ctl(qw(zone set example), $_)->{status}, 1, "refused: $_") for 'name-servers=ns.nic.example',
	'name-servers=a.example.net,,b.example.net', 'name-servers=a.example.net/192.0.2', 'name-servers=a b',
	'hostmaster=nobody', 'hostmaster=a;b@example.net', 'ttl=99y', 'ds=1/13/2', 'ds=1/13/2/ABCD', 'ds=65536/13/2/' . 'AB' x 32,
	'ds=1/13/2/' . 'XY' x 32;
$t->ctl(qw(zone set example name-servers=A.nic.example/192.0.2.1/2001:db8::1), qw(hostmaster=dns.team@example.net ttl=2h));

$x->host(create => 'ns.example.net')->expect(1000);
create($x, $_)->expect(1000) for qw(own.example held.example bare.example other.test below.co.example);
$x->host(create => $_->[0], addresses(@$_[ 1 .. $#$_ ]))->expect(1000)
	for [qw(ns.own.example 192.0.2.10 2001:db8::10)], [qw(idle.own.example 192.0.2.11)],
	[qw(ns.held.example 192.0.2.12)], [qw(ns.other.test 192.0.2.13)], [qw(far.own.example 192.0.2.14)];
add($x, 'own.example', name_servers(qw(ns.own.example ns.example.net)))->expect(1000);
add($x, 'held.example', name_servers('ns.held.example'), statuses(domain => 'clientHold'))->expect(1000);
add($x, $_, name_servers('far.own.example'))->expect(1000) for qw(other.test below.co.example);
create($x, 'sibling.example', name_servers(qw(ns.own.example ns.other.test)))->expect(1000);
create($x, "$_.example", name_servers('idle.own.example'))->expect(1000) for qw(seized deleted);
create($x, 'leaving.example', name_servers('ns.example.net'))->expect(1000);
$t->ctl(qw(status add domain seized.example serverHold));
advance($t, '6d');
$x->domain(delete => 'deleted.example')->expect(1001);
$t->ctl(qw(zone set example), 'review=create,delete');
create($x, 'waiting.example', name_servers('idle.own.example'))->expect(1001);
$x->domain(delete => 'leaving.example')->expect(1001);
$t->ctl(qw(zone set example review=));

my $zone = exported();

like($zone, qr/\Aexample\.\t7200\tIN\tSOA\ta\.nic\.example\. dns\\\.team\.example\.net\. /, 'the SOA');
is(records($zone, ' NS '), 'co.example. NS ns.co.example.; example. NS a.nic.example.; leaving.example. NS ns.example.net.; '
	. 'own.example. NS ns.example.net.; own.example. NS ns.own.example.; '
	. 'sibling.example. NS ns.other.test.; sibling.example. NS ns.own.example.',
	'its own servers, the next zone below, and nothing that is inactive, on hold, unapproved or deleted');
is(records($zone, ' A+ '), 'a.nic.example. A 192.0.2.1; a.nic.example. AAAA 2001:db8::1; ns.co.example. A 192.0.2.9; '
	. 'ns.own.example. A 192.0.2.10; ns.own.example. AAAA 2001:db8::10', 'only the glue in use, once');
is(records(exported('co.example'), '^\w+\.co\.example\. NS'), 'below.co.example. NS far.own.example.; deep.co.example. NS localhost.',
	'a zone of two labels');

$t->ctl(qw(zone set co.example), 'ds=1/13/2/' . 'ab' x 32 . ',2 15 2 ' . 'CD' x 32);
is(records(exported(), ' DS '), 'co.example. DS 1 13 2 ' . 'AB' x 32 . '; co.example. DS 2 15 2 ' . 'CD' x 32, 'the DS of a zone below');
is(records(exported('co.example'), ' DS '), '', 'is only in its parent');

my @serials = map { serial(exported()) } 1 .. 4;

is(scalar(grep { $serials[$_] > $serials[ $_ - 1 ] } 1 .. 3), 3, 'the serial rises, also within a second');

my $file = write_file($t->path('example.zone'), 'old');

chmod 0640, $file;
open my $reader, '<', $file or die "cannot read $file: $!";
is($t->try_ctl(qw(zone export nowhere -o), $file)->{status} . read_file($file), '1old', 'a failed export leaves the file');
exported(qw(example -o), $file);
is(readline $reader, 'old', 'one that succeeds does not disturb a reader');
close $reader;
is(records(read_file($file), ' (NS|A+) '), records($zone, ' (NS|A+) '), 'and replaces the file');
is((stat $file)[2] & oct 777, oct 640, 'with its mode');
is(join(' ', glob "$file*"), $file, 'and nothing is left beside it');
like($t->try_ctl(qw(zone export example -o), $t->path(''))->{stderr}, qr/not a regular file/, 'a folder is refused');

sub replaced { my (@options) = @_; return $t->ctl_json(qw(zone export example -o), $file, '--if-changed', @options)->{changed} }

my @lines = split /^/, read_file($file);
my $shuffled = write_file($file, join '', $lines[0], reverse @lines[ 1 .. $#lines ]) && read_file($file);

ok(!replaced() && read_file($file) eq $shuffled, '--if-changed leaves the same zone and its serial, in any order');
$t->ctl(qw(zone set example hostmaster=dns@example.net));
ok(replaced(), 'but not another SOA');
add($x, 'bare.example', name_servers('ns.example.net'))->expect(1000);
ok(replaced() && read_file($file) =~ /^bare/m, 'or another delegation');
unlink $file;
ok(replaced('--guard'), 'a first file is a change, and passes the guard');

# The exit status and the message, over a file that has so many delegations more.
sub guarded {
	my ($more, @options) = @_;
	my $old = exported() . join '', map {"gone$_.example.\t60\tIN\tNS\tns.example.net.\n" x 2} 1 .. $more;
	my $done = $t->try_ctl(qw(zone export example -o), write_file($file, $old), @options);

	return $done->{status} . (read_file($file) eq $old ? " kept: $done->{stderr}" : ' replaced');
}

like(guarded(101, '--guard'), qr/^1 kept: .*would remove 101 of the 106 delegations/, '--guard');
is(guarded(@$_), '0 replaced', "replaced: @$_") for [101], [qw(100 --guard)], [qw(101 --guard --force)],
	[qw(101 --guard --max-removed 101)], [qw(5 --max-removed 0 --max-removed-percent 50)];
like(guarded(qw(6 --max-removed 0 --max-removed-percent 50)), qr/^1 kept/, 'a limit turns the guard on');
like(guarded(qw(0 --max-removed-percent 10%)), qr/^2 kept: .*a number from 0 to 100/, 'and must be a number');
like($t->try_ctl(qw(zone export example --guard -o), write_file($file, "\$TTL 60\n"))->{stderr}, qr/does not start as an export/,
	'the guard does not pass a file that it cannot judge');
is($t->try_ctl(qw(zone export example --guard))->{status}, 2, 'and needs a file');
is(join(' ', glob "$file*"), $file, 'nothing is left beside it');

# What "zone publish" refuses before it asks any server.
sub published_with {
	my ($key, $to) = @_;

	return $t->try_ctl(qw(zone publish nowhere --once --to), $to // '127.0.0.1:1', '--tsig-file', write_file($t->path('key'), $key))->{stderr};
}

like(published_with('k:AAAA', $_), qr/--to: it takes an address/, "--to $_") for qw(127.0.0.1:0 127.0.0.1:65536 127.0.0.1@53 [::1 :53);
like(published_with($_->[0]), qr/^(?!.*c2VjcmV0).*\Q$_->[1]/, "a key file: $_->[1]") for [ 'c2VjcmV0', 'is no key' ],
	[ "a:c2VjcmV0\nb:c2VjcmV0", 'more than one' ], [ 'hmac-sha384:a:c2VjcmV0', 'algorithm must be' ], [ 'a:c2VjcmV0!', 'base64' ];

# Enough for several batches.
my @names = map {"n$_.example"} 1 .. 900;

$x->host(create => "h$_-0.own.example", addresses("198.51.100.$_"))->expect(1000) for 1 .. 3;
create_many($x, \@names, name_servers(map {"h$_-0.own.example"} 1, 2));
create($x, 'swapping.example', name_servers('h3-0.own.example'))->expect(1000);

sub renaming {
	my ($host) = @_;

	return sub {
		my ($session, $n) = @_;

		$session->host(update => "h$host-$n.own.example",
			element('host:chg', element('host:name', "h$host-@{[ $n + 1 ]}.own.example")))->expect(1000);
	};
}

sub swapping {
	my ($session, $n) = @_;
	my ($old, $new) = map {"h3-$_.own.example"} $n, $n + 1;

	$session->host(create => $new, addresses('198.51.100.3'))->expect(1000);
	$session->domain(update => 'swapping.example', element('domain:add', name_servers($new)),
		element('domain:rem', name_servers($old)))->expect(1000);

	return $session->host(delete => $old)->expect(1000);
}

my (@files, %seen);

is(meanwhile($t, sub { push @files, exported() for 1 .. 15 }, renaming(1), renaming(2), \&swapping), 0,
	'hosts are renamed, replaced and deleted during exports');

for my $text (@files) {
	my @targets = $text =~ /\tNS\t(h\d-\S+)/g;
	my %glue = map { $_ => 1 } $text =~ /^(h\d-\S+)\t\d+\tIN\tA\t/mg;

	$seen{$_} = 1 for @targets;
	is(scalar(grep { $glue{$_} } @targets) . ' ' . keys %glue, 2 * @names + 1 . ' 3', 'each delegation is there, with its glue');
}

cmp_ok(scalar keys %seen, '>', 3, 'and the files did see changes');

my $thin = Harness->new(settings => ['host-model=attributes'])->run;
my $y = $thin->session('ClientY');

sub attribute {
	my ($name, $address) = @_;

	return element('domain:hostAttr', element('domain:hostName', $name), $address ? element('domain:hostAddr', $address) : ());
}

create($y, 'a.example', element('domain:ns', attribute(qw(ns.a.example 192.0.2.1)), attribute('ns.example.net')))->expect(1000);
create($y, 'b.example', element('domain:ns', attribute(qw(ns.a.example 192.0.2.66))))->expect(1000);
$zone = $thin->ctl(qw(zone export example));
is(records($zone, '^\S+\.example'), 'a.example. NS ns.a.example.; a.example. NS ns.example.net.; b.example. NS ns.a.example.; '
	. 'ns.a.example. A 192.0.2.1', "host attributes have glue only from the domain that they lie under");
$thin->stop;

$t->finish;
