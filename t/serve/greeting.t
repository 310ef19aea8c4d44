#!/usr/bin/perl

# The greeting: what it offers, and the data collection policy.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run(<<'EOF');
server {
    %%SERVER_0%%
}

server {
    %%SERVER_1%%

    epp_server_name  "Smith & <Sons>";
    epp_dcp          access=personal purpose=prov,contact recipient=ours retention=legal;
    epp_dcp          purpose=other recipient=ours retention=none expiry=P1Y;
}
EOF

my %uri = namespaces();

sub policy {
	my ($greeting) = @_;

	return join ' ', map { $_->localname } $greeting->nodes('epp:dcp//*[not(*)]');
}

sub objects {
	my ($greeting) = @_;

	return join ' ', map {/(\w+)-1\.0$/} $greeting->texts('epp:objURI');
}

my $x = $t->client('ClientX');
my $greeting = $x->greeting;

is(join(' ', $greeting->texts('epp:version'), $greeting->texts('epp:lang')), '1.0 en', 'version and lang');
is(objects($greeting), 'domain host contact', 'objects');
ok($greeting->count("epp:extURI[. = '$uri{rgp}']"), 'extensions');
like($greeting->text('epp:svDate'), qr/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/, 'the date is in UTC');
is(policy($greeting), 'all admin prov ours public stated', 'the default policy');

is(objects($x->hello), 'domain host contact', 'hello before login');
$x->login('ClientX', $t->registry->password('ClientX'))->expect(1000);
is(objects($x->hello), 'domain host contact', 'and after it');

my $private = $t->session('ClientX', port => $t->port(1));

is($private->greeting->text('epp:svID'), 'Smith & <Sons>', 'epp_server_name');
is(policy($private->greeting), 'personal contact prov ours legal other ours none relative', 'epp_dcp');
is($private->greeting->text('epp:expiry/epp:relative'), 'P1Y', 'its expiry');

my @disclose = map { element('contact:disclose', { flag => $_ }, '<contact:email/>') } 0, 1;

is($private->contact(create => 'shown', contact_data(), $disclose[1])->code, 2308,
	'a disclosure against the policy');
is($private->contact(create => 'hidden', contact_data(), $disclose[0])->code, 1000, 'and one within it');

$t->ctl(qw(set contact-objects=off rgp=off));
$greeting = $t->client('ClientX')->greeting;

is(objects($greeting), 'domain host', 'the next greeting follows the settings');
is($greeting->count("epp:extURI[. = '$uri{rgp}']"), 0, 'for extensions too');
is($x->contact(check => 'hidden')->code, 2307, 'and an open session loses the service');

$t->redis->stop;

is(objects($t->client('ClientX')->greeting), 'domain host', 'without Redis, the last known offer');
is($x->domain(check => 'a.example')->code, 2400, 'a command fails then');
is(objects($x->hello), 'domain host', 'but its session stays');

$t->finish(verify => 0); # Redis is gone
