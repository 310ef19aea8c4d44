#!/usr/bin/perl

# The names of a zone's own servers are the operator's, and a host belongs where its name lies.

use strict;
use warnings;

use Test::More;

use Backup qw(contents vacant_twin);
use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub sponsor { my ($host) = @_; return $y->host(info => $host)->text('host:clID') }
sub glue    { my ($session, $host) = @_; return $session->host(update => $host, element('host:add', addresses('192.0.2.7')))->code }

subtest "the operator's servers" => sub {
	create($x, 'early.example')->expect(1000);
	$x->host(create => $_, addresses('203.0.113.6'))->expect(1000) for qw(a.early.example b.early.example);
	add($x, 'early.example', name_servers(qw(a.early.example b.early.example)))->expect(1000);
	$t->ctl(qw(zone set example), 'name-servers=A.nic.example/192.0.2.1,a.early.example/192.0.2.2');
	$t->ctl(qw(zone add test), 'name-servers=dns.example,b.early.example/192.0.2.3');

	is($y->domain(check => 'nic.example')->text('domain:reason'), 'Reserved', 'the name that holds one is reserved');
	is(create($y, $_)->code, 2306, "no create of $_") for qw(nic.example dns.example);
	is(join(', ', grep {/ A /} split /, /, published($t, example => 'early.example')),
		'a.early.example A 192.0.2.2, b.early.example A 192.0.2.3', "whatever is registered, they have the operator's addresses");

	my $token = $t->ctl_json(qw(token issue nic.example))->{token};

	is($y->domain(create => 'nic.example', auth_info('domain'),
		{ extension => element('allocationToken:allocationToken', $token) })->code, 1000, 'a token releases it');
};

subtest 'hosts that are older than their zone' => sub {
	$y->host(create => "$_.late")->expect(1000) for qw(ns.shop ns2.shop ns.none ns.shop.co);
	$y->host(update => 'ns2.shop.late', element('host:add', statuses(host => 'clientUpdateProhibited')))->expect(1000);
	create($y, 'user.example', name_servers(qw(ns2.shop.late ns.none.late)))->expect(1000);
	$t->ctl(qw(zone add late review=create));

	is(glue($y, 'ns.shop.late'), 2303, 'take no address before their domain exists');
	is(add($y, 'user.example', name_servers('ns.shop.late'))->code, 2306, 'and no new link');

	create($x, 'shop.late')->expect(1001);
	is(sponsor('ns.shop.late'), 'ClientY', 'a create under review gives no hold on them');
	$t->ctl(qw(review approve domain shop.late));

	is(sponsor('ns.shop.late'), 'ClientX', "then they are the domain's");
	is(join(' ', sort(info($x, 'shop.late')->texts('domain:host'))), 'ns.shop.late ns2.shop.late', 'which lists them');
	is($x->domain(delete => 'shop.late')->code, 2305, 'and cannot leave them behind');
	is(glue($y, 'ns.shop.late'), 2201, 'their creator has no say');
	is(glue($x, 'ns.shop.late'), 1000, 'the sponsor has');
	is($x->host(update => 'ns2.shop.late', element('host:rem', statuses(host => 'clientUpdateProhibited')))->code, 1000,
		'also over one that is in use without an address');

	add($x, 'shop.late', name_servers('ns.shop.late'))->expect(1000);
	is(published($t, late => 'shop.late'), 'ns.shop.late A 192.0.2.7, shop.late NS ns.shop.late', 'they have glue');

	transfer($y, 'shop.late', 'request')->expect(1001);
	like($y->host(info => 'ns2.shop.late')->statuses, qr/pendingTransfer/, 'and move with the domain');

	$t->ctl(qw(zone add co.late));
	create($x, 'shop.co.late')->expect(1000);
	is(info($x, 'shop.co.late')->text('domain:host'), 'ns.shop.co.late', 'a zone below takes its hosts from the zone above');
};

subtest 'more of them than a domain can list' => sub {
	$y->host(create => "h$_.many.crowded")->expect(1000) for 1 .. 502;
	$t->ctl(qw(zone add crowded));
	create($x, 'many.crowded')->expect(1000);

	my %listed = map { $_ => 1 } info($x, 'many.crowded')->texts('domain:host');
	my ($extra) = grep { !$listed{$_} } map {"h$_.many.crowded"} 1 .. 502;

	is(scalar keys %listed, 500, 'the list stays bounded');
	is(glue($x, $extra), 2306, 'one that is not on it takes no address');
	is($x->host(delete => $extra)->code, 1000, "but is the sponsor's all the same");
};

my $copy = vacant_twin($t);

$copy->ctl(load => write_file($t->path('dump'), $t->ctl('dump')));
is_deeply(contents($copy->ctl('dump')), contents($t->ctl('dump')), 'a dump carries them all');
is($copy->try_ctl('verify')->{status}, 0, 'soundly');

$t->finish;
