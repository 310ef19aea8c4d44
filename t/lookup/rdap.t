#!/usr/bin/perl

# RDAP (RFC 7480, 9082, 9083, 8056): domains, name servers, registrars and errors, as EPP changes them.

use strict;
use warnings;
use utf8;

use Test::More;

use Harness;
use Lifecycle;
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(entity events vcard);
use Test::Nginx::EPP::Process qw(capture);

my $t = Harness->new(zones => [ 'example', [qw(held review=create)] ])->run_public;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $base = 'https://127.0.0.1:' . $t->port(1) . '/rdap/';

sub found     { my ($query) = @_; return $t->rdap($query)->{json} }
sub status_of { my ($query) = @_; return join ', ', @{ found($query)->{status} } }
sub hosts_at  { my ($ip) = @_; return join ' ', map { $_->{ldhName} } @{ found("nameservers?ip=$ip")->{nameserverSearchResults} // [] } }

$x->host(create => 'ns.example.net')->expect(1000);
$x->domain(create => 'a.example', name_servers('ns.example.net'), auth_info(domain => 'a-Secret-9'),
	secdns_create(ds_data()))->expect(1000);
$x->host(create => 'ns.a.example', addresses(qw(192.0.2.1 2001:db8::1 192.0.2.10)))->expect(1000);

subtest 'a domain' => sub {
	my ($got, $info) = ($t->rdap('domain/A.Example.?ignored=1'), info($x, 'a.example'));
	my $domain = $got->{json};
	my $events = events($domain);

	is("@$got{status} @{ $got->{headers} }{qw(content-type access-control-allow-origin)}", '200 application/rdap+json *', 'headers');
	is("@$domain{qw(objectClassName ldhName handle)}", 'domain a.example ' . $info->text('domain:roid'), 'in any case, with a dot');
	is_deeply($domain->{status}, [ 'active', 'add period' ], 'status');
	cmp_ok(abs(seconds(delete $events->{'last update of RDAP database'}) - seconds(now($t))), '<', 60, 'the time of the answer');
	is_deeply($events, { registration => $info->text('domain:crDate'), expiration => $info->text('domain:exDate') },
		'no event that has not happened');
	is_deeply($domain->{nameservers}, [ { objectClassName => 'nameserver', ldhName => 'ns.example.net' } ], 'name servers');
	is_deeply($domain->{secureDNS}{dsData}, [ { keyTag => 12_345, algorithm => 16, digestType => 2, digest => 'AB' x 32 } ], 'DS');
	ok($domain->{secureDNS}{delegationSigned}, 'signed');
	is_deeply($domain->{links}, [ { value => $got->{url}, rel => 'self', href => "${base}domain/a.example",
		type => 'application/rdap+json' } ], 'its link');
	is_deeply($domain->{rdapConformance}, ['rdap_level_0'], 'conformance');
	unlike($got->{body}, qr/icann|Secret/i, 'nothing of ICANN, and no authInfo');
};

subtest 'internationalized names' => sub {
	create($x, 'xn--bcher-kva.example')->expect(1000);
	$x->host(create => 'xn--caf-dma.xn--bcher-kva.example', addresses('192.0.2.2'))->expect(1000);

	is(join(' ', @{ found("domain/$_") }{qw(ldhName unicodeName)}), 'xn--bcher-kva.example bücher.example', 'a domain')
		for 'bücher.example', 'BÜCHER.example', "bu\x{308}cher.example", 'XN--BCHER-KVA.example';
	is(found('nameserver/café.xn--bcher-kva.example')->{unicodeName}, 'café.bücher.example', 'labels of both kinds');
	ok(!found('domain/bücher.example')->{secureDNS}{delegationSigned}, 'unsigned');
};

subtest 'name servers' => sub {
	my $host = found('nameserver/NS.a.example');

	is("@$host{qw(objectClassName handle)}", 'nameserver ' . $x->host(info => 'ns.a.example')->text('host:roid'), 'by name');
	is_deeply($host->{ipAddresses}, { v4 => [qw(192.0.2.1 192.0.2.10)], v6 => ['2001:db8::1'] }, 'glue');
	is(status_of('nameserver/ns.example.net'), 'active, associated', 'linked');
	is(hosts_at($_), 'ns.a.example', "by $_") for '192.0.2.1', '2001:DB8:0::1', '2001%3Adb8%3A%3A1&x=y';

	rename_host($x, 'ns.a.example', 'dns.a.example', element('host:rem', addresses('192.0.2.10')))->expect(1000);
	is(hosts_at('192.0.2.1') . '|' . hosts_at('192.0.2.10'), 'dns.a.example|', 'the index follows an update');

	$x->host(create => "n$_.a.example", addresses('192.0.2.3'))->expect(1000) for 1 .. 51;

	my $many = found('nameservers?ip=192.0.2.3');

	is(scalar @{ $many->{nameserverSearchResults} }, 50, 'a search is bounded');
	like($many->{notices}[0]{type}, qr/^result set truncated/, 'and says so');
	$x->host(delete => 'n1.a.example')->expect(1000);
	ok(!found('nameservers?ip=192.0.2.3')->{notices}, 'only then');
};

subtest 'registrars' => sub {
	is(vcard(found('entity/ClientX'))->{fn}, 'ClientX', 'one without details');
	is($t->rdap('entity/9994')->{status}, 404, 'no IANA id yet');

	utf8::encode(my $name = qq{name=Søn & "Co" A/S <b>\\\x{2028}});
	$t->ctl(qw(registrar set ClientX iana-id=9994 phone=+31.152000000 allow=127.0.0.1), $name);

	is(found("entity/$_")->{handle}, '9994', 'by IANA id, id or name') for 9994, 'ClientX', 'clientx', qq{SØN & "co" a/s <b>\\\x{2028}};

	my $got = $t->rdap('entity/9994');

	is(vcard($got->{json})->{fn}, qq{Søn & "Co" A/S <b>\\\x{2028}}, 'text stays text');
	unlike($got->{body}, qr/[<>]|\xe2\x80\xa8|allow|sessions/, 'escaped, and without private settings');
	$t->ctl(qw(registrar set ClientX iana-id=));
	is($t->rdap('entity/9994')->{status}, 404, 'a change shows at once');
};

subtest 'time is applied on reading' => sub {
	$t->ctl(qw(status add domain a.example serverHold --reason), 'Court order 17');
	unlike($t->rdap('domain/a.example')->{body}, qr/Court/, "the operator's reason is not shown");
	advance($t, '6d');
	$y->domain(transfer => 'a.example', auth_info(domain => 'a-Secret-9'), { op => 'request' })->expect(1001);
	is(status_of('domain/a.example'), 'server hold, pending transfer', 'a pending transfer');
	is(status_of('nameserver/dns.a.example'), 'pending transfer', 'and its host');

	advance($t, '5d');
	is(entity(found($_), 'registrar')->{handle}, 'ClientY', "$_ has moved") for 'domain/a.example', 'nameserver/dns.a.example';
	is(events(found('domain/a.example'))->{transfer}, info($y, 'a.example')->text('domain:trDate'), 'with its event');
	is(events(found('domain/a.example'))->{'last changed'}, info($y, 'a.example')->text('domain:upDate'), 'and the last change');

	create($x, 'gone.example')->expect(1000);
	advance($t, '6d');
	$x->domain(delete => 'gone.example')->expect(1001);
	is(status_of('domain/gone.example'), 'pending delete, inactive, redemption period', 'redemption');
	advance($t, '31d');
	is(status_of('domain/gone.example'), 'pending delete, inactive', 'no status twice');
	advance($t, '5d');
	is($t->rdap('domain/gone.example')->{status}, 404, 'purged');

	create($x, 'a.held')->expect(1001);
	is(status_of('domain/a.held'), 'pending create, inactive', 'under review');
};

subtest 'errors' => sub {
	my %queries = (
		400 => [ '', 'nonsense', 'domain/', 'domain/a..b', 'domain/a_b.example', 'domain/a.example/x', 'domain/%ff',
			'domain/a%0Ab', 'domain/☃☃.xn--0', 'domain/' . 'a' x 2000, 'entity/', 'help/me', 'ip/10.0.0.0/33', 'ip/x',
			'nameservers?ip=', 'nameservers?ip=192.0.2.0/24', 'nameservers?ip=192.0.2.1%00' ],
		404 => [ qw(domain/free.example domain/example domain/test.invalid domain/not-a-domain.invalid
			nameserver/no.a.example nameserver/no.example.net entity/NOBODY entity/C1-TEST nameservers?ip=192.0.2.99 ip/10.0.0.1) ],
		501 => [ qw(domains?name=a* domains?nsIp=192.0.2.1 nameservers?name=ns* entities?fn=a* autnum/1) ],
	);

	for my $status (sort keys %queries) {
		for my $query (@{ $queries{$status} }) {
			my $got = $t->rdap($query);

			is(join(' ', $got->{status}, @{ $got->{headers} }{qw(content-type access-control-allow-origin)}, $got->{json}{errorCode},
				ref $got->{json}{description}, @{ $got->{json}{rdapConformance} }),
				"$status application/rdap+json * $status ARRAY rdap_level_0", $query =~ s/[^ -~]/?/gr =~ s/a{99,}/a.../r);
		}
	}

	my $post = $t->rdap('domain/a.example', method => 'POST');

	is("$post->{json}{errorCode} $post->{headers}{allow}", '405 GET, HEAD', 'POST');
};

for my $query (qw(domain/a.example nameserver/ns.example.net entity/ClientX help domain/free.example)) {
	my ($head, $get) = map { $t->rdap($query, method => $_) } qw(HEAD GET);

	is("$head->{status} @{ $head->{headers} }{qw(content-length access-control-allow-origin)}",
		"$get->{status} ${\ length $get->{body}} *", "HEAD $query");
}

like(found('help')->{notices}[0]{description}[0], qr{domain/NAME}, 'help');

for my $version (qw(1.1 2)) {
	like(capture([ qw(curl -sS --noproxy *), "--http$version", '--cacert', $t->registry->path('ca.pem'), '-H', 'Host: other.example',
		'-w', '%{http_version}', "${base}domain/a.example" ])->{stdout}, qr/"href":"\Q${base}\Edomain.*\n\Q$version\E\z/,
		"curl over HTTP/$version, and links that do not depend on Host");
}

$t->finish;
