#!/usr/bin/perl

# RFC 5731 1.1: a repository whose name servers are attributes of domains.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new(settings => ['host-model=attributes'])->run;
my $x = $t->session('ClientX');

sub server {
	my ($name, @addresses) = @_;

	return element('domain:hostAttr', element('domain:hostName', $name),
		addresses(@addresses) =~ s/host:addr/domain:hostAddr/gr);
}

sub create {
	my (@servers) = @_;

	return $x->domain(create => 'a.example', element('domain:ns', @servers), auth_info('domain'))->code;
}

sub update {
	my (%servers) = @_;

	return $x->domain(update => 'a.example',
		map { element("domain:$_", element('domain:ns', $servers{$_})) } sort keys %servers)->code;
}

sub servers { return join ' ', $x->domain(info => 'a.example')->texts('domain:hostAttr/*') }

is($x->greeting->count('epp:objURI[contains(., "host")]'), 0, 'hosts are not offered');
is($x->host(create => 'ns.example.net')->code, 2307, 'nor served');

is(create(element('domain:hostObj', 'ns.example.net')), 2306, 'a host object');
is(create(server('ns.a.example')), 2306, 'no glue under the domain itself');
is(create(server('ns.example.net', '192.0.2.1')), 2306, 'glue outside the zones');
is(create(server('ns.a.example', '10.0.0.1')), 2306, 'a private address');
is(create(server('ns.a.example', '192.0.2')), 2005, 'a malformed address');
is(create(server('ns_1.example.net')), 2005, 'a malformed name');
is(create(server('ns.example.net'), server('NS.example.net')), 2306, 'a name twice');
is(create(server('NS.a.example', '192.0.2.1', '2001:DB8:0::1'), server('ns.example.net')), 1000, 'create');
is(servers(), 'ns.a.example 192.0.2.1 2001:db8::1 ns.example.net', 'info');

is(update(add => server('ns.a.example', '192.0.2.2')), 2306, 'adding a name that is there');
is(update(rem => server('ns.example.org')), 2306, 'removing one that is not');
is(update(rem => server('ns.a.example'), add => server('ns.a.example', '192.0.2.2')), 1000, 'new glue');
is(servers(), 'ns.example.net ns.a.example 192.0.2.2', 'replaces the old');

like($t->try_ctl(qw(set host-model=objects))->{stderr}, qr/once there are domains/, 'the model is fixed now');
is($x->domain(delete => 'a.example')->code, 1000, 'attributes do not block a delete');

$t->finish;
