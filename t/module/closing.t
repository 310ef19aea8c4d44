#!/usr/bin/perl

# A connection that the server closes loses none of its answers, and does not linger for ever.

use strict;
use warnings;

use Test::More;

use Faults qw(create_frame);
use Test::Nginx::EPP::Frame qw(command);
use Test::Nginx::EPP::Process qw(read_file wait_until);

my $t = Faults->new(workers => 1, directives => 'epp_send_timeout 3s;')->run;

sub created { return scalar @{ $t->redis->command(KEYS => '{TEST}domain:*') } }

sub answers {
	my ($session) = @_;
	my @codes;

	while (my $response = $session->receive) {
		push @codes, $response->code;
	}

	return @codes;
}

# More answers than the client's socket holds, so that some are in the server's when it closes.
my $x = $t->session('ClientX', schema => undef);
my ($worker) = $t->workers;

$x->send_bytes(join '', map { $x->framed(create_frame("n$_.example")) } 1 .. 400);
wait_until('many creates', sub { created() == 400 });
$t->hold_commit(sub { $x->send_bytes(join '', map { $x->framed(create_frame("m$_.example")) } 1 .. 100) }, sub {
	kill HUP => $t->master;
	$t->logged(qr/$worker#\d+: gracefully shutting down/);
});
wait_until('the last create', sub { created() > 400 });

my @codes = answers($x);

is(scalar(@codes), created(), 'across a reload, each pipelined create that ran is answered');
$x->disconnect;
ok(wait_until('the old worker', sub { read_file("/proc/$worker/stat") !~ /\) [^Z] / }), 'and the old worker ends');

$x = $t->session('ClientX');
ok($x->send_frame(' ' x 16_000_000), 'a frame that is too large can be sent to its end');
is(join(' ', answers($x)), '2500', 'and gets its answer');

$x = $t->session('ClientX', schema => undef);
$x->send_bytes($x->framed(command('<poll op="req"/>')) x 400 . $x->framed(command('<logout/>')) . ' ' x 20_000);
is(join(' ', answers($x)), '1300 ' x 400 . '1500', 'so does all before a logout with bytes behind it');

$t->ctl(qw(registrar set ClientX max-sessions=1));
$x = $t->session('ClientX');
$x->send_bytes("\xff" x 4);
$x->receive->expect(2500);
is($t->client('ClientX')->login(ClientX => $t->registry->password('ClientX'))->code, 1000,
	'a connection that lingers is no session');
ok(wait_until('the close', sub { !$x->send_bytes(' ') }, 20), 'and is closed although its client keeps sending');

$t->finish;
