#!/usr/bin/perl

# Each time-out, on a server where the others are too long to matter.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my @timeouts = qw(login frame idle send);
my $servers = join '', map {
	"server { listen 127.0.0.1:%%PORT_$_%% ssl; %%EPP%% epp_$timeouts[$_]_timeout 3s; }\n"
} 0 .. $#timeouts;

my $t = Harness->new->run(<<"EOF");
epp_login_timeout  1h;
epp_frame_timeout  1h;
epp_send_timeout   1h;

$servers
EOF

my %at = map { $timeouts[$_] => [ port => $t->port($_) ] } 0 .. $#timeouts;

my $logged_in = $t->session('ClientX', @{ $at{login} });
my $between = $t->session('ClientX', @{ $at{frame} });
my ($silent, $chatty) = map { $t->client('ClientX', @{ $at{login} }) } 1, 2;
my $dripping = $t->session('ClientX', @{ $at{frame} });
my ($idle, $busy) = map { $t->session('ClientX', @{ $at{idle} }) } 1, 2;

$dripping->send_bytes(pack 'N', 200_000);

ok(wait_until('the login time-out', sub { $busy->hello; return !eval { $chatty->hello } }),
	'hello does not put off the login time-out');
ok(wait_until('the frame time-out', sub { $busy->hello; return !$dripping->send_bytes(' ') }),
	'nor do single bytes the frame time-out');
is($busy->poll->code, 1300, 'but hello keeps a session from being idle');

ok($silent->is_closed, 'epp_login_timeout');
ok($idle->is_closed, 'epp_idle_timeout');
is($logged_in->poll->code, 1300, 'the login time-out ends with the login');
is($between->poll->code, 1300, 'the frame time-out does not run between frames');

my $deaf = $t->session('ClientX', @{ $at{send} });
my $check = command(element(check => element('domain:check', name_of(domain => 'x' x 250) x 50)));

1 while $deaf->send_frame($check);
like($t->error_log, qr/client timed out .*while sending an EPP response/, 'epp_send_timeout');

$t->finish;
