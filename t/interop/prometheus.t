#!/usr/bin/perl

# Prometheus's own tool accepts the metrics, and the manual's alerts.

use strict;
use warnings;

use HTTP::Tiny;
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture read_file write_file);

my $t = Harness->new(http => 'server { listen 127.0.0.1:%%PORT_1%%; location / { epp_metrics; } }')->run;

$t->session('ClientX')->domain(create => 'a.example', auth_info('domain'))->expect(1000);

my $page = HTTP::Tiny->new(no_proxy => '127.0.0.1')->get('http://127.0.0.1:' . $t->port(1) . '/')->{content};
my $verdict = capture([qw(promtool check metrics)], input => $page);

like($page, qr/^epp_command_duration_seconds_bucket.*command="create"/m, 'a page with a histogram');
is("$verdict->{status}$verdict->{stdout}$verdict->{stderr}", '0', 'passes');

my ($alerts) = read_file(Harness->root . '/docs/operators/monitoring.md') =~ /^```yaml\n(.*?)^```/ms;

like(capture([ qw(promtool check rules), write_file($t->path('alerts.yml'), $alerts) ])->{stdout},
	qr/SUCCESS: [1-9]\d* rules found/, 'the alerts');

$t->finish;
