package Browser;

# A headless Chromium with one tab, driven over its DevTools pipe. It can reach nothing but loopback.

use strict;
use warnings;

use Carp qw(croak);
use Fcntl qw(F_DUPFD);
use File::Temp;
use IO::Select;
use JSON::PP;
use MIME::Base64 qw(decode_base64);
use POSIX qw(_exit dup2 setsid);
use Socket qw(AF_UNIX SOCK_STREAM);

use Test::Nginx::EPP::Process qw(wait_until write_file);

my $JSON = JSON::PP->new->utf8;
my $PATIENCE = 60; # seconds
my %KEY_CODES = (Enter => 13, Tab => 9);

sub _exec_chromium {
	my ($pipe, $dir) = @_;
	my $fd = fcntl $pipe, F_DUPFD, 10;

	setsid();
	open STDOUT, '>', "$dir/log" or _exit(1);
	open STDERR, '>&', \*STDOUT or _exit(1);
	dup2($fd, $_) for 3, 4;
	local @ENV{qw(HOME TMPDIR)} = ("$dir") x 2;
	exec($ENV{TEST_CHROMIUM} // 'chromium', qw(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
		--disable-background-networking --disable-component-update --remote-debugging-pipe --no-proxy-server),
		'--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', "--user-data-dir=$dir/profile",
		$> == 0 ? '--no-sandbox' : (), 'about:blank') or _exit(1);
}

sub new {
	my ($class) = @_;
	my $self = bless { dir => File::Temp->newdir('epp-browser-XXXXXX', TMPDIR => 1), input => '', events => [], owner => $$ }, $class;

	socketpair $self->{pipe}, my $other, AF_UNIX, SOCK_STREAM, 0 or croak "socketpair: $!";
	$self->{pid} = fork // croak "cannot fork: $!";
	_exec_chromium($other, $self->{dir}) if !$self->{pid};
	close $other;

	my $tab = $self->call('Target.createTarget', url => 'about:blank')->{targetId};

	$self->{session} = $self->call('Target.attachToTarget', targetId => $tab, flatten => \1)->{sessionId};
	$self->call("$_.enable") for qw(Runtime Network);
	$self->call('Security.setIgnoreCertificateErrors', ignore => \1); # the test's own CA signed it

	return $self;
}

sub _receive {
	my ($self) = @_;

	while (index($self->{input}, "\0") < 0) {
		IO::Select->new($self->{pipe})->can_read($PATIENCE) or croak 'Chromium does not answer';
		sysread $self->{pipe}, $self->{input}, 1 << 16, length $self->{input} or croak 'Chromium has ended';
	}

	return $JSON->decode(substr($self->{input}, 0, 1 + index($self->{input}, "\0"), '') =~ s/\0//r);
}

sub call {
	my ($self, $method, %parameters) = @_;
	my ($id, $message) = (++$self->{id});

	syswrite $self->{pipe}, $JSON->encode({ id => $id, method => $method, params => \%parameters,
		$self->{session} ? (sessionId => $self->{session}) : () }) . "\0";
	push @{ $self->{events} }, $message while !($message = $self->_receive)->{id};

	return $message->{result} // croak "$method: $message->{error}{message}";
}

# The parameters of each event of that name so far.
sub events { my ($self, $name) = @_; return map { $_->{params} } grep { $_->{method} eq $name } @{ $self->{events} } }

# The value of an expression in JavaScript.
sub value {
	my ($self, $expression) = @_;
	my $done = $self->call('Runtime.evaluate', expression => $expression, returnByValue => \1);

	croak "$expression: $done->{result}{description}" if $done->{exceptionDetails};

	return $done->{result}{value};
}

sub wait_for { my ($self, $expression) = @_; return wait_until($expression, sub { $self->value("!!($expression)") }) }

sub visit {
	my ($self, $url) = @_;

	$self->call('Page.navigate', url => $url);

	return $self->wait_for('document.readyState == "complete"');
}

sub type { my ($self, $text) = @_; return $self->call('Input.insertText', text => $text) }

sub press {
	my ($self, $key) = @_;

	$self->call('Input.dispatchKeyEvent', type => $_, key => $key, windowsVirtualKeyCode => $KEY_CODES{$key},
		$key eq 'Enter' ? (text => "\r") : ()) for qw(keyDown keyUp);

	return;
}

sub resize {
	my ($self, $width, $height) = @_;

	return $self->call('Emulation.setDeviceMetricsOverride', width => $width, height => $height, deviceScaleFactor => 1,
		mobile => $width < 600 ? \1 : \0);
}

sub screenshot {
	my ($self, $path) = @_;
	my $size = $self->call('Page.getLayoutMetrics')->{cssContentSize};

	return write_file($path, decode_base64(
		$self->call('Page.captureScreenshot', captureBeyondViewport => \1, clip => { %$size, scale => 1 })->{data}));
}

sub DESTROY {
	my ($self) = @_;

	return if !$self->{pid} || $self->{owner} != $$;

	local $? = $?;
	kill KILL => -$self->{pid};
	waitpid $self->{pid}, 0;

	return;
}

1;
