#!/usr/bin/perl

# A lock or a hold on a domain cannot be sidestepped through its hosts, or through another domain.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(zones => [ 'example', 'co.example' ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub status  { my (@words) = @_; return $t->ctl(status => shift @words, domain => @words) }
sub address { my ($host, $part, $ip) = @_; return $x->host(update => $host, element("host:$part", addresses($ip)))->code }

create($x, $_)->expect(1000) for qw(bank.example other.example);
$x->host(create => $_, addresses('192.0.2.1'))->expect(1000) for qw(ns.bank.example www.bank.example ns.other.example);
$x->host(create => $_)->expect(1000) for qw(ns.example.net spare.example.net);
add($x, 'bank.example', name_servers(qw(ns.bank.example ns.other.example ns.example.net)))->expect(1000);
create($y, 'y.example', name_servers('www.bank.example'))->expect(1000);

my $before = published($t, example => 'bank.example');

status(qw(add bank.example serverUpdateProhibited));
is(address('ns.bank.example', add => '192.0.2.6'), 2304, 'locked: no new address for its name server');
is(address('www.bank.example', add => '192.0.2.6'), 2304, 'or for another host under it');
is($x->host(update => 'ns.bank.example', { extension => element('ttl:update', element('ttl:ttl', { for => 'A' }, 300)) })
	->code, 2304, 'no TTL');
is(rename_host($x, 'ns.bank.example', 'ns2.other.example')->code, 2304, 'no host leaves it');
is(rename_host($x, 'spare.example.net', 'mail.bank.example')->code, 2304, 'none comes');
is($x->host(create => 'mail.bank.example', addresses('192.0.2.6'))->code, 2304, 'or is created');
is($x->host(delete => 'www.bank.example')->code, 2304, 'or deleted');
is(rename_host($x, $_, "new-$_")->code, 2305, "$_ keeps its name") for qw(ns.other.example ns.example.net);
is(published($t, example => 'bank.example'), $before, 'so its records are as they were');

is($x->host(update => 'ns.bank.example', element('host:add', statuses(host => 'clientDeleteProhibited')))->code, 1000,
	'a status changes no record');
is(address('ns.other.example', add => '192.0.2.2'), 1000, "another domain's host keeps its own addresses");

status(qw(remove bank.example serverUpdateProhibited));
is(rename_host($x, 'ns.example.net', 'ns2.example.net')->code, 1000, 'unlocked');

$t->ctl('set', 'review-host=create,update');
$x->host(create => 'mail.bank.example', addresses('192.0.2.6'))->expect(1001);
rename_host($x, 'ns2.example.net', 'ns3.example.net')->expect(1001);
status(qw(add bank.example serverUpdateProhibited));
like($t->try_ctl(qw(review approve host), $_)->{stderr}, qr/serverUpdateProhibited/, "a lock stops what was held: $_")
	for qw(mail.bank.example ns2.example.net);
$t->ctl('set', 'review-host=');

status(qw(add bank.example serverHold));
is(published($t, example => 'bank.example'), '', 'on hold: nothing at or below it');
is(published($t, example => 'y.example'), 'y.example NS www.bank.example', 'its users stay');
status(qw(remove bank.example serverHold));
like(published($t, example => 'bank.example'), qr/www.bank.example A 192.0.2.1/, 'the glue comes back');

create($x, 'shop.co.example')->expect(1000);
$x->host(create => 'www.shop.co.example', addresses('192.0.2.1'))->expect(1000);
add($y, 'y.example', name_servers('www.shop.co.example'))->expect(1000);
isnt(published($t, example => 'shop.co.example'), '', 'the zone above has glue too');
status(qw(add shop.co.example serverHold));
is(published($t, example => 'shop.co.example'), '', 'and drops it');

my @locks = statuses(domain => map {"client${_}Prohibited"} qw(Delete Update Transfer));

add($y, 'y.example', @locks, statuses(domain => 'clientHold'))->expect(1000);
is(remove($y, 'y.example', @locks, name_servers('www.bank.example'))->code, 2304, "a client's unlock changes nothing else");
is(remove($y, 'y.example', statuses(domain => 'clientHold'))->code, 2304, 'and other statuses do not go without it');
is(remove($y, 'y.example', @locks)->code, 1000, 'but they go with it');
is(info($y, 'y.example')->statuses, 'clientHold', 'those that were named');

$t->finish;
