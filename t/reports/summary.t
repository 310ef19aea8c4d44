#!/usr/bin/perl

# The summary: as JSON, as tables and as a page.

use strict;
use warnings;

use Test::More;
use XML::LibXML;

use Harness;
use Lifecycle;
use Reports;
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file);

my $t = Harness->new(zones => [ priced('example'), priced(qw(short period-min=1m)), [ 'held', 'review=create' ] ])->run;

sub summary { my (@options) = @_; return $t->ctl_json(qw(report summary), @options) }

sub rows {
	my ($rows, @columns) = @_;

	return join ' | ', map { join ' ', map { $_ // '?' } @$_{@columns} } @$rows;
}

sub page {
	my (@options) = @_;

	$t->ctl(qw(report summary --html), $t->path('page.html'), @options);

	return XML::LibXML->load_html(location => $t->path('page.html'), recover => 2);
}

is(rows([ summary()->{totals} ], qw(domains dnssec_share revenue)), '0 0.0% 0.00', 'an empty registry');
is(page()->findvalue('count(//svg)'), 4, 'has a page too');

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $first = go_to_next_month($t, 10);

$t->ctl(qw(registrar deposit), $_, 5000, qw(--note bank.example)) for qw(ClientX ClientY);
$t->ctl(qw(registrar set ClientY), 'name=<script>Y & Co</script>');
create_many($x, [ map {"d$_.example"} 1 .. 120 ]);
$x->domain(create => 'signed.example', auth_info('domain'), secdns_create(ds_data()))->expect(1000);
create($y, 'soon.short', period(2, 'm'))->expect(1000);
create($y, 'waiting.held')->expect(1001);
$x->domain(delete => 'd1.example')->expect(1000);

my $second = go_to_next_month($t, 28);

transfer($y, 'd2.example', 'request')->expect(1001);
transfer($x, 'd2.example', 'approve')->expect(1000);
renew($x, 'd3.example')->expect(1000);
$x->domain(delete => 'd4.example')->expect(1001);

my $summary = summary(qw(--months 2));
my @stock = qw(domains dnssec dnssec_share expiring deleted revenue);

is(rows([ $summary->{totals} ], @stock, 'revenue_since'), "121 1 0.8% 1 1 1213.67 $first-01", 'the totals');
is(rows($summary->{zones}, 'zone', @stock), 'example 120 1 0.8% 0 1 1212.00 | short 1 0 0.0% 1 0 1.67 | held 0 0 0.0% 0 0 0.00',
	'by zone, the largest first');
is(rows($summary->{registrars}, qw(registrar domains share revenue)), 'ClientX 119 98.3% 1207.00 | ClientY 2 1.7% 6.67',
	'by registrar');
is(rows($summary->{months}, qw(state domains creates renewals deletes transfers revenue)),
	'past 121 121 0 0 0 1201.67 | current 121 0 0 0 0 12.00 | coming ? 0 1 0 1 0.00', 'by month, with what is in its grace period');
like(rows($summary->{expiries}, 'expiring'), qr/^0 \| 1( \| 0){11}$/, 'by the week of expiry');
is(rows([ summary(qw(--zone SHORT))->{totals} ], qw(domains revenue)), '1 1.67', 'one zone');
is(rows([ summary(qw(--months 1))->{totals} ], 'revenue'), '12.00', 'fewer months');

like($t->ctl(qw(report summary)), qr/^domains +121\n.*^ZONE .*^REGISTRAR .*^MONTH .*^$second +current +121 .*^WEEK_FROM/ms, 'tables');

my $page = page();

is($page->findvalue('//dt[. = "Revenue"]/../dd'), '1,213.67', 'the page has the figures');
ok($page->findvalue(qq{//rect[title = "$first, creates: 121"]/\@height}) > 100, 'and draws them');
is($page->findvalue('//td[. = "ClientY"]/../td[2]'), '<script>Y & Co</script>', 'a name is only text');
is($page->findvalue('count(//script | //link | //*[@src or @href])'), 0, 'it needs no other file');

my $text = read_file($t->path('page.html'));

like($t->try_ctl(qw(report summary --zone nowhere --html), $t->path('page.html'))->{stderr}, qr/nowhere/, 'an unknown zone');
is(read_file($t->path('page.html')), $text, 'leaves the old page');
is($t->try_ctl(qw(report summary --months), $_)->{status}, 2, "--months $_") for qw(0 121 x);

$t->finish;
