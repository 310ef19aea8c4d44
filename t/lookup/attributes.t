#!/usr/bin/perl

# Look-ups where name servers are attributes of domains, and in a repository without its indexes.

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(whois_fields);

my $t = Harness->new(settings => ['host-model=attributes'])->run_public;
my $x = $t->session('ClientX');

sub server {
	my ($name, @addresses) = @_;

	return element('domain:hostAttr', element('domain:hostName', $name),
		map { element('domain:hostAddr', { ip => /:/ ? 'v6' : 'v4' }, $_) } @addresses);
}

sub found    { my ($query) = @_; return $t->rdap($query)->{json} }
sub hosts_at { my ($ip) = @_; return join ' ', map { $_->{ldhName} } @{ found("nameservers?ip=$ip")->{nameserverSearchResults} // [] } }

# Back to format 1: a later field of a message overrides an earlier one.
$t->redis->command(APPEND => '{TEST}config', "\x08\x01");
$t->redis->command(SET => '{TEST}version', 'format-1');

$x->contact(create => 'owner', contact_data())->expect(1000);
create($x, 'a.example', element('domain:ns', server(qw(ns.a.example 192.0.2.1 2001:db8::1)), server('ns.example.net')))->expect(1000);
create($x, 'b.example', element('domain:ns', server(qw(ns.a.example 192.0.2.2))))->expect(1000);

my $roid = $x->contact(info => 'owner')->text('contact:roid');
my $glue = { v4 => ['192.0.2.1'], v6 => ['2001:db8::1'] };

is_deeply(found('domain/a.example')->{nameservers}, [ { objectClassName => 'nameserver', ldhName => 'ns.a.example', ipAddresses => $glue },
	{ objectClassName => 'nameserver', ldhName => 'ns.example.net' } ], 'all glue, and no handle or status');
is_deeply(found('nameserver/ns.a.example')->{ipAddresses}, $glue, 'a name server is what its own domain says');
is(found("nameserver/$_")->{errorCode}, 404, "no $_") for qw(ns.example.net other.a.example ns.free.example);
is(whois_fields($t->whois('ns.a.example'))->{'IP Address'}, "192.0.2.1\n2001:db8::1", 'in WHOIS too');

like(join(' ', map { ref() ? @$_ : $_ } @{ found($_) }{qw(errorCode description)}), qr/^501 .*"eppctl migrate"/, "$_ needs an index")
	for 'nameservers?ip=192.0.2.1', "entity/$roid";
is(found('entity/ClientX')->{handle}, 'ClientX', 'a registrar needs none');

$t->ctl('migrate');
is(found("entity/$roid")->{handle}, $roid, 'a migration indexes contacts');
is(hosts_at('192.0.2.1') . '|' . hosts_at('192.0.2.2'), 'ns.a.example|', 'and the addresses that are glue');

$x->domain(delete => 'a.example')->expect(1000);
is(hosts_at('192.0.2.1'), '', 'which go with their domain');

$t->finish;
