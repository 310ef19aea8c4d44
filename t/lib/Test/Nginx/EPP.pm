package Test::Nginx::EPP;

# An EPP client for tests. It needs no harness.

use strict;
use warnings;

use Carp qw(croak);
use Encode qw(encode_utf8);
use IO::Select;
use IO::Socket::IP;
use IO::Socket::SSL;
use Socket qw(IPPROTO_TCP TCP_NODELAY);

use Test::Nginx::EPP::Frame qw(command element escape name_of);
use Test::Nginx::EPP::Response;

our $VERSION = '1.1.0';

sub new {
	my ($class, %options) = @_;
	my $self = bless { host => '127.0.0.1', timeout => 20, tls => 1, %options }, $class;

	$self->{socket} = IO::Socket::IP->new(PeerHost => $self->{host}, PeerPort => $self->{port},
		LocalHost => $self->{from}) or croak "cannot connect to port $self->{port}: $@";
	$self->{socket}->setsockopt(IPPROTO_TCP, TCP_NODELAY, 1);
	$self->{socket}->syswrite($self->{preamble}) if defined $self->{preamble};
	$self->_start_tls if $self->{tls};
	$self->{greeting} = $self->receive or croak 'closed without a greeting';

	return $self;
}

sub _start_tls {
	my ($self) = @_;
	local $SIG{PIPE} = 'IGNORE';
	my %trust = $self->{ca}
		? (SSL_ca_file => $self->{ca}, SSL_verifycn_name => $self->{server_name} // 'localhost')
		: (SSL_verify_mode => SSL_VERIFY_NONE, SSL_ca => []);
	my %identity = $self->{cert}
		? (SSL_cert_file => $self->{cert}, SSL_key_file => $self->{key} // $self->{cert})
		: ();

	IO::Socket::SSL->start_SSL($self->{socket}, %trust, %identity, %{ $self->{ssl} // {} })
		or croak "TLS failed: $IO::Socket::SSL::SSL_ERROR";

	return;
}

sub greeting { my ($self) = @_; return $self->{greeting} }
sub handle   { my ($self) = @_; return $self->{socket} }

sub disconnect {
	my ($self) = @_;
	local $SIG{PIPE} = 'IGNORE';

	return $self->{socket}->close;
}

sub framed {
	my ($self, $xml) = @_;
	my $bytes = utf8::is_utf8($xml) ? encode_utf8($xml) : $xml;

	return pack('N', 4 + length $bytes) . $bytes;
}

sub send_bytes {
	my ($self, $bytes) = @_;
	local $SIG{PIPE} = 'IGNORE';

	while (length $bytes) {
		my $n = $self->{socket}->syswrite($bytes) or return 0;
		substr $bytes, 0, $n, '';
	}

	return 1;
}

sub send_frame {
	my ($self, $xml) = @_;

	return $self->send_bytes($self->framed($xml));
}

sub _read {
	my ($self, $size) = @_;
	my ($socket, $data) = ($self->{socket}, '');
	local $SIG{PIPE} = 'IGNORE';

	while (length $data < $size) {
		my $buffered = $socket->can('pending') && $socket->pending;

		$buffered or IO::Select->new($socket)->can_read($self->{timeout})
			or croak "no answer in $self->{timeout} s";

		# What is readable may be a TLS record without data, such as a session ticket.
		$socket->blocking(0);
		my $n = $socket->sysread($data, $size - length $data, length $data);
		my $again = !defined $n && $!{EAGAIN};
		$socket->blocking(1);

		return if !$n && !$again;
	}

	return $data;
}

sub receive {
	my ($self) = @_;
	my $header = $self->_read(4) // return;
	my $xml = $self->_read(unpack('N', $header) - 4) // return;
	my $response = Test::Nginx::EPP::Response->new($xml);

	$response->validate($self->{schema}) if $self->{schema};

	return $response;
}

sub is_closed {
	my ($self) = @_;

	return !defined $self->receive;
}

sub request {
	my ($self, $xml) = @_;

	$self->send_frame($xml);

	return $self->receive // croak 'closed without a response';
}

sub run {
	my ($self, $body, %options) = @_;

	return $self->request(command($body, %options));
}

sub hello {
	my ($self) = @_;

	return $self->request('<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><hello/></epp>');
}

sub login {
	my ($self, $id, $password, %options) = @_;
	my $objects = $options{objects} // [ $self->greeting->texts('epp:objURI') ];
	my $extensions = $options{extensions} // [ $self->greeting->texts('epp:extURI') ];
	my $named = join '', map { element(extURI => $_) } @$extensions;

	return $self->run(element(login =>
		element(clID => escape($id)),
		element(pw => escape($password)),
		defined $options{new_password} ? element(newPW => escape($options{new_password})) : (),
		element(options => element(version => $options{version} // '1.0'),
			element(lang => $options{lang} // 'en')),
		element(svcs => (map { element(objURI => $_) } @$objects),
			$named ? element(svcExtension => $named) : ()),
	), extension => $options{extension});
}

sub logout { my ($self) = @_; return $self->run('<logout/>') }

sub object {
	my ($self, $kind, $verb, $name, @rest) = @_;
	my %options = ref $rest[-1] eq 'HASH' ? %{ pop @rest } : ();
	my $op = $options{op} ? qq{ op="$options{op}"} : '';
	my $names = join '', map { name_of($kind, $_) } ref $name ? @$name : $name;

	return $self->run("<$verb$op>" . element("$kind:$verb", $names, @rest) . "</$verb>", %options);
}

sub domain  { my ($self, @args) = @_; return $self->object(domain  => @args) }
sub host    { my ($self, @args) = @_; return $self->object(host    => @args) }
sub contact { my ($self, @args) = @_; return $self->object(contact => @args) }

sub poll { my ($self) = @_; return $self->run('<poll op="req"/>') }
sub ack  { my ($self, $id) = @_; return $self->run(qq{<poll op="ack" msgID="$id"/>}) }

sub messages {
	my ($self) = @_;
	my @messages;

	while ((my $message = $self->poll)->code != 1300) {
		push @messages, $message->expect(1301);
		$self->ack($message->text('epp:msgQ/@id'))->expect(1000);
	}

	return @messages;
}

1;

__END__

=head1 NAME

Test::Nginx::EPP - an EPP client for tests

=head1 SYNOPSIS

    my $epp = Test::Nginx::EPP->new(port => 700, cert => 'ClientX.pem', ca => 'ca.pem');

    $epp->login(ClientX => 'password')->expect(1000);
    is($epp->domain(check => 'a.example')->text('domain:name/@avail'), 1, 'free');

=head1 DESCRIPTION

It needs no harness, so it serves under nginx-tests, OpenResty's Test::Nginx (see
L<Test::Nginx::EPP::Blocks>) and plain Test::More. L<Test::Nginx::EPP::Registry> makes a repository
and clients for it; L<Test::Nginx::EPP::Frame> builds XML.

Commands return a L<Test::Nginx::EPP::Response>, whatever its code. They die if none comes.

=head1 CONNECTING

=over

=item new(%options)

Connects and reads the greeting, or dies. It needs C<port>. The other options: C<host> (127.0.0.1);
C<from>, the local address; C<timeout> (20 s); C<cert>, and C<key> if that is in another file;
C<ca>, without which the server is not verified; C<server_name> (localhost); C<ssl>, more options
for L<IO::Socket::SSL>; C<tls> (1); C<preamble>, bytes to send before TLS, such as a PROXY header;
C<schema>, an XSD file that every frame from the server must satisfy.

=item greeting

The one that opened the connection.

=item handle

The socket.

=item disconnect

Closes it without a logout.

=item is_closed

Waits, and is true if the end of the connection comes before another frame.

=back

=head1 COMMANDS

=over

=item hello, logout, poll, ack($id)

The commands of those names.

=item login($id, $password, %options)

Names all that the greeting offers, unless C<objects> or C<extensions> lists URIs. Also takes
C<new_password>, C<version>, C<lang> and C<extension>.

=item domain($verb, $name, @xml, \%options)

A command on a domain; C<$name> may be a list, for a check. The XML follows the name. The options
may be left out: C<op> for a transfer, and those of C<run>.

=item host(...), contact(...), object($kind, ...)

The same, for other objects.

=item messages

Reads and acknowledges the whole queue, and returns its responses.

=item run($xml, %options)

Sends what goes inside C<< <command> >>. The options are those of C<command> in
L<Test::Nginx::EPP::Frame>.

=item request($xml)

Sends a whole document.

=back

=head1 FRAMES

For pipelining, and for input that is not EPP.

=over

=item send_frame($xml), send_bytes($bytes)

Send with and without a length header. False if the connection is gone.

=item framed($xml)

The bytes that C<send_frame> would send.

=item receive

The next frame, or nothing at the end of the connection.

=back

=cut
