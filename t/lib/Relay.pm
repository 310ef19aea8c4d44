package Relay;

# A TCP proxy on loopback in front of a Redis, which does to one request what a network may do:
#
#     cut    Redis runs it, and the connection is dropped in place of the reply
#     delay  it and all behind it are held up until "release", even if the sender closes meanwhile
#     sever  the same, and the sender's connection is closed at once, as by a proxy that restarts

use strict;
use warnings;

use Exporter qw(import);
use File::Temp;
use IO::Select;
use IO::Socket::IP;
use IO::Socket::UNIX;
use Socket qw(IPPROTO_TCP SHUT_WR TCP_NODELAY);

use Faults qw(background);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

our @EXPORT_OK = qw($COMMIT);
our $COMMIT = 'XADD\r\n'; # of the journal's entry

sub new {
	my ($class, $redis) = @_;
	my $self = bless {
		redis    => $redis,
		dir      => File::Temp->newdir('epp-relay-XXXXXX', TMPDIR => 1),
		listener => IO::Socket::IP->new(LocalHost => '127.0.0.1', Listen => 64),
	}, $class;

	$self->{sockets} = IO::Select->new($self->{listener});
	$self->{process} = background(sub { $self->_turn; 1 });

	return $self;
}

sub address    { my ($self) = @_; return '127.0.0.1:' . $self->{listener}->sockport }
sub has_struck { my ($self) = @_; return !-e "$self->{dir}/armed" }
sub await      { my ($self) = @_; return wait_until('the request', sub { $self->has_struck }) }

# Strikes the next request that matches.
sub arm {
	my ($self, $fault, $pattern) = @_;

	rename write_file("$self->{dir}/next", "$fault $pattern"), "$self->{dir}/armed";

	return $self;
}

# Returns once Redis has answered all that was held up.
sub release {
	my ($self) = @_;
	my $file = write_file("$self->{dir}/release", '');

	return wait_until('the release', sub { !-e $file });
}

sub _hang_up {
	my ($self, @ends) = @_;

	$self->{sockets}->remove(@ends);
	delete @{ $self->{doomed} }{@ends};
	close $_ for @ends;

	return;
}

sub _accept {
	my ($self) = @_;
	my @ends = (scalar $self->{listener}->accept, IO::Socket::UNIX->new(Peer => $self->{redis}->path));

	$ends[0]->setsockopt(IPPROTO_TCP, TCP_NODELAY, 1);
	@{ $self->{other} }{@ends} = reverse @ends;

	return $self->{sockets}->add(@ends);
}

sub _forward {
	my ($self, $socket, $bytes) = @_;
	my $other = $self->{other}{$socket};
	my ($fault, $pattern) = split / /, read_file("$self->{dir}/armed"), 2;

	return print {$other} $bytes if !$fault || $bytes !~ /$pattern/s;

	unlink "$self->{dir}/armed";

	if ($fault eq 'cut') {
		$self->{doomed}{$other} = 1;
		return print {$other} $bytes;
	}

	$self->{sockets}->remove($socket, $other);
	$self->{held} = [ $socket, $other, $bytes ];

	return $fault eq 'sever' && close $socket;
}

sub _release {
	my ($self) = @_;
	my ($socket, $other, $bytes) = @{ delete $self->{held} };

	print {$other} $bytes;
	$other->shutdown(SHUT_WR);
	1 while sysread $other, $bytes, 65_536;
	$self->_hang_up($socket, $other);

	return unlink "$self->{dir}/release";
}

sub _turn {
	my ($self) = @_;
	local $SIG{PIPE} = 'IGNORE';

	return $self->_release if -e "$self->{dir}/release";

	my ($socket) = $self->{sockets}->can_read(0.05) or return;
	my $bytes;

	return $self->_accept if $socket == $self->{listener};
	return $self->_hang_up($socket, $self->{other}{$socket})
		if !sysread($socket, $bytes, 65_536) || $self->{doomed}{$socket};

	return $self->_forward($socket, $bytes);
}

sub DESTROY {
	my ($self) = @_;

	delete $self->{process}; # before its folder goes

	return;
}

1;
