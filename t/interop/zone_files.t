#!/usr/bin/perl

# eppctl zone export, judged by named-checkzone and by NSD.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use SecDNS qw(ds_data secdns_update);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until write_file);

my $t = Harness->new(zones => [ 'example', [ qw(co.example name-servers=ns.co.example/192.0.2.9), 'ds=1/13/2/' . 'AB' x 32 ] ])->run;
my $x = $t->session('ClientX');

# What named-checkzone objects to. It looks nothing up.
sub faults {
	my ($registry) = @_;

	$registry->ctl(qw(zone export example -o), $t->path('example.zone'));

	my $done = capture([ qw(named-checkzone -i local -k fail example), $t->path('example.zone') ]);

	return ($done->{stdout} . $done->{stderr}) =~ s/\A.*loaded serial \d+\nOK\n\z//r;
}

my $thin = Harness->new(settings => ['host-model=attributes'])->run;

is(faults($thin), '', 'a zone that was only added gives a valid file');
create($thin->session('ClientY'), 'a.example', element('domain:ns',
	element('domain:hostAttr', element('domain:hostName', 'ns.a.example'), element('domain:hostAddr', '192.0.2.1'))))->expect(1000);
is(faults($thin), '', 'host attributes');
$thin->stop;

$t->ctl(qw(zone set example name-servers=A.nic.example/192.0.2.1/2001:db8::1), qw(hostmaster=dns.team@example.net ttl=2h));
create($x, 'own.example')->expect(1000);
$x->host(create => 'ns.own.example', addresses(qw(192.0.2.10 2001:db8::10)))->expect(1000);
create($x, 'held.example', name_servers('ns.own.example'))->expect(1000);
add($x, 'held.example', statuses(domain => 'clientHold'))->expect(1000);
$x->domain(update => 'own.example', element('domain:add', name_servers('ns.own.example')), secdns_update(add => ds_data()))->expect(1000);
is(faults($t), '', 'host objects, DS records and a zone below');

# On 127.0.0.1, free_port() itself holds the UDP port.
my $port = free_port();
my $nsd = Test::Nginx::EPP::Process->start([ qw(nsd -d -c), write_file($t->path('nsd.conf'), <<"END") ],
server:
    ip-address: 127.0.0.2\@$port
    username: ""
    zonesdir: "@{[ $t->path('') ]}"
    database: ""
    pidfile: ""
    zonelistfile: "zone.list"
    xfrdfile: ""
    xfrdir: "."
remote-control:
    control-enable: no
zone:
    name: example
    zonefile: example.zone
END
	stdout => $t->path('nsd.log'));

sub dig { my (@question) = @_; return capture([ qw(dig -r @127.0.0.2 +norec +tries=1 +time=5 -p), $port, @question ])->{stdout} }

wait_until('nsd', sub {
	$nsd->is_running or die read_file($t->path('nsd.log'));
	return dig(qw(example SOA)) =~ /NOERROR/;
});
like(dig(qw(www.own.example A)), qr/AUTHORITY SECTION.*NS\s+ns\.own\.example.*ADDITIONAL SECTION.*192\.0\.2\.10/s,
	'a name server refers to the domain, with glue');
like(dig(qw(held.example NS)), qr/NXDOMAIN/, 'and does not know one on hold');
$nsd->stop;

$t->finish;
