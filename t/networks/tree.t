#!/usr/bin/perl

# Pools, and where a network may go in the tree.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;

sub offers { return scalar grep {/ipnetwork|brorg/} $t->client('ClientX')->greeting->texts('epp:svcMenu//*[not(*)]') }

is(offers(), 0, 'without a pool, neither networks nor organizations are offered');

$t->ctl(qw(pool add), $_) for qw(10.0.0.0/8 2001:DB8::/32 11.0.0.0-11.0.2.255 0.0.0.0/24 255.255.255.0/24);

is(offers(), 2, 'with one, both are');
is_deeply([ map { $_->{range} } @{ $t->ctl_json(qw(pool list)) }[ 0 .. 2 ] ],
	[qw(10.0.0.0/8 2001:db8::/32 11.0.0.0-11.0.2.255)], 'pool list');
like($t->try_ctl(qw(pool add 10.200.0.0/16))->{stderr}, qr{overlaps the pool 10.0.0.0/8}, 'pools do not overlap');
like($t->try_ctl(qw(pool add), $_)->{stderr}, qr/neither a block/, "no pool $_")
	for qw(12.0.0.1/8 12.0.0.0/33 12.0.0.9-12.0.0.1 12.0.0.0-::1 twelve);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

organization($x, $_) for qw(ISP SHOP);
organization($y, 'RIVAL');

my $parent = made($x, '10.1.0.0/16', ISP => 'allocation');
my $child = made($x, '10.1.2.0-10.1.2.99', 'SHOP');

is(info($x, '10.1.2.0-10.1.2.99')->text('ipnetwork:allocType'), 'assignment', 'the default type');

for (
	[ '10.1.2.9-10.1.2.1',       2005, 'The range ends before it starts' ],
	[ '10.1.2.9-2001:db8::',     2005, 'The range mixes IPv4 and IPv6' ],
	[ '10.1.2-10.1.2.9',         2005, 'Malformed start address' ],
	[ '10.1.2.9-10.1.2.256',     2005, 'Malformed end address' ],
	[ '10.1.2.0-10.1.2.99',      2302, 'In use' ],
	[ '10.1.2.99-10.1.2.200',    2306, 'It overlaps a network in part' ],
	[ '10.1.1.0-10.1.2.0',       2306, 'It overlaps a network in part' ],
	[ '10.1.2.0-10.1.2.100',     2306, 'It encloses a smaller network' ],
	[ '10.0.0.0/8',              2306, 'It encloses a smaller network' ],
	[ '10.1.0.0/16',             2306, 'In use' ],
	[ '10.1.2.8/29',             2306, 'Its parent is no allocation' ],
	[ '12.0.0.0/24',             2306, 'It lies in no address pool' ],
	[ '10.255.255.0-11.0.0.255', 2306, 'It lies in no address pool' ],
	[ '::ffff:10.9.0.0/120',     2306, 'It lies in no address pool' ],
) {
	my ($range, $code, $reason) = @$_;

	is(create($x, $range, 'SHOP')->code, $code, "create $range");

	my $checked = check($x, '10.9.0.0/24', $range);

	is($code == 2005 ? $checked->expect(2005)->reason : $checked->text('ipnetwork:cd[*/@avail = 0]/ipnetwork:reason'),
		$reason, '  and its check');
}

like(create($x, '10.1.2.50-10.1.2.200', 'SHOP')->reason, qr/: 10.1.2.0-10.1.2.99$/, 'a refusal names what is in the way');
is($x->run(create_body('2001:db8:9::/48', 'ISP') =~ s/ version="v6"//r)->code, 2005, 'the default version is v4');
is(create($y, '10.1.3.0/24', 'RIVAL')->code, 2201, "another registrar's allocation");
is_deeply([ check($y, qw(10.1.3.0/24 10.2.0.0/16))->texts('ipnetwork:ipRange/@avail') ], [ 0, 1 ],
	'a check is for the one who asks');
is(check($x, ('10.9.0.0/24') x 51)->code, 2306, 'a check of 51');
is(create($x, $_, 'SHOP')->code, 1000, "create $_")
	for qw(10.1.2.100-10.1.2.100 10.1.1.0/24 0.0.0.0/32 255.255.255.255/32);

my $info = info($y, '10.1.0.0/16');

is(ranges($info, 'childNetwork'), '10.1.1.0-10.1.1.255 10.1.2.0-10.1.2.99 10.1.2.100-10.1.2.100', 'children, by address');
is($info->count('ipnetwork:parentNetwork'), 0, 'a pool is no parent');
is(info($x, '10.1.2.0-10.1.2.99')->text('ipnetwork:parentNetwork/ipnetwork:roid'), $parent, 'the parent');
is(info($x, '10.1.2.0/26')->code, 2303, 'an info needs the exact range');
is(info($x, '10.1.0.0/16', $child)->code, 2303, 'and a ROID that has it');

is(by_roid($x, delete => $parent)->code, 2305, 'a parent cannot be deleted');
is(update($x, $parent, chg => net(allocType => 'reservation'))->code, 2305, 'nor stop being an allocation');
like($t->try_ctl(qw(pool remove 10.0.0.0/8))->{stderr}, qr/holds networks/, 'nor can its pool be removed');

my @chain = map { made($x, '2001:db8:1::/48', @$_) } [qw(ISP allocation)], [qw(SHOP allocation)], ['SHOP'];

$info = info($x, '2001:DB8:1:0::0-2001:db8:1:ffff:ffff:ffff:255.255.255.255');
is_deeply([ $info->texts('ipnetwork:ipRangeInfo/ipnetwork:roid') ], \@chain, 'one range, the outermost first');
is(ranges($info, 'infData'), '2001:db8:1::-2001:db8:1:ffff:ffff:ffff:ffff:ffff', 'as RFC 5952 prints it');
is_deeply([ info($x, '2001:db8:1::/48', $chain[1])->texts('ipnetwork:roid') ], [ @chain[ 1, 0, 2 ] ],
	'one of them, with its parent and its child');
is(create($x, '2001:db8:1::/48', ISP => 'allocation')->code, 2302, 'any of them is a duplicate');

made($x, "2001:db8:2::/$_", ISP => 'allocation') for 48 .. 63;
like(create($x, '2001:db8:2::/64', 'ISP')->expect(2306)->reason, qr/nest/, 'networks nest 16 deep');

is($t->ctl(qw(network tree 10.1.2.5)) =~ s/ +(?:N\w+-TEST|ROID)$//mgr, <<'END', 'network tree');
RANGE                   TYPE        CHILDREN  USED  ORGANIZATION  SPONSOR
10.0.0.0/8              pool        1         0.4%
  10.1.0.0/16           allocation  3         0.5%  ISP           ClientX
    10.1.2.0-10.1.2.99  assignment  0               SHOP          ClientX
END

is_deeply([ map {"$_->{level} $_->{used}"} @{ $t->ctl_json(qw(network tree 2001:db8:1::1)) }[ 1 .. 3 ] ],
	[ '1 1', '2 1', '3 0' ], 'as JSON');
is($t->ctl_json(qw(network show), $child)->{network}{parent}, $parent, 'network show');
is(scalar(grep { $_->{range} eq '2001:db8:1::/48' } @{ $t->ctl_json(qw(network list)) }), 3, 'network list');

my $whole = made($x, '11.0.0.0-11.0.2.255', 'ISP');

by_roid($x, delete => $whole)->expect(1000);
is(check($x, '11.0.1.0/24')->text('ipnetwork:ipRange/@avail'), 1, 'a delete frees the range');
$t->ctl(qw(pool remove 11.0.0.0-11.0.2.255));
is(create($x, '11.0.1.0/24', 'ISP')->code, 2306, 'a removed pool is closed at once');

my $wide = made($x, '10.8.0.0/16', ISP => 'allocation');

for my $high (0 .. 10) {
	$x->send_frame(command(create_body("10.8.$high.$_/32", 'SHOP'))) for 1 .. 91;
	$x->receive->expect(1000) for 1 .. 91;
}

$info = info($x, '10.8.0.0/16');
is($info->count('ipnetwork:childNetwork'), 1000, 'an info lists 1000 children');
is($info->reason, 'Only the first 1000 of its 1001 children are listed', 'and says that there are more');

$t->finish;
