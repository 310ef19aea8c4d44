#!/usr/bin/perl

# eppctl zone publish: what reaches a name server that signs.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use NameServer;
use Networks qw(delegation ds made organization);
use SecDNS qw(ds_data secdns_create secdns_update);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture wait_until write_file);

my $t = Harness->new(zones => [ [qw(example name-servers=a.nic.example/192.0.2.1 at-expiry=redemption)],
	[qw(co.example name-servers=ns.example.net)] ])->run;
my $x = $t->session('ClientX');
my $knot = NameServer->new($t, 'example');
my $publisher = $knot->publisher;

sub ttl { my ($type, $seconds) = @_; return { extension => element('ttl:update', element('ttl:ttl', { for => $type }, $seconds)) } }

# What each update since a serial did to NS and A records, as "-OWNER TYPE +OWNER TYPE".
sub updates_since {
	my ($serial) = @_;
	my (undef, undef, @halves) = split /^\S+\s+\d+\s+IN\s+SOA\s.*\n/m, $knot->transfer($serial);
	my @updates;

	while (my ($deleted, $added) = splice @halves, 0, 2) {
		push @updates, join ' ', sort map { /^([-+]\S+)\.\s+\d+\s+IN\s+(NS|A)\s/ ? "$1 $2" : () }
			(map {"-$_"} split /\n/, $deleted), map {"+$_"} split /\n/, $added // '';
	}

	return grep {length} @updates;
}

sub in_one_update {
	my ($name, $action, $expected) = @_;
	my $serial = $knot->serial;

	$action->();
	$knot->follows($name);

	return is(join(' | ', updates_since($serial)), $expected, 'in one update');
}

$x->host(create => 'ns.example.net')->expect(1000);
$x->domain(create => 'signed.example', name_servers('ns.example.net'), auth_info('domain'), secdns_create(ds_data()))->expect(1000);
$knot->follows('a new domain');
like($knot->ask(qw(+dnssec www.signed.example A)), qr/AUTHORITY.*\sNS\s+ns\.example\.net.*\sDS\s+12345 .*\sRRSIG\s+DS /s,
	'has a referral with a signed DS');

my ($key) = $knot->ask(qw(+short example DNSKEY)) =~ /^(257 .*)/m;
my $anchor = write_file($t->path('anchor'), 'trust-anchors { example. static-key ' . $key =~ s/(\S+)$/"$1"/r . "; };\n");

like(capture([ 'delv', '@' . $knot->host, '-p', $knot->port, '-a', $anchor, qw(+root=example +tcp signed.example DS) ])->{stdout},
	qr/^; fully validated\nsigned\.example\..*DS\s+12345 /m, 'which a validator accepts');

create($x, 'own.example')->expect(1000);
$x->host(create => 'ns.own.example', addresses('192.0.2.10'))->expect(1000);

in_one_update('a delegation with glue', sub { add($x, 'own.example', name_servers('ns.own.example'))->expect(1000) },
	'+ns.own.example A +own.example NS');
in_one_update('a hold', sub { add($x, 'own.example', statuses(domain => 'clientHold'))->expect(1000) },
	'-ns.own.example A -own.example NS');
in_one_update('the first user of a held domain\'s host', sub { create($x, 'user.example', name_servers('ns.own.example'))->expect(1000) },
	'+ns.own.example A +user.example NS');
in_one_update('the end of the hold', sub { remove($x, 'own.example', statuses(domain => 'clientHold'))->expect(1000) },
	'+own.example NS');
in_one_update('a rename', sub { rename_host($x, 'ns.own.example', 'dns.own.example')->expect(1000) },
	'+dns.own.example A +own.example NS +user.example NS -ns.own.example A -own.example NS -user.example NS');
in_one_update('serverHold takes glue that others use', sub { $t->ctl(qw(status add domain own.example serverHold)) },
	'-dns.own.example A -own.example NS');
$t->ctl(qw(status remove domain own.example serverHold));
$knot->follows('and gives it back');

my $serial = $knot->serial;

renew($x, 'own.example')->expect(1000);
$x->host(update => 'dns.own.example', element('host:add', addresses('2001:db8::10')), ttl(A => 600))->expect(1000);
$knot->follows('a new address, and a TTL of glue');
is($knot->serial, $serial + 1, 'a renewal changes nothing');

$x->domain(update => 'signed.example', ttl(NS => 900))->expect(1000);
$x->domain(update => 'signed.example', secdns_update(add => ds_data(keyTag => 7)))->expect(1000);
rename_host($x, 'ns.example.net', 'ns2.example.net')->expect(1000);
$knot->follows('a TTL, a DS, and the rename of an external host');

$x->host(create => 'bad.example.net')->expect(1000);
$t->ctl(qw(domain set signed.example), 'name-servers=bad.example.net,ns2.example.net');
$knot->follows("the operator's orders");
$t->ctl(qw(host delete bad.example.net --unlink));
$knot->follows('also one that reaches a domain through its host');

create($x, 'below.co.example')->expect(1000);
$x->host(create => 'ns.below.co.example', addresses('192.0.2.20'))->expect(1000);
add($x, 'user.example', name_servers('ns.below.co.example'))->expect(1000);
$knot->follows('glue in a zone below');
$t->ctl(qw(status add domain below.co.example serverHold));
$knot->follows('and its serverHold');

$knot->edit('add example. 300 TXT "ours"', 'add example. 300 A 192.0.2.80', 'add _note.example. 300 TXT "ours"');
$t->ctl(qw(zone set example ttl=2h), 'name-servers=b.nic.example/192.0.2.2,dns.own.example/192.0.2.3');
$t->ctl(qw(zone set co.example), 'ds=1/13/2/' . 'ab' x 32);
wait_until('the settings', sub { $knot->served =~ /^co\.example\. 7200 in ds 1 13 2 abab/m });
is(scalar(() = $knot->transfer =~ /"ours"|192\.0\.2\.80/g), 3, "the operator's own records stay");
$knot->edit('del example. A');
$knot->follows("the zone's settings, and the DS of a zone below");
$t->ctl(qw(zone set example ttl=3h));
$knot->follows("the TTL of the apex's NS alone");

$knot->edit('del user.example. NS', 'add stray.example. 300 NS ns.example.org.', 'add dns.own.example. 10800 A 192.0.2.66');
$knot->follows('an edit by hand is undone');

# More than one update holds.
create($x, 'provider.example')->expect(1000);
$x->host(create => 'old.provider.example', addresses('192.0.2.30'))->expect(1000);
create_many($x, [ map { "n$_-" . 'x' x 50 . '.example' } 1 .. 600 ], name_servers('old.provider.example'));
$knot->follows('many domains');
$serial = $knot->serial;
rename_host($x, 'old.provider.example', 'new.provider.example')->expect(1000);
$knot->follows('the rename of a host that they use');

my @updates = updates_since($serial);

cmp_ok(scalar @updates, '>', 1, 'takes several updates');
like($updates[0], qr/\+new\.provider\.example A/, 'of which the first has the new glue');
like($updates[-1], qr/-old\.provider\.example A/, 'and the last removes the old');

$publisher->stop;
$publisher = $knot->publisher(qw(--max-removed-percent 100));
advance($t, '367d');
$knot->follows('expiry');
like($knot->served, qr/^own\.example\. \d+ in ns/m, 'spares the domain that was renewed');
unlike($knot->served, qr/^signed\.example/m, 'and takes the others');
$publisher->stop;

$t->ctl(qw(pool add 10.0.0.0/8));
$x = $t->session('ClientX');
organization($x, 'ISP');
$knot = NameServer->new($t, '1.10.in-addr.arpa', file => "\@ 60 SOA a.example. b.example. 1 1 1 1 1\n\@ 60 NS localhost.\n");
$knot->edit('add 1.10.in-addr.arpa. 60 NS by.hand.example.');
$publisher = $knot->publisher;

my $outer = made($x, '10.1.4.0/22', ISP => 'allocation', delegation('10.1.4.0-10.1.6.3', 'a.example'), ds('10.1.5.0/24', 2));

wait_until('the network', sub { $knot->served =~ /cname/ });
like($knot->served, qr/ ns by\.hand\.example/, 'without "name-servers", the apex is left alone');
$t->ctl(qw(zone add 1.10.in-addr.arpa name-servers=ns.example.net));
$knot->follows('a reverse zone');
made($x, '10.1.6.2/31', ISP => 'assignment', delegation('10.1.6.2/31', 'd.example'), ds('10.1.6.2/31', 3));
$knot->follows('a network inside another');
$t->ctl(qw(status add network), $outer, 'serverHold');
$knot->follows('a hold on the outer one');
unlike($knot->served, qr/d\.example/, 'hides both');
$t->ctl(qw(status remove network), $outer, 'serverHold');
$knot->follows('until it ends');
$publisher->stop;

my $bind = NameServer->new($t, 'example', bind => 1, algorithm => 'hmac-sha512');

$publisher = $bind->publisher;
$x->domain(create => 'bound.example', name_servers(qw(dns.own.example ns2.example.net)), auth_info('domain'), secdns_create(ds_data()))->expect(1000);
$bind->follows('BIND');
ok(wait_until('a signature', sub { $bind->ask(qw(+dnssec www.bound.example A)) =~ /RRSIG\s+DS / }), 'signs the DS');
$x->domain(delete => 'bound.example')->expect(1000);
$t->ctl(qw(zone set example ttl=1h name-servers=c.nic.example/192.0.2.4));
$bind->follows('and takes a delete and a new apex');
$publisher->stop;

$t->finish;
