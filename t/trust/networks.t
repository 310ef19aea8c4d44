#!/usr/bin/perl

# Networks: authority ends with a transfer, locks and holds reach through the tree, and what is accepted is published.

use strict;
use warnings;

use Test::More;

use Backup qw(vacant_twin);
use Harness;
use Lifecycle qw(published);
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(auth_info);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new->run;

$t->ctl(qw(pool add 10.0.0.0/8));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

organization($x, $_) for qw(ISP SHOP);
organization($y, 'RIVAL');

sub status { my (@words) = @_; return $t->ctl(status => shift @words, network => @words) }
sub served { my ($range, $host) = @_; return delegation($range, $host // 'ns.example.net') }
sub names  { my ($zone) = @_; return join ' ', published($t, $zone, $zone) =~ /(\S+)\.\Q$zone\E (?:NS|CNAME)/g }

subtest 'organizations' => sub {
	my $roid = made($y, '10.0.0.0/24', 'RIVAL');

	is(create($y, '10.0.1.0/24', 'ISP')->code, 2201, "a create cannot name another registrar's");
	is(update($y, $roid, chg => net(organization => 'ISP'))->code, 2201, 'nor an update');

	$y->contact(transfer => 'SHOP', auth_info('contact'), { op => 'request' })->expect(1001);
	is(create($x, '10.0.1.0/24', 'SHOP')->code, 2304, 'nor one that is on its way to another');
	$x->contact(transfer => 'SHOP', { op => 'reject' })->expect(1000);
};

subtest 'a transfer' => sub {
	my $roid = made($x, '10.1.0.0/16', ISP => 'allocation');

	made($x, '10.1.0.0/24', 'SHOP');
	by_roid($y, transfer => $roid, { op => 'request' })->expect(1001);
	is(create($x, '10.1.1.0/24', SHOP => 'allocation')->code, 2304, 'takes no new child while it is pending');
	is(check($x, '10.1.1.0/24')->text('ipnetwork:reason'), 'Its parent is being transferred', 'as a check says');
	by_roid($x, transfer => $roid, { op => 'approve' })->expect(1000);
	is(info($x, '10.1.0.0/24')->text('ipnetwork:clID'), 'ClientX', 'the earlier children stay');
	is($y->contact(info => 'ISP')->code, 1000, 'the new sponsor can read its organization');
};

subtest 'locks' => sub {
	my $top = made($x, '10.2.0.0/16', ISP => 'allocation');
	my $middle = made($x, '10.2.0.0/22', ISP => 'allocation', served('10.2.0.0/22'));
	my $inner = made($x, '10.2.1.0/24', SHOP => 'allocation', served('10.2.1.0/24', 'inner.example.net'));
	my $before = published($t, ('2.10.in-addr.arpa') x 2);

	status(add => $middle, 'serverUpdateProhibited');
	is(create($x, '10.2.2.0/24', SHOP => 'assignment', served('10.2.2.0/24'))->code, 2304, 'no new child');
	is(create($x, '10.2.1.0/24', ISP => 'assignment', served('10.2.1.0/24'))->code, 2304, 'no delegation further down');
	is(update($x, $inner, add => ds('10.2.1.0/24', 1))->code, 2304, "no change to a child's");
	is(by_roid($x, delete => $inner)->code, 2304, 'nor its end');
	is(update($x, $top, add => served('10.2.0.0/16'))->code, 2304, 'none above it that would hide it');
	is(published($t, ('2.10.in-addr.arpa') x 2), $before, 'so its records are as they were');

	is(update($x, $inner, chg => net(asn => 64_496))->code, 1000, 'what is not DNS can change');
	is(update($x, $top, add => served('10.2.4.0/24'))->code, 1000, 'and the DNS beside it');
	status(remove => $middle, 'serverUpdateProhibited');
	is(update($x, $inner, add => ds('10.2.1.0/24', 1))->code, 1000, 'unlocked');

	status(add => $top, 'serverTransferProhibited');
	is(by_roid($y, transfer => $inner, { op => 'request' })->code, 2304, 'a network that may not move does not move in parts');
};

subtest 'holds' => sub {
	my $outer = made($x, '10.3.0.0/22', ISP => 'allocation', served('10.3.0.0-10.3.2.3'));
	my @inner = map { made($x, $_, SHOP => 'assignment', served($_)) } qw(10.3.1.0/24 10.3.2.2/31);

	status(add => $_, 'serverHold') for @inner;
	is(names('3.10.in-addr.arpa'), '0-3.2 0.2 0 1.2', "a parent's delegation does not stand in for a held child");
	status(remove => $_, 'serverHold') for @inner;
	status(add => $outer, 'serverHold');
	is(names('3.10.in-addr.arpa'), '', "nor a child's for a held parent");
};

subtest 'an update obeys the rules of a create' => sub {
	my @twins = map { made($x, '10.4.0.0/24', @$_) } [qw(ISP allocation)], [qw(SHOP allocation)], [qw(SHOP assignment)];

	is(update($x, $twins[1], chg => net(organization => 'ISP'))->code, 2302, "its parent's organization");
	is(update($x, $twins[0], chg => net(organization => 'SHOP'))->code, 2302, "its child's");
	is(update($x, $twins[2], chg => net(allocType => 'allocation'))->code, 2302, "its parent's type");
	is(update($x, $twins[2], chg => net(organization => 'ISP'))->code, 1000, 'what differs still');
};

subtest 'a DS record is for one name' => sub {
	my $roid = made($x, '10.5.0.0/16', ISP => 'assignment', served('10.5.0.0-10.5.2.9'));

	is(update($x, $roid, add => ds($_, 1))->code, 2306, "not for $_") for qw(10.5.0.0/23 10.5.0.0/25 10.5.2.0-10.5.2.4);
	is(update($x, $roid, add => ds('10.5.1.0/24', 1, 'ABCD'))->code, 2306, 'nor with a digest that no name server would load');
	is(update($x, $roid, add => ds('10.5.1.0/24', 1) . ds('10.5.2.0-10.5.2.9', 2))->code, 1000, 'but for each name');
	is(update($x, $roid, rem => served('10.5.0.0-10.5.2.9'), add => served('10.5.0.0/16'))->code, 2306,
		'which a new delegation must keep');
};

subtest 'what was stored before those rules' => sub {
	my $old = vacant_twin($t);
	my $dump = $t->ctl('dump') =~ s{"range":"10.5.1.0/24","key_tag"}{"range":"10.5.0.0/23","key_tag"}r
		=~ s/("key_tag":2,.*?"digest":")\w+/${1}ABCD/r;

	$old->ctl(load => write_file($t->path('dump'), $dump));
	is($old->try_ctl('verify')->{status}, 0, 'loads and verifies');
	is(join(' ', $old->ctl(qw(zone export 5.10.in-addr.arpa)) =~ /^(;?).*\tDS\t/mg), '; ; ;', 'is published as comments');

	my $sponsor = $old->run->session('ClientX');

	is(update($sponsor, info($sponsor, '10.5.0.0/16')->text('ipnetwork:roid'), add => served('10.5.9.0/24'))->code, 1000,
		'and stops no other change');
};

subtest 'a delegation of a whole zone that is served' => sub {
	my $roid = made($x, '10.6.0.0/16', ISP => 'assignment', served('10.6.0.0/16'));

	$t->ctl(qw(zone add), $_) for qw(10.in-addr.arpa 6.10.in-addr.arpa);
	is(names('6.10.in-addr.arpa'), join(' ', sort { $a cmp $b } 0 .. 255), 'is published in its parts');
	is(update($x, $roid, add => ds('10.6.0.0/16', 1))->code, 2306, "and takes no DS for the operator's name");
};

$t->finish;
