package Test::Nginx::EPP::Process;

# A child process that ends with its object, and waiting for conditions.

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use File::Temp;
use IO::Socket::IP;
use POSIX qw(WNOHANG _exit);
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(capture free_port read_file wait_until write_file);

my @reserved;

sub wait_until {
	my ($what, $condition, $seconds) = @_;
	my $deadline = time + ($seconds // 60);

	while (time < $deadline) {
		my $result = $condition->();

		return $result if $result;
		sleep 0.01;
	}

	croak "timed out waiting for $what";
}

# A UDP socket with the same number keeps tests that run at once from taking the same port.
sub free_port {
	for my $offset (0 .. 4999) {
		my $port = 10_000 + ($$ * 37 + $offset) % 5000;
		my %address = (LocalHost => '127.0.0.1', LocalPort => $port);
		my $lock = IO::Socket::IP->new(%address, Proto => 'udp') or next;

		IO::Socket::IP->new(%address, Listen => 1, ReuseAddr => 1) or next;
		push @reserved, $lock;

		return $port;
	}

	croak 'no free port';
}

sub read_file {
	my ($path) = @_;

	open my $in, '<:raw', $path or return '';
	my $content = do { local $/ = undef; <$in> };
	close $in;

	return $content;
}

sub write_file {
	my ($path, $content) = @_;

	open my $out, '>:raw', $path or croak "cannot write $path: $!";
	print {$out} $content;
	close $out or croak "cannot write $path: $!";

	return $path;
}

sub start {
	my ($class, $command, %options) = @_;
	my $pid = fork // croak "cannot fork: $!";

	return bless { pid => $pid, parent => $$ }, $class if $pid;

	local %ENV = (%ENV, PATH => "$ENV{PATH}:/usr/sbin", %{ $options{env} // {} });
	open STDIN, '<', $options{stdin} // '/dev/null' or _exit(126);
	open STDOUT, '>>', $options{stdout} // '/dev/null' or _exit(126);
	open STDERR, '>>', $options{stderr} // $options{stdout} // '/dev/null' or _exit(126);
	exec { $command->[0] } @$command or print {*STDERR} "cannot run $command->[0]: $!\n";

	return _exit(127);
}

sub capture {
	my ($command, %options) = @_;
	my %files = map { $_ => File::Temp->new } qw(stdin stdout stderr);

	write_file($files{stdin}->filename, $options{input} // '');

	my $status = __PACKAGE__->start($command, %options,
		map { $_ => $files{$_}->filename } keys %files)->finish;

	return { status => $status, map { $_ => read_file($files{$_}->filename) } qw(stdout stderr) };
}

sub pid { my ($self) = @_; return $self->{pid} }

sub _reap {
	my ($self, $flags) = @_;
	local $? = 0;

	if (!defined $self->{status} && waitpid($self->{pid}, $flags) != 0) {
		$self->{status} = $? & 127 ? 128 + ($? & 127) : $? >> 8;
	}

	return $self->{status};
}

sub is_running { my ($self) = @_; return !defined $self->_reap(WNOHANG) }
sub finish     { my ($self) = @_; return $self->_reap(0) }

sub signal {
	my ($self, $signal) = @_;

	return $self->is_running && kill $signal, $self->{pid};
}

sub stop {
	my ($self, $signal) = @_;

	$self->signal($_) for $signal // 'TERM', 'CONT';
	wait_until("process $self->{pid} to end", sub { !$self->is_running });

	return $self->{status};
}

sub DESTROY {
	my ($self) = @_;

	$self->stop if $self->{parent} == $$;

	return;
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Process - child processes, and waiting for conditions

=head1 SYNOPSIS

    use Test::Nginx::EPP::Process qw(capture wait_until);

    my $server = Test::Nginx::EPP::Process->start([ 'nsd', '-d' ], stdout => $log);

    wait_until('the zone', sub { capture([ 'dig', @query ])->{stdout} =~ /NOERROR/ });

=head1 METHODS

=over

=item start(\@command, %options)

Runs a program, without a shell, until the object goes. C<stdin>, C<stdout> and C<stderr> are files;
C<env> is a hash of more variables.

=item pid, is_running

Its process id, and whether it is still there.

=item signal($name)

Sends a signal, unless it has ended.

=item finish

Waits for the end, and returns the exit status, or 128 plus the signal.

=item stop($signal)

The same after a signal, C<TERM> by default.

=back

=head1 FUNCTIONS

Each is exported on request.

=over

=item capture(\@command, %options)

Runs a program to its end, with C<input> as its standard input and with C<env>. Returns a hash of
C<status>, C<stdout> and C<stderr>.

=item wait_until($what, $condition, $seconds)

Calls the code until it returns a true value, and returns that. Dies after 60 s by default.

=item free_port

A TCP port on loopback, which no other caller is given while this process lives.

=item read_file($path), write_file($path, $bytes)

A missing file reads as empty. Writing returns the path.

=back

=cut
