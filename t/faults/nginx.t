#!/usr/bin/perl

# Workers that are killed, reloaded, told to quit and upgraded in the middle of commands.

use strict;
use warnings;

use Test::More;

use Faults;
use Test::Nginx::EPP::Process qw(capture read_file wait_until write_file);

my $t = Faults->new->run;
my @masters;

END { kill TERM => @masters if @masters }

sub is_gone { my ($pid) = @_; return read_file("/proc/$pid/stat") !~ /\) [^Z] / }

# Does something that ends the workers, and waits until they have gone.
sub outlive {
	my ($action) = @_;
	my @workers = $t->workers;

	$action->(@workers);
	wait_until("worker $_ to end", sub { is_gone($_) }) for @workers;

	return;
}

sub nginx {
	my (@options) = @_;
	my $done = capture([ $ENV{TEST_NGINX_BINARY} // '/usr/sbin/nginx', '-p', $t->path(''),
		'-c', $t->path('nginx.conf'), '-e', $t->path('error.log'), @options ]);

	return $done->{status} == 0 || die "nginx @options: $done->{stderr}\n";
}

$t->survives('kill -9 of the workers', sub {
	outlive(sub { kill KILL => @_ });
}, times => 5);

my $given = $t->survives('reload', sub {
	outlive(sub { nginx(qw(-s reload)) });
}, times => 3);

is($given->{2400} + $given->{unanswered}, 0, 'a reload answers each command in hand');

$given = $t->survives('quit', sub {
	$t->redis->command(qw(CLIENT PAUSE 500 WRITE));
	wait_until('a commit in hand', sub { $t->redis->command(qw(CLIENT LIST)) =~ /flags=b/ });
	outlive(sub { nginx(qw(-s quit)) });
	is($t->nginx->finish, 0, 'nginx quits');

	# Only a daemon can be upgraded.
	write_file($t->path('nginx.conf'), read_file($t->path('nginx.conf')) =~ s/daemon off;//r);
	nginx();
	push @masters, wait_until('the master', sub { $t->master });
});

is($given->{unanswered}, 0, 'so does quit');

$given = $t->survives('binary upgrade', sub {
	outlive(sub {
		kill USR2 => $masters[0];
		push @masters, wait_until('the new master', sub { my $pid = $t->master; $pid && $pid != $masters[0] && $pid });
		kill QUIT => $masters[0];
	});

	wait_until('the old master to end', sub { is_gone($masters[0]) });
	shift @masters;
});

is($given->{2400} + $given->{unanswered}, 0, 'and an upgrade');

nginx(qw(-s quit));
wait_until('the master to end', sub { is_gone($masters[0]) });
shift @masters;

$t->finish(expected => qr/exited on signal 9|shared memory zone .* was locked by/);
