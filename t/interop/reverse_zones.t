#!/usr/bin/perl

# Reverse zones, as BIND reads them.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Process qw(capture);

my $t = Harness->new->run;

$t->ctl(qw(pool add), $_) for qw(10.0.0.0/8 2001:db8::/32);

my $x = $t->session('ClientX');

organization($x, 'ISP');

# The records below the apex, as "NAME TYPE DATA" with names relative to the zone.
sub records {
	my ($zone) = @_;

	$t->ctl(qw(zone export), $zone, '--output', $t->path('zone'));

	my $read = capture([ qw(named-checkzone -i local -o -), $zone, $t->path('zone') ]);

	is($read->{status}, 0, "$zone loads") or diag($read->{stdout}, $read->{stderr});

	return [ sort map { /^(\S+)\s+\d+\s+IN\s+(NS|CNAME|DS)\s+(\S+)/ && $1 ne "$zone." ? "$1 $2 $3" =~ s/\.\Q$zone\E\.//gr : () }
		split /\n/, $read->{stdout} ];
}

sub holds { my ($zone, $name, @expected) = @_; return is_deeply(records($zone), [ sort @expected ], $name) }

made($x, '10.1.0.0/16', ISP => 'allocation', delegation('10.1.0.0/16', 'isp.example'), ds('10.1.0.0/16', 1));
made($x, '10.1.4.0/22', ISP => 'allocation', delegation('10.1.4.0-10.1.6.3', 'a.example'), ds('10.1.5.0/24', 2));
made($x, '10.1.4.0/24', ISP => 'assignment', delegation('10.1.4.0/24', qw(b.example c.example)));
made($x, '10.1.6.2/31', ISP => 'assignment', delegation('10.1.6.2/31', 'd.example'), ds('10.1.6.2/31', 3));

my @classless = ('0-3.6 NS a.example.', '0.6 CNAME 0.0-3.6', '1.6 CNAME 1.0-3.6',
	'2-3.6 NS d.example.', '2-3.6 DS 3', '2.6 CNAME 2.2-3.6', '3.6 CNAME 3.2-3.6');

holds('10.in-addr.arpa', 'the largest cut hides what is below it', '1 NS isp.example.', '1 DS 1');
holds('1.10.in-addr.arpa', "whole /24s, then RFC 2317; at one name the inner network's wins",
	'4 NS b.example.', '4 NS c.example.', '5 NS a.example.', '5 DS 2', @classless);
holds('6.1.10.in-addr.arpa', 'the zone of one /24', map {s/\.6\b//gr} @classless);

made($x, '10.2.0.0/16', ISP => 'assignment', delegation('10.2.0.255-10.2.2.0', 'e.example'));
holds('2.10.in-addr.arpa', 'ragged ends', '255-255.0 NS e.example.',
	'255.0 CNAME 255.255-255.0', '1 NS e.example.', '0-0.2 NS e.example.', '0.2 CNAME 0.0-0.2');

made($x, '2001:db8::/32', ISP => 'allocation', delegation('2001:db8:a0::/47', 'f.example'),
	delegation('2001:db8:b000::/36', 'g.example'), delegation('2001:db8:ffff:ffff:ffff:ffff:ffff:ffff/128', 'h.example'));
holds('8.b.d.0.1.0.0.2.ip6.arpa', 'IPv6, by nibbles', '0.a.0.0 NS f.example.', '1.a.0.0 NS f.example.', 'b NS g.example.',
	join('.', ('f') x 24) . ' NS h.example.');

my $roid = made($x, '10.3.0.0/24', ISP => 'assignment', delegation('10.3.0.0/24', 'i.example'));

$t->ctl(qw(status add network), $roid, 'serverHold');
$t->ctl('set', 'review-network=create');
$roid = made($x, '10.3.1.0/24', ISP => 'assignment', delegation('10.3.1.0/24', 'j.example'));
holds('3.10.in-addr.arpa', 'nothing on hold or under review');
$t->ctl(qw(review approve network), $roid);
holds('3.10.in-addr.arpa', 'until it is approved', '1 NS j.example.');

$t->ctl(qw(zone add 10.in-addr.arpa name-servers=ns.registry.example ttl=2h));
$t->ctl(qw(zone add), "$_.10.in-addr.arpa", 'name-servers=own.example') for 1, 2;
like($t->ctl(qw(zone export 10.IN-ADDR.ARPA)), qr/\t7200\tIN\tSOA\tns.registry.example. /, 'an added zone has its own head');
holds('10.in-addr.arpa', 'and delegates the added zones below it', '1 NS own.example.', '2 NS own.example.', '1.3 NS j.example.');
is($x->domain(check => '7.10.in-addr.arpa')->text('domain:reason'), 'Networks delegate this zone', 'but takes no domains');

is($t->try_ctl(qw(zone export), $_)->{status}, 1, "no zone $_")
	for qw(11.in-addr.arpa 010.in-addr.arpa 256.10.in-addr.arpa 1.0.0.10.in-addr.arpa .10.in-addr.arpa 20.ip6.arpa);

$t->finish;
