#!/usr/bin/perl

# The look-up page in Chromium, against the RDAP service. EPP_SCREENSHOTS names a folder for pictures of it.

use strict;
use warnings;
use utf8;

use Test::More;

use Browser;
use Harness;
use Lifecycle;
use Networks qw(made organization);
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);

my $MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';
my $t = Harness->new->run_public;
my $site = 'https://127.0.0.1:' . $t->port(1) . '/';

$t->ctl(qw(pool add 198.51.100.0/24));
$t->ctl(qw(registrar set ClientX iana-id=9994 url=https://registrar.example/ country=NL city=Delft phone=+31.152000001
	email=info@registrar.example abuse-email=abuse@registrar.example abuse-phone=+31.152000000), 'name=Example Registrar B.V.');
$t->ctl(qw(registrar set ClientY), "name=$MARKUP");

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

$x->contact(create => 'holder', contact_data(org => 'Mill Lane Books'))->expect(1000);
create($x, 'shop.example', element('domain:registrant', 'holder'))->expect(1000);
$x->host(create => "ns$_.shop.example", addresses("198.51.100.$_", "2001:db8::$_"))->expect(1000) for 1, 2;
add($x, 'shop.example', name_servers(map {"ns$_.shop.example"} 1, 2), statuses(domain => 'clientTransferProhibited'))->expect(1000);
$x->domain(create => 'xn--bcher-kva.example', auth_info('domain'), secdns_create(ds_data()))->expect(1000);
create($x, 'gone.example')->expect(1000);
organization($x, 'ISP');
made($x, '198.51.100.0/25', 'ISP');

my $long = 'w' x 63 . '.example';

$y->contact(create => 'tricky', contact_data(name => $MARKUP, street => 'x' x 250, email => 'a?bcc=b@example.net'))->expect(1000);
create($y, $long, element('domain:registrant', 'tricky'))->expect(1000);
advance($t, '100d');
$x->domain(delete => 'gone.example')->expect(1001);
$t->ctl(qw(status add domain xn--bcher-kva.example serverHold --reason Secret));

my $browser = Browser->new;

sub shown {
	$browser->wait_for('document.querySelector("#results h2")');

	return $browser->value('document.querySelector("main").innerText') =~ s/\s+/ /gr;
}

sub heading { shown(); return $browser->value('[...document.querySelectorAll("#results h2")].map(h => h.innerText).join(", ")') }

sub look_up {
	my ($text) = @_;

	$browser->value('document.getElementById("q").select(), document.getElementById("q").focus()');
	$browser->type($text);
	$browser->press('Enter');

	return shown();
}

# On a phone and on a desktop, without scrolling sideways.
sub fits {
	my ($name) = @_;
	my @widths;

	for my $width (1280, 320) {
		$browser->resize($width, 700);
		push @widths, $browser->value('Math.max(...[document.documentElement, ...document.querySelectorAll("article")]'
			. '.map(box => box.scrollWidth - box.clientWidth))');
		$browser->screenshot("$ENV{EPP_SCREENSHOTS}/$name-$width.png") if $ENV{EPP_SCREENSHOTS};
	}

	return is("@widths", '0 0', "$name fits");
}

$browser->visit($site);
$browser->wait_for('document.activeElement.id == "q"');
fits('welcome');

$browser->type('Shop.Example');
$browser->press('Enter');

my $year = substr expiry($x, 'shop.example'), 0, 4;

like(shown(), qr/shop.example It is registered through Example Registrar B.V. until \d+ \w+ $year\./, 'a domain, by keyboard');
like(shown(), qr/Transfer locked It cannot be moved to another registrar until its registrar lifts/, 'statuses in plain words');
like(shown(), qr/Registered .* 3 months ago .*Expires .* in 9 months/, "dates, by the registry's clock");
like(shown(), qr/To report abuse abuse\@registrar.example \+31 152000000/, 'where to report abuse');
like(shown(), qr/details are withheld/, 'it says that something is withheld');
unlike(shown(), qr/Test Holder|holder\@/, 'and shows none of that');
is($browser->value('document.activeElement.tagName + location.search + " " + document.title'),
	"H2?q=Shop.Example Shop.Example – Registry look-up", 'the result has the focus, an address and a title');
fits('domain');

$browser->press($_) for qw(Tab Tab Enter);
like(shown(), qr/Name server ns1.shop.example .*IPv4 198.51.100.1 IPv6 2001:db8::1/, 'its links can be followed by keyboard');
fits('server');
$browser->value('history.back()');
$browser->wait_for('document.querySelector("#results h2")?.innerText == "shop.example"');
is($browser->value('document.getElementById("q").value'), 'Shop.Example', 'and the browser goes back');

$browser->visit("$site?q=9994&kind=entity");
like(shown(), qr/Registrar Example Registrar B.V. .*9994 .*Delft Netherlands/, 'an address can be passed on');
fits('registrar');

for ([ 'Example Registrar B.V.', 'Example Registrar B.V.' ], [ ' https://www.shop.example/a?b ', 'shop.example' ],
	[ 'me@shop.example', 'shop.example' ], [ 'shop.example.', 'shop.example' ], [ 'ns2.shop.example', 'ns2.shop.example' ],
	[ '2001:DB8::2', '2001:DB8::2' ], [ '198.51.100.32/27', '198.51.100.0/25' ], [ '198.51.100.1', '198.51.100.0/25, 198.51.100.1' ]) {
	look_up($_->[0]);
	is(heading(), $_->[1], "'$_->[0]' finds $_->[1]");
}

fits('address');

like(look_up('BÜCHER.example'), qr/bücher.example .*on hold.*written xn--bcher-kva.example.*Signed .*Key 12345/, 'an IDN on hold');
unlike(shown(), qr/Secret/, 'without the reason');
fits('idn');
like(look_up('gone.example'), qr/has been deleted. Its holder can still get it back/, 'a deleted domain');
like(look_up('free.example'), qr/Not found free.example .*does not mean that it is available/, 'an unknown domain');
fits('unknown');
like(look_up('192.0.2.9'), qr/Not found .*No network or name server/, 'an unknown address');
like(look_up('a..example'), qr/Cannot be looked up a..example \w/, "a bad name, in the service's words");

$t->ctl(qw(set rdap-profile=icann terms-url=https://nic.example/terms));
like(look_up('shop.example'), qr/Terms of .*Complaint Form/, "the service's notices");
$browser->call('Emulation.setEmulatedMedia', features => [ { name => 'prefers-color-scheme', value => 'dark' } ]);
fits('dark');

$t->ctl(qw(set public-contacts=full));
like(look_up($long), qr/through \Q$MARKUP\E .*Holder Name \Q$MARKUP\E/, "a registrar's text stays text");
is($browser->value('document.querySelector("a[href^=mailto]").href'), 'mailto:a%3Fbcc%3Db@example.net', 'also in a link');
is($browser->value('document.querySelectorAll("main img, main script").length'), 0, 'and makes no element');
fits('long');
like(look_up('<b>x</b>'), qr{Not found <b>x</b>}, 'and so does what is asked');

$t->redis->stop;
like(look_up('shop.example'), qr/cannot answer now/, 'an outage is not "not found"');

my @asked = map { $_->{request}{url} } $browser->events('Network.requestWillBeSent');

ok(@asked > 20 && !grep({ !/^(?:\Q$site\E(?:$|\?|rdap\/)|data:)/ } @asked), 'it loads nothing but itself and RDAP');
is_deeply([ $browser->events('Runtime.exceptionThrown') ], [], 'and its script never fails');

undef $browser;
$t->finish(verify => 0);
