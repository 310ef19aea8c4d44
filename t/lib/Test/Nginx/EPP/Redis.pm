package Test::Nginx::EPP::Redis;

# A throw-away Redis, on a unix socket in a folder of its own.

use strict;
use warnings;

use Carp qw(croak);
use File::Temp;
use IO::Socket::UNIX;

use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

sub new {
	my ($class, %options) = @_;
	my $self = bless { dir => File::Temp->newdir('epp-redis-XXXXXX', TMPDIR => 1), %options }, $class;

	# nginx's workers may run as another user.
	chmod 0711, $self->dir;

	write_file($self->dir . '/sentinel.conf', $self->{sentinel}) if $self->{sentinel};

	return $self->start;
}

sub dir     { my ($self) = @_; return $self->{dir}->dirname }
sub path    { my ($self) = @_; return $self->dir . '/redis.sock' }
sub process { my ($self) = @_; return $self->{process} }

sub address {
	my ($self) = @_;

	return $self->{port} ? "127.0.0.1:$self->{port}" : 'unix:' . $self->path;
}

sub start {
	my ($self, $patience) = @_;
	my $log = $self->dir . '/redis.log';

	$self->{process} = Test::Nginx::EPP::Process->start([
		$self->{sentinel} ? ('redis-server', $self->dir . '/sentinel.conf', '--sentinel') : 'redis-server',
		'--port', $self->{port} // 0, '--bind', '127.0.0.1', '--dir', $self->dir,
		'--unixsocket', $self->path, '--unixsocketperm', '777', '--save', '', @{ $self->{args} // [] },
	], stdout => $log);

	wait_until('Redis', sub {
		$self->{process}->is_running or croak 'Redis did not start: ' . read_file($log);
		return eval { $self->command('PING') };
	}, $patience);

	return $self;
}

sub stop {
	my ($self, $signal) = @_;

	delete $self->{socket};

	return $self->{process}->stop($signal);
}

sub _reply {
	my ($socket) = @_;
	local $/ = "\r\n";
	my $line = readline($socket) // croak 'Redis closed the connection';
	my ($type, $value) = $line =~ /^(.)(.*)\r\n/s;

	croak "Redis answered: $value" if $type eq '-';
	return $value if $type eq '+' || $type eq ':';
	return if $value < 0;
	return [ map { scalar _reply($socket) } 1 .. $value ] if $type eq '*';

	read $socket, my $bytes, $value + 2;

	return substr $bytes, 0, $value;
}

sub command {
	my ($self, @words) = @_;
	local $SIG{PIPE} = 'IGNORE';

	# It is kept only after a reply, so that an error leads to a new connection.
	my $socket = delete $self->{socket} // IO::Socket::UNIX->new(Peer => $self->path)
		// croak "cannot reach Redis: $!";

	print {$socket} '*' . @words . "\r\n", map { '$' . length() . "\r\n$_\r\n" } @words;

	my $reply = _reply($socket);
	$self->{socket} = $socket;

	return $reply;
}

sub DESTROY {
	my ($self) = @_;

	delete $self->{process}; # before its folder goes

	return;
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Redis - a throw-away Redis

=head1 SYNOPSIS

    my $redis = Test::Nginx::EPP::Redis->new(args => [qw(--appendonly yes)]);
    my $registry = Test::Nginx::EPP::Registry->new(redis => $redis);

    $redis->stop('KILL');
    $redis->start;

=head1 METHODS

=over

=item new(%options)

Starts C<redis-server> on a unix socket in a temporary folder; both go with the object. C<port> has
it listen on loopback too. C<args> are more arguments; without any, it saves nothing.
With C<sentinel>, the text of a configuration, it is a Sentinel.

=item address

For C<epp_redis> and C<eppctl --redis>.

=item dir, path, process

Its folder, its socket, and its L<Test::Nginx::EPP::Process>.

=item command(@words)

The reply, as a string, a reference to a list, or nothing for nil. Dies on an error.

=item stop($signal), start

End it, and start it again in the same folder. C<start> returns once it answers.

=back

=cut
