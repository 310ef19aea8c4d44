#!/usr/bin/perl

# The link to Redis is cut between a request and its reply.

use strict;
use warnings;

use IO::Select;
use IO::Socket::UNIX;
use Test::More;

use Faults qw(background);
use Test::Nginx::EPP::Frame qw(auth_info);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

my $COMMIT = 'XADD\r\n'; # of the journal's entry

my $t = Faults->new;
my $listener = IO::Socket::UNIX->new(Local => $t->path('relay.sock'), Listen => 64);
my $sockets = IO::Select->new($listener);
my (%other, %doomed);

sub hang_up {
	my ($socket) = @_;

	for my $end ($socket, $other{$socket}) {
		$sockets->remove($end);
		delete $doomed{$end};
		close $end;
	}

	return;
}

# A relay to Redis. It drops the connection in place of the reply to a request that holds the
# text of the file "cut", and removes the file.
my $relay = background(sub {
	local $SIG{PIPE} = 'IGNORE';

	my ($socket) = $sockets->can_read(1) or return 1;
	my $bytes;

	if ($socket == $listener) {
		my @ends = (scalar $listener->accept, IO::Socket::UNIX->new(Peer => $t->redis->path));

		@other{@ends} = reverse @ends;
		$sockets->add(@ends);
	} elsif (!sysread($socket, $bytes, 65_536) || $doomed{$socket}) {
		hang_up($socket);
	} else {
		my $cut = read_file($t->path('cut'));

		$doomed{ $other{$socket} } = unlink $t->path('cut') if length $cut && $bytes =~ /$cut/s;
		print { $other{$socket} } $bytes;
	}

	return 1;
});

sub cut_at { my ($pattern) = @_; return write_file($t->path('cut'), $pattern) }

$t->reach([ 'unix:' . $t->path('relay.sock') ])->run;

my $given = $t->survives('commits cut off', sub {
	cut_at($COMMIT);
	wait_until('the cut', sub { !-e $t->path('cut') });
}, times => 20);

cmp_ok($given->{unanswered}, '>', 0, 'those happened, and got no answer');

my $x = $t->session('ClientX');

cut_at('MGET.*a\.example');
is($x->domain(check => 'a.example')->code, 1000, 'a read is sent again');
ok(!-e $t->path('cut'), 'after its reply was cut off');

cut_at($COMMIT);
ok(!eval { $x->domain(create => 'a.example', auth_info('domain')) }, 'a commit gets no response');
is($t->session('ClientX')->domain(info => 'a.example')->code, 1000, 'since it may have happened');
like($t->error_log, qr/the fate of a commit is unknown/, 'the log says so');

cut_at($COMMIT);
like($t->try_ctl(qw(zone add test))->{stderr}, qr/may or may not have been made/, 'and so does eppctl');

$t->finish;
