#!/usr/bin/perl

# TTLs (RFC 9803).

use strict;
use warnings;

use Test::More;

use Harness;
use SecDNS qw(ds_data);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $x = $t->session('ClientX');

sub ttls {
	my ($verb, %seconds) = @_;

	return element("ttl:$verb", map { element('ttl:ttl', { for => $_ }, $seconds{$_}) } sort keys %seconds);
}

sub update {
	my ($kind, $name, %seconds) = @_;

	return $x->object($kind, update => $name, { extension => ttls(update => %seconds) })->code;
}

# As "TYPE=SECONDS", or "TYPE=SECONDS/MIN/DEFAULT/MAX".
sub shown {
	my ($kind, $name, %attributes) = @_;
	my $info = $x->object($kind, info => $name, { extension => element('ttl:info', \%attributes) });
	my @shown;

	for my $ttl ($info->expect(1000)->nodes('ttl:ttl')) {
		push @shown, $ttl->getAttribute('for') . '=' . join '/', $ttl->textContent,
			map { $ttl->getAttribute($_) // () } qw(min default max);
	}

	return "@shown";
}

sub published {
	my ($harness) = @_;
	my %seconds = reverse $harness->ctl(qw(zone export example)) =~ /a\.example\.\s+(\d+)\s+IN\s+(\w+)/g;

	return join ' ', map {"$_=$seconds{$_}"} sort keys %seconds;
}

$x->domain(create => 'a.example', auth_info('domain'),
	{ extension => ttls(create => NS => 7200, DS => 300) . element('secDNS:create', ds_data()) })->expect(1000);
$x->host(create => 'ns.a.example', addresses('192.0.2.1', '2001:db8::1'),
	{ extension => ttls(create => AAAA => 172_800) })->expect(1000);
$x->domain(update => 'a.example', element('domain:add', name_servers('ns.a.example')))->expect(1000);

is(published($t), 'A=3600 AAAA=172800 DS=300 NS=7200', 'zone file');
is(shown(domain => 'a.example'), 'NS=7200 DS=300', 'domain info');
is(shown(host => 'ns.a.example'), 'AAAA=172800', 'host info');
is(shown(host => 'ns.a.example', policy => 'true'), 'A=/300/3600/172800 AAAA=172800/300/3600/172800', 'policy');
is($x->domain(info => 'a.example')->count('ttl:infData'), 0, 'only on request');

is(update(domain => 'a.example', NS => 299), 2004, 'below the bounds');
is(update(domain => 'a.example', DS => 600, NS => 172_801), 2004, 'above them');
is(update(domain => 'a.example', $_ => 600), 2306, "no $_ for a domain") for qw(A DNAME custom);
is(update(host => 'ns.a.example', NS => 600), 2306, 'no NS for a host');
is($x->domain(update => 'a.example', { extension => element('ttl:update',
	element('ttl:ttl', { for => 'NS' }, 600) x 2) })->code, 2001, 'a type twice');
is($x->contact(create => 'owner', contact_data(), { extension => ttls(create => A => 600) })->code, 2103,
	'none for a contact');
is(shown(domain => 'a.example'), 'NS=7200 DS=300', 'refusals change nothing');

is(update(domain => 'a.example', NS => ''), 1000, 'an empty value');
is(published($t), 'A=3600 AAAA=172800 DS=300 NS=3600', 'brings back the default');

$t->ctl(qw(zone set example ttl-min=10m ttl-max=1d));
is(published($t), 'A=3600 AAAA=86400 DS=600 NS=3600', 'narrower bounds hold for older values');
like($t->try_ctl(qw(zone set example ttl-min=2d))->{stderr}, qr/above ttl-min/, 'bounds in order');

$t->ctl(qw(zone set example ttl-min=0 ttl=2d review=update));
update(domain => 'a.example', NS => 0);
is(shown(domain => 'a.example', policy => 1), 'NS=/0/172800/172800 DS=300/0/172800/172800',
	'held for review; the bounds include the default');
$t->ctl(qw(review approve domain a.example));
like(published($t), qr/NS=0/, 'approved');

$t->ctl(qw(set ttl=off));
is(published($t), 'A=172800 AAAA=172800 DS=172800 NS=172800', 'off');
$t->ctl(qw(set ttl=on));

$x->host(update => 'ns.a.example', element('host:rem', addresses('192.0.2.1', '2001:db8::1')),
	element('host:chg', name_of(host => 'ns.example.net')))->expect(1000);
is(shown(host => 'ns.example.net', policy => 1), '', 'an external host has no records');
is(update(host => 'ns.example.net', A => 600), 2306, 'and takes no TTL');

my $attributes = Harness->new(settings => ['host-model=attributes'])->run;

$attributes->session('ClientX')->domain(create => 'a.example',
	element('domain:ns', element('domain:hostAttr', element('domain:hostName', 'ns.a.example'),
		element('domain:hostAddr', '192.0.2.1'))),
	auth_info('domain'), { extension => ttls(create => A => 900) })->expect(1000);
is(published($attributes), 'A=900 NS=3600', 'with host attributes, glue has the TTL of its domain');

$t->finish;
